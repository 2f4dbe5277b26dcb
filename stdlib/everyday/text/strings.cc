// Searching, changing and cutting up strings.
#include <algorithm>
#include <string>

#include "runtime/numbers/number.h"
#include "runtime/text.h"
#include "stdlib/everyday/text/text.h"
#include "stdlib/stdlib.h"

namespace lnf::everyday {
namespace {

template <std::string (*kChange)(std::string_view)>
Term ChangeCase(Redex& r) {
  if (r[0].string().size() > kBytesPerStep) r.heap().Require(2 * r[0].string().size());
  return ChargedString(r, kChange(r[0].string()));
}

// The first offset from `at` on whose code point is a space, or is none.
template <bool kSpace>
size_t FindSpace(std::string_view text, size_t at) {
  while (at < text.size()) {
    size_t next = at + 1;
    // No printable ASCII character is a space.
    if (text[at] <= ' ' || text[at] > '~') {
      next = at;
      if (IsSpace(NextCodePoint(text, &next)) == kSpace) break;
    } else if (!kSpace) {
      break;
    }
    at = next;
  }
  return at;
}

Term Trim(Redex& r) {
  std::string_view text = r[0].string();
  text.remove_prefix(FindSpace<false>(text, 0));
  while (!text.empty()) {
    size_t last = text.size() - 1;
    while ((text[last] & 0xc0) == 0x80) --last;
    if (FindSpace<true>(text, last) != last) break;
    text = text.substr(0, last);
  }
  return text.size() == r[0].string().size() ? r[0] : ChargedString(r, text);
}

Term WordsFrom(Redex& r, size_t offset) {
  return PiecesFrom(r, 0, offset, "%WORDS", [&r](std::string_view text, size_t& at) {
    const size_t start = FindSpace<false>(text, at);
    at = FindSpace<true>(text, start);
    return at == start ? Term() : r.String(text.substr(start, at - start));
  });
}

Term LinesFrom(Redex& r, size_t offset) {
  return PiecesFrom(r, 0, offset, "%LINES", [&r](std::string_view text, size_t& at) {
    if (at == text.size()) return Term();
    const std::string_view line = text.substr(at, FindLineEnd(text.substr(at)));
    at += line.size();
    at = std::min(text.size(), at + (text.substr(at).starts_with("\r\n") ? 2 : 1));
    return r.String(line);
  });
}

Term CodesFrom(Redex& r, size_t offset) {
  return PiecesFrom(r, 0, offset, "%CODES", [](std::string_view text, size_t& at) {
    return at == text.size() ? Term() : Term::Small(NextCodePoint(text, &at));
  });
}

template <Term (*kFrom)(Redex&, size_t)>
Term FromStart(Redex& r) {
  return r[0].IsString() ? kFrom(r, 0) : r.Stuck(kNeedsString);
}

Term FromCode(Redex& r) {
  const int64_t code = r[0].IsSmall() ? r[0].small() : -1;
  if (code < 0 || code > 0x10ffff || (code >= 0xd800 && code <= 0xdfff)) {
    return r.Stuck("a code point is an integer from 0 to 1114111, outside 55296 to 57343");
  }
  std::string text;
  AppendCodePoint(static_cast<char32_t>(code), &text);
  return r.String(text);
}

Term StartsWith(Redex& r) { return Boolean(r[1].string().starts_with(r[0].string())); }
Term EndsWith(Redex& r) { return Boolean(r[1].string().ends_with(r[0].string())); }

Term Contains(Redex& r) {
  r.Charge(r[1].string().size() / kBytesPerStep);
  return Boolean(FindText(r[1].string(), r[0].string()) != std::string_view::npos);
}

Term Replace(Redex& r) {
  const std::string_view former = r[0].string(), replacement = r[1].string();
  if (former.empty()) return r.Stuck("the text to replace is empty");
  std::string_view rest = r[2].string();
  r.Charge(rest.size() / kBytesPerStep);
  std::string result;
  for (size_t found; (found = FindText(rest, former)) != rest.npos;) {
    AppendText(r.heap(), rest.substr(0, found), result);
    AppendText(r.heap(), replacement, result);
    rest.remove_prefix(found + former.size());
  }
  if (rest.size() == r[2].string().size()) return r[2];
  AppendText(r.heap(), rest, result);
  return ChargedString(r, result);
}

Term Repeat(Redex& r) {
  if (!IsInteger(r[0])) return r.Stuck("the count is an integer");
  const std::string_view text = r[1].string();
  if (Sign(r[0]) <= 0 || text.empty()) return r.String("");
  if (!r[0].IsSmall() || r[0].small() > Term::kMaxSmall / std::ssize(text)) throw OutOfMemory();
  const size_t size = text.size() * r[0].small();
  r.heap().Require(2 * size);
  std::string result(text);
  result.reserve(size);
  while (result.size() < size) result.append(result, 0, size - result.size());
  return ChargedString(r, result);
}

constexpr Functor kFunctors[] = {
    {.name = "LOWER",
     .library = kText,
     .rules = "LOWER s → s in small letters",
     .needs = {kReduced},
     .fire = OnStrings<ChangeCase<ToLower>>},
    {.name = "UPPER",
     .library = kText,
     .rules = "UPPER s → s in capitals",
     .needs = {kReduced},
     .fire = OnStrings<ChangeCase<ToUpper>>},
    {.name = "TRIM",
     .library = kText,
     .rules = "TRIM s → s without the spaces and line ends around it",
     .needs = {kReduced},
     .fire = OnStrings<Trim>},
    {.name = "WORDS",
     .library = kText,
     .rules = "WORDS s → the pieces of s between runs of spaces and line ends; none is empty",
     .needs = {kReduced},
     .fire = FromStart<WordsFrom>},
    {.name = "%WORDS",
     .library = kText,
     .needs = {kReduced, kReduced},
     .fire = [](Redex& r) { return WordsFrom(r, r[1].small()); },
     .spell = [](Heap& heap, Terms given) { return SpellPieces(heap, kText, "WORDS", given); }},
    {.name = "LINES",
     .library = kText,
     .rules = "LINES s → the lines of s without their ends, which are LF, CRLF or CR",
     .needs = {kReduced},
     .fire = FromStart<LinesFrom>},
    {.name = "%LINES",
     .library = kText,
     .needs = {kReduced, kReduced},
     .fire = [](Redex& r) { return LinesFrom(r, r[1].small()); },
     .spell = [](Heap& heap, Terms given) { return SpellPieces(heap, kText, "LINES", given); }},
    {.name = "CODES",
     .library = kText,
     .rules = "CODES s → the numbers of the code points",
     .needs = {kReduced},
     .fire = FromStart<CodesFrom>},
    {.name = "%CODES",
     .library = kText,
     .needs = {kReduced, kReduced},
     .fire = [](Redex& r) { return CodesFrom(r, r[1].small()); },
     .spell = [](Heap& heap, Terms given) { return SpellPieces(heap, kText, "CODES", given); }},
    {.name = "FROM-CODE",
     .library = kText,
     .rules = "FROM-CODE n → the string of the one code point with this number",
     .needs = {kReduced},
     .fire = FromCode},
    {.name = "STARTS-WITH",
     .library = kText,
     .rules = "STARTS-WITH prefix s → whether s starts with the prefix",
     .needs = {kReduced, kReduced},
     .fire = OnStrings<StartsWith>},
    {.name = "ENDS-WITH",
     .library = kText,
     .rules = "ENDS-WITH suffix s → whether s ends with the suffix",
     .needs = {kReduced, kReduced},
     .fire = OnStrings<EndsWith>},
    {.name = "CONTAINS",
     .library = kText,
     .rules = "CONTAINS part s → whether part occurs in s",
     .needs = {kReduced, kReduced},
     .fire = OnStrings<Contains>},
    {.name = "REPLACE",
     .library = kText,
     .rules = "REPLACE old new s → s with new for every occurrence of old, from left to right",
     .needs = {kReduced, kReduced, kReduced},
     .fire = OnStrings<Replace>},
    {.name = "REPEAT-TEXT",
     .library = kText,
     .rules = "REPEAT-TEXT n s → s, n times over",
     .needs = {kReduced, kReduced},
     .fire = OnStrings<Repeat, 1>},
};

}  // namespace
}  // namespace lnf::everyday

namespace lnf {
Family TextFunctors() { return everyday::kFunctors; }
}  // namespace lnf
