// The functors on strings that are always visible.
#include "stdlib/core/strings.h"

#include <algorithm>
#include <cstring>
#include <string>
#include <vector>

#include "runtime/numbers/number.h"
#include "runtime/text.h"
#include "stdlib/core/walking.h"
#include "stdlib/stdlib.h"

namespace lnf {
namespace {

Term CharsFrom(Redex& r, size_t offset) {
  return PiecesFrom(r, 0, offset, "%CHARS", [&r](std::string_view text, size_t& at) {
    if (at == text.size()) return Term();
    const size_t start = at;
    NextCodePoint(text, &at);
    return r.String(text.substr(start, at - start));
  });
}

// After the last piece, the offset is past the end.
Term SplitFrom(Redex& r, size_t offset) {
  return PiecesFrom(r, 1, offset, "%SPLIT", [&r](std::string_view text, size_t& at) {
    if (at > text.size()) return Term();
    const std::string_view separator = r[0].string(), rest = text.substr(at);
    const std::string_view piece = rest.substr(0, FindText(rest, separator));
    at += piece.size() + separator.size();
    return r.String(piece);
  });
}

Term Split(Redex& r) {
  if (!r[0].IsString() || !r[1].IsString()) return r.Stuck(kNeedsString);
  if (r[0].string().empty()) return r.Stuck("the separator is empty; CHARS gives the characters");
  return SplitFrom(r, 0);
}

// `reversed` is a list of strings with no indirections in it.
Term Concatenate(Redex& r, std::string_view separator, Term reversed) {
  if (reversed == kNil) return r.String("");
  size_t size = 0;
  for (Term rest = reversed; rest != kNil; rest = rest.tl()) {
    size += rest.hd().string().size() + (rest.tl() == kNil ? 0 : separator.size());
  }
  r.heap().Require(2 * size);
  std::string text(size, '\0');
  auto start = text.end();
  for (Term rest = reversed; rest != kNil; rest = rest.tl()) {
    start = std::ranges::copy_backward(rest.hd().string(), start).out;
    if (rest.tl() != kNil) start = std::ranges::copy_backward(separator, start).out;
  }
  r.Charge(size / kBytesPerStep);
  return r.String(text);
}

Term Join(Redex& r) {
  if (!r[0].IsString()) return r.Stuck(kNeedsString);
  Term& rest = r[2];
  Term& reversed = r[3];
  Question reduced(r, 4);
  if (reversed == kNil) rest = r[1];
  for (int i = 0; i < kItemsPerFiring && rest.IsPair(); ++i) {
    const Term item = reduced.asked() ? reduced.answer() : Follow(rest.hd());
    if (!item.IsReduced()) return reduced.Ask(item);
    if (item.IsHeld()) return r.HeldBy(item);
    if (!item.IsString()) return r.Stuck("a list of strings is needed; SHOW makes a string");
    reversed = r.Pair(item, reversed);
    rest = Follow(rest.tl());
    reduced.Forget();
    r.Charge(1);
  }
  if (rest.IsPair()) return Redex::Again();
  if (!rest.IsReduced()) return Redex::Reduce(2);
  return rest == kNil ? Concatenate(r, r[0].string(), reversed) : NoList(r, rest);
}

Term Parse(Redex& r) {
  if (!r[0].IsString()) return r.Stuck(kNeedsString);
  constexpr std::string_view kSpace = " \t\r\n";
  std::string_view text = r[0].string();
  text = text.substr(0, text.find_last_not_of(kSpace) + 1);
  text.remove_prefix(std::min(text.find_first_not_of(kSpace), text.size()));
  if (const Term number = ParseNumber(r.heap(), text)) return number;
  return r.Stuck(ClassifyNumeral(text) == Numeral::kOutOfRange
                     ? "the number is out of range"
                     : "the string is not a number such as 42, -7, 1\\3, 0.05 or 1e-9");
}

constexpr Functor kFunctors[] = {
    {.name = "STRINGP",
     .rules = "STRINGP x → whether x is a string",
     .needs = {kReduced},
     .fire = [](Redex& r) { return Boolean(r[0].IsString()); },
     .direct = [](Heap&, Term x, Term, Term, Term) { return Boolean(x.IsString()); }},
    {.name = "CHARS",
     .rules = "CHARS s → a list of strings, one for each code point",
     .needs = {kReduced},
     .fire = [](Redex& r) { return r[0].IsString() ? CharsFrom(r, 0) : r.Stuck(kNeedsString); }},
    {.name = "%CHARS",
     .needs = {kReduced, kReduced},
     .fire = [](Redex& r) { return CharsFrom(r, r[1].small()); },
     .spell = [](Heap& heap,
                 Terms arguments) { return SpellPieces(heap, "", "CHARS", arguments); }},
    {.name = "SPLIT",
     .rules = "SPLIT separator s → the pieces of s between the separators, empty ones too",
     .needs = {kReduced, kReduced},
     .fire = Split},
    {.name = "%SPLIT",
     .needs = {kReduced, kReduced, kReduced},
     .fire = [](Redex& r) { return SplitFrom(r, r[2].small()); },
     .spell = [](Heap& heap,
                 Terms arguments) { return SpellPieces(heap, "", "SPLIT", arguments); }},
    {.name = "JOIN",
     .rules = "JOIN separator strings → one string, with the separator between each two",
     .needs = {kReduced, kReduced},
     .scratch = 2 + Question::kSlots,
     .fire = Join},
    {.name = "PARSE-NUMBER",
     .rules =
         "PARSE-NUMBER s → the number that s spells as a program would; spaces may surround it",
     .needs = {kReduced},
     .fire = Parse},
};

}  // namespace

size_t FindText(std::string_view text, std::string_view part) {
  const void* found = memmem(text.data(), text.size(), part.data(), part.size());
  return found == nullptr ? std::string_view::npos : static_cast<const char*>(found) - text.data();
}

Term SpellPieces(Heap& heap, std::string_view library, std::string_view name, Terms arguments) {
  std::vector<Term> shown(arguments.begin(), arguments.end() - 1);
  shown.back() = String(heap, shown.back().string().substr(arguments.back().small()));
  return Call(heap, heap.symbols().FindFunctor(library, name), shown);
}

Family StringFunctors() { return kFunctors; }

}  // namespace lnf
