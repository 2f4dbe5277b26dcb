// Strings.
#include <algorithm>
#include <cstring>
#include <string>

#include "runtime/numbers/number.h"
#include "runtime/text.h"
#include "stdlib/core/walking.h"
#include "stdlib/stdlib.h"

namespace lnf {
namespace {

constexpr std::string_view kNeedsString = "a string is needed";
// A long string is cut up this many pieces at a time, so that its list can be consumed as it comes.
constexpr size_t kPiecesPerFiring = 64;
constexpr size_t kBytesPerStep = 512;

// The code points of the string r[0] from a byte offset on.
Term CharsFrom(Redex& r, size_t offset) {
  const std::string_view text = r[0].string();
  Term pieces[kPiecesPerFiring];
  size_t count = 0;
  while (count < kPiecesPerFiring && offset < text.size()) {
    const size_t start = offset;
    NextCodePoint(text, &offset);
    pieces[count++] = r.String(text.substr(start, offset - start));
  }
  r.Charge(count);
  const Term rest =
      offset == text.size()
          ? kNil
          : r.Call(r.Sibling("%CHARS"), {r[0], Term::Small(static_cast<int64_t>(offset))});
  return List(r.heap(), {pieces, count}, rest);
}

// The pieces of the string r[1] between the separators r[0], from a byte offset on.
Term SplitFrom(Redex& r, size_t offset) {
  const std::string_view separator = r[0].string(), text = r[1].string();
  Term pieces[kPiecesPerFiring];
  for (size_t count = 0; count < kPiecesPerFiring;) {
    const std::string_view rest = text.substr(offset);
    // Unlike string_view::find, memmem is linear whatever the separator.
    const void* found = memmem(rest.data(), rest.size(), separator.data(), separator.size());
    const size_t length =
        found == nullptr ? rest.size() : static_cast<const char*>(found) - rest.data();
    pieces[count++] = r.String(rest.substr(0, length));
    r.Charge(1 + length / kBytesPerStep);
    if (found == nullptr) return List(r.heap(), {pieces, count});
    offset += length + separator.size();
  }
  const Term from = Term::Small(static_cast<int64_t>(offset));
  return List(r.heap(), pieces, r.Call(r.Sibling("%SPLIT"), {r[0], r[1], from}));
}

Term Split(Redex& r) {
  if (!r[0].IsString() || !r[1].IsString()) return r.Stuck(kNeedsString);
  if (r[0].string().empty()) return r.Stuck("the separator is empty; CHARS gives the characters");
  return SplitFrom(r, 0);
}

// The last two arguments are a string and an offset: the public call on what is left of it.
Term SpellRest(Heap& heap, std::string_view name, Terms arguments) {
  std::vector<Term> shown(arguments.begin(), arguments.end() - 1);
  shown.back() = String(heap, shown.back().string().substr(arguments.back().small()));
  return Call(heap, heap.symbols().FindFunctor("", name), shown);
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
     .fire = [](Redex& r) { return Boolean(r[0].IsString()); }},
    {.name = "CHARS",
     .rules = "CHARS s → a list of strings, one for each code point",
     .needs = {kReduced},
     .fire = [](Redex& r) { return r[0].IsString() ? CharsFrom(r, 0) : r.Stuck(kNeedsString); }},
    {.name = "%CHARS",
     .needs = {kReduced, kReduced},
     .fire = [](Redex& r) { return CharsFrom(r, r[1].small()); },
     .spell = [](Heap& heap, Terms arguments) { return SpellRest(heap, "CHARS", arguments); }},
    {.name = "SPLIT",
     .rules = "SPLIT separator s → the pieces of s between the separators, empty ones too",
     .needs = {kReduced, kReduced},
     .fire = Split},
    {.name = "%SPLIT",
     .needs = {kReduced, kReduced, kReduced},
     .fire = [](Redex& r) { return SplitFrom(r, r[2].small()); },
     .spell = [](Heap& heap, Terms arguments) { return SpellRest(heap, "SPLIT", arguments); }},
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

Family StringFunctors() { return kFunctors; }

}  // namespace lnf
