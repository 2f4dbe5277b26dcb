// Regular expressions, on RE2, whose time is linear in the text for each match.
#include <re2/re2.h>

#include <array>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "reducer/machine.h"
#include "runtime/text.h"
#include "stdlib/everyday/text/text.h"
#include "stdlib/stdlib.h"

namespace lnf::everyday {
namespace {

// In newer releases this is Abseil's view, which need not be the standard one.
re2::StringPiece ForRe2(std::string_view text) { return {text.data(), text.size()}; }

// RE2's \w and \s know only ASCII. Within brackets, \W and \S have no other spelling, and stay.
std::string WithUnicodeClasses(std::string_view pattern) {
  constexpr std::string_view kWord = R"(\pL\pM\pN_)", kSpace = R"(\s\x0b\x{85}\pZ)";
  std::string result;
  bool in_brackets = false;
  while (!pattern.empty()) {
    size_t length = pattern[0] == '\\' ? 2 : 1;
    const std::string_view token = pattern.substr(0, length);
    const bool negated = !in_brackets && (token == "\\W" || token == "\\S");
    if (negated || token == "\\w" || token == "\\s") {
      result += in_brackets ? "" : negated ? "[^" : "[";
      result += token[1] == 'w' || token[1] == 'W' ? kWord : kSpace;
      result += in_brackets ? "" : "]";
      pattern.remove_prefix(length);
      continue;
    }
    if (token == "\\Q") {
      length = std::min(pattern.find("\\E"), pattern.size());
    } else if (in_brackets && pattern.starts_with("[:") && pattern.find(":]") != pattern.npos) {
      length = pattern.find(":]") + 2;
    } else if (token == "[" && !in_brackets) {
      in_brackets = true;
      length += pattern.substr(length).starts_with('^') ? 1 : 0;
      length += pattern.substr(length).starts_with(']') ? 1 : 0;
    } else if (token == "]") {
      in_brackets = false;
    }
    result += pattern.substr(0, length);
    pattern.remove_prefix(std::min(length, pattern.size()));
  }
  return result;
}

// The patterns that a session has used lately.
class Patterns {
 public:
  const RE2& Compiled(std::string_view pattern) {
    constexpr size_t kMostKept = 64;
    if (const auto found = kept_.find(pattern); found != kept_.end()) return *found->second;
    if (kept_.size() == kMostKept) kept_.clear();
    auto compiled = std::make_unique<RE2>(WithUnicodeClasses(pattern), RE2::Quiet);
    return *kept_.emplace(pattern, std::move(compiled)).first->second;
  }

 private:
  std::map<std::string, std::unique_ptr<RE2>, std::less<>> kept_;
};

// Goes through the matches of a pattern in a text, from left to right and without overlap.
class MatchCursor {
 public:
  MatchCursor(const RE2& pattern, std::string_view text, size_t offset, int groups)
      : pattern_(pattern), text_(ForRe2(text)), offset_(offset), parts_(1 + groups) {}

  bool Next() {
    if (offset_ > text_.size() || !pattern_.Match(text_, offset_, text_.size(), RE2::UNANCHORED,
                                                  parts_.data(), static_cast<int>(parts_.size()))) {
      return false;
    }
    offset_ = end();
    if (!parts_[0].empty()) return true;
    ++offset_;
    while (offset_ < text_.size() && (text_[offset_] & 0xc0) == 0x80) ++offset_;
    return true;
  }

  size_t offset() const { return offset_; }
  size_t start() const { return parts_[0].data() - text_.data(); }
  size_t end() const { return start() + parts_[0].size(); }
  // Part 0 is the whole match. A group that took no part in it is empty.
  std::string_view part(size_t number) const {
    return {parts_[number].data(), parts_[number].size()};
  }

  Term Groups(Heap& heap) const {
    Term list = kNil;
    for (size_t i = parts_.size(); i-- > 1;) list = Pair(heap, String(heap, part(i)), list);
    return list;
  }

 private:
  const RE2& pattern_;
  re2::StringPiece text_;
  size_t offset_;
  std::vector<re2::StringPiece> parts_;
};

// The `fire` of a functor whose first argument is a pattern, and whose first kCount are strings.
template <Term (*kRule)(Redex&, const RE2&), size_t kCount = 2>
Term WithPattern(Redex& r) {
  for (const Term argument : r.arguments().first(kCount)) {
    if (!argument.IsString()) return r.Stuck(kNeedsString);
  }
  const std::string_view source = r[0].string();
  // It matches one byte, and so would cut a code point in two.
  for (size_t at = 0; (at = source.find('\\', at)) != source.npos; at += 2) {
    if (source.substr(at, 2) == "\\C") return r.Stuck("the pattern is faulty: \\C is not allowed");
  }
  const RE2& pattern = r.machine().State<Patterns>().Compiled(source);
  if (pattern.ok()) return kRule(r, pattern);
  // The error quotes the pattern as it was rewritten, which the user has not seen.
  const RE2 as_written(ForRe2(source), RE2::Quiet);
  return r.Stuck("the pattern is faulty: " +
                 DecodeText((as_written.ok() ? pattern : as_written).error()));
}

// A batch of the matches in r[1], or of their groups, from an offset that `given` come before.
template <bool kGroups>
Term MatchesFrom(Redex& r, const RE2& pattern, size_t offset, int64_t given) {
  const std::string_view text = r[1].string();
  MatchCursor cursor(pattern, text, offset, kGroups ? pattern.NumberOfCapturingGroups() : 0);
  std::array<Term, kPiecesPerFiring> found;
  size_t count = 0;
  bool more = true;
  while (BatchHasRoom(r.heap(), count, found.size()) && (more = cursor.Next())) {
    found[count++] = kGroups ? cursor.Groups(r.heap()) : r.String(cursor.part(0));
  }
  const size_t reached = more ? cursor.offset() : text.size();
  r.Charge(count + (std::max(reached, offset) - offset) / kBytesPerStep);
  const Terms batch(found.data(), count);
  if (!more) return List(r.heap(), batch);
  const Term rest = r.Call(r.Sibling(kGroups ? "%ALL-CAPTURES" : "%MATCHES"),
                           {r[0], r[1], Term::Small(static_cast<int64_t>(reached)),
                            Term::Small(given + std::ssize(batch))});
  return List(r.heap(), batch, rest);
}

template <bool kGroups>
Term FirstMatches(Redex& r, const RE2& pattern) {
  return MatchesFrom<kGroups>(r, pattern, 0, 0);
}

template <bool kGroups>
Term LaterMatches(Redex& r, const RE2& pattern) {
  return MatchesFrom<kGroups>(r, pattern, r[2].small(), r[3].small());
}

Term SpellLater(Heap& heap, std::string_view name, Terms arguments) {
  const Term all = Call(heap, heap.symbols().FindFunctor(kText, name), arguments.first(2));
  return Call(heap, Atom(known::kDrop), {arguments[3], all});
}

Term Captures(Redex& r, const RE2& pattern) {
  r.Charge(r[1].string().size() / kBytesPerStep);
  MatchCursor cursor(pattern, r[1].string(), 0, pattern.NumberOfCapturingGroups());
  return cursor.Next() ? cursor.Groups(r.heap()) : kNil;
}

Term HasMatch(Redex& r, const RE2& pattern) {
  r.Charge(r[1].string().size() / kBytesPerStep);
  return Boolean(RE2::PartialMatch(ForRe2(r[1].string()), pattern));
}

// Calls `use` with the text before each match, and gives the text after the last. Nothing if the
// machine has to stop.
template <typename Use>
std::optional<std::string_view> ForEachMatch(Redex& r, MatchCursor& cursor, std::string_view text,
                                             Use use) {
  size_t done = 0;
  for (size_t count = 1; cursor.Next(); ++count) {
    if (count % kPiecesPerFiring == 0 && r.machine().ShouldStop()) return std::nullopt;
    use(text.substr(done, cursor.start() - done));
    done = cursor.end();
    r.Charge(1);
  }
  r.Charge(text.size() / kBytesPerStep);
  return text.substr(done);
}

Term ReplaceMatches(Redex& r, const RE2& pattern) {
  const std::string_view replacement = r[1].string();
  std::string error;
  if (!pattern.CheckRewriteString(ForRe2(replacement), &error)) {
    return r.Stuck(
        "in the new text, a backslash comes before the number of a group, or is doubled");
  }
  MatchCursor cursor(pattern, r[2].string(), 0, RE2::MaxSubmatch(ForRe2(replacement)));
  std::string result;
  const auto rest = ForEachMatch(r, cursor, r[2].string(), [&](std::string_view before) {
    AppendText(r.heap(), before, result);
    for (size_t i = 0; i < replacement.size(); ++i) {
      const bool is_group = replacement[i] == '\\' && replacement[++i] != '\\';
      AppendText(r.heap(), is_group ? cursor.part(replacement[i] - '0') : replacement.substr(i, 1),
                 result);
    }
  });
  if (!rest) return Redex::Again();
  AppendText(r.heap(), *rest, result);
  return ChargedString(r, result);
}

Term SplitAtMatches(Redex& r, const RE2& pattern) {
  MatchCursor cursor(pattern, r[1].string(), 0, 0);
  std::vector<Term> pieces;
  const auto add = [&](std::string_view piece) { pieces.push_back(r.String(piece)); };
  const auto rest = ForEachMatch(r, cursor, r[1].string(), add);
  if (!rest) return Redex::Again();
  add(*rest);
  return List(r.heap(), pieces);
}

constexpr Functor kFunctors[] = {
    {.name = "MATCHES",
     .library = kText,
     .rules = "MATCHES pattern s → the parts of s that match the regular expression, lazily",
     .needs = {kReduced, kReduced},
     .fire = WithPattern<FirstMatches<false>>},
    {.name = "%MATCHES",
     .library = kText,
     .needs = {kReduced, kReduced, kReduced, kReduced},
     .fire = WithPattern<LaterMatches<false>>,
     .spell = [](Heap& heap, Terms given) { return SpellLater(heap, "MATCHES", given); }},
    {.name = "HAS-MATCH",
     .library = kText,
     .rules = "HAS-MATCH pattern s → whether some part of s matches the regular expression",
     .needs = {kReduced, kReduced},
     .fire = WithPattern<HasMatch>},
    {.name = "CAPTURES",
     .library = kText,
     .rules =
         "CAPTURES pattern s → what each bracketed group took in the first match; [] if there\n"
         "is no match",
     .needs = {kReduced, kReduced},
     .fire = WithPattern<Captures>},
    {.name = "ALL-CAPTURES",
     .library = kText,
     .rules = "ALL-CAPTURES pattern s → the list of the groups of each match, lazily",
     .needs = {kReduced, kReduced},
     .fire = WithPattern<FirstMatches<true>>},
    {.name = "%ALL-CAPTURES",
     .library = kText,
     .needs = {kReduced, kReduced, kReduced, kReduced},
     .fire = WithPattern<LaterMatches<true>>,
     .spell = [](Heap& heap, Terms given) { return SpellLater(heap, "ALL-CAPTURES", given); }},
    {.name = "REPLACE-MATCHES",
     .library = kText,
     .rules =
         "REPLACE-MATCHES pattern new s → s with new for each match; in new, \\1 to \\9 stand\n"
         "for the groups, and \\0 for the match",
     .needs = {kReduced, kReduced, kReduced},
     .fire = WithPattern<ReplaceMatches, 3>},
    {.name = "SPLIT-AT-MATCHES",
     .library = kText,
     .rules = "SPLIT-AT-MATCHES pattern s → the pieces of s between the matches, empty ones too",
     .needs = {kReduced, kReduced},
     .fire = WithPattern<SplitAtMatches>},
};

}  // namespace
}  // namespace lnf::everyday

namespace lnf {
Family RegexFunctors() { return everyday::kFunctors; }
}  // namespace lnf
