// Making text of numbers and other values.
#include <algorithm>
#include <charconv>
#include <optional>
#include <string>
#include <vector>

#include "runtime/numbers/number.h"
#include "stdlib/core/walking.h"
#include "stdlib/everyday/text/text.h"
#include "stdlib/stdlib.h"

namespace lnf::everyday {
namespace {

constexpr int64_t kMostDigits = 100'000;

Term ToText(Redex& r) {
  if (r[0].IsString()) return r[0];
  if (r[0].IsSmall()) return r.String(std::to_string(r[0].small()));
  return r.Call(r.Sibling("SHOW"), {r[0]});
}

// The digits of the number's magnitude times 10^places, rounded exactly, a tie to the even side.
Term ScaledDigits(Redex& r, Term number, int places) {
  Heap& heap = r.heap();
  if (number.IsFloat()) {
    constexpr size_t kMostWholeDigits = 309;
    std::string text(kMostWholeDigits + 1 + places, '\0');
    const char* end = std::to_chars(text.data(), text.data() + text.size(), std::abs(number.real()),
                                    std::chars_format::fixed, places)
                          .ptr;
    text.resize(end - text.data());
    std::erase(text, '.');
    return r.String(text);
  }
  const Term scale = Power(heap, Term::Small(10), Term::Small(places));
  const Term magnitude = Sign(number) < 0 ? Negate(heap, number) : number;
  const Term scaled = Round(heap, Multiply(heap, magnitude, scale));
  // SHOW can be interrupted while it finds the digits of a huge number.
  return scaled.IsSmall() ? r.String(std::to_string(scaled.small()))
                          : r.Call(r.Sibling("SHOW"), {scaled});
}

Term Fixed(Redex& r) {
  constexpr size_t kDigits = 2;
  if (!r[0].IsSmall() || r[0].small() < 0 || r[0].small() > kMostDigits) {
    return r.Stuck("the number of digits is an integer from 0 to " + std::to_string(kMostDigits));
  }
  if (!r[1].IsNumber()) return r.Stuck("a number is needed");
  const auto places = static_cast<size_t>(r[0].small());
  if (r[kDigits] == kNil) r[kDigits] = ScaledDigits(r, r[1], static_cast<int>(places));
  if (!r[kDigits].IsReduced()) return Redex::Reduce(kDigits);
  std::string text(r[kDigits].string());
  const bool is_zero = text.find_first_not_of('0') == text.npos;
  if (text.size() <= places) text.insert(0, places + 1 - text.size(), '0');
  if (places > 0) text.insert(text.size() - places, ".");
  if (Sign(r[1]) < 0 && !is_zero) text.insert(0, "-");
  return ChargedString(r, text);
}

template <bool kLeft>
Term Pad(Redex& r) {
  if (!r[0].IsSmall()) return r.Stuck("the length is an integer");
  if (!r[1].IsString()) return r.Call(r.self(), {r[0], r.Call(r.Sibling("SHOW"), {r[1]})});
  const std::string_view text = r[1].string();
  const int64_t missing = r[0].small() - static_cast<int64_t>(CountCodePoints(text));
  if (missing <= 0) return r[1];
  r.heap().Require(2 * (text.size() + missing));
  std::string padded(text.size() + missing, ' ');
  text.copy(padded.data() + (kLeft ? missing : 0), text.size());
  return ChargedString(r, padded);
}

// The text around the places of a template. Nothing if it has a lone brace.
std::optional<std::vector<std::string>> Literals(std::string_view text) {
  std::vector<std::string> literals(1);
  for (size_t brace; (brace = text.find_first_of("{}")) != text.npos;
       text.remove_prefix(brace + 2)) {
    const std::string_view sign = text.substr(brace, 2);
    literals.back() += text.substr(0, brace);
    if (sign == "{}") {
      literals.emplace_back();
    } else if (sign == "{{" || sign == "}}") {
      literals.back() += sign[0];
    } else {
      return std::nullopt;
    }
  }
  literals.back() += text;
  return literals;
}

Term Format(Redex& r) {
  enum Slot : uint8_t { kTemplate, kItems, kRest, kReversed, kCount };
  if (!r[kTemplate].IsString()) return r.Stuck(kNeedsString);
  if (r[kCount] == kNil) r[kRest] = r[kItems], r[kCount] = Term::Small(0);
  // A template has no more places than this, so an endless list is found out too.
  const int64_t most = std::ssize(r[kTemplate].string()) / 2;
  while (r[kRest].IsPair() && r[kCount].small() <= most) {
    r[kReversed] = r.Pair(r[kRest].hd(), r[kReversed]);
    r[kRest] = Follow(r[kRest].tl());
    r[kCount] = Term::Small(r[kCount].small() + 1);
  }
  if (!r[kRest].IsReduced()) return Redex::Reduce(kRest);
  if (r[kRest] != kNil && !r[kRest].IsPair()) return NoList(r, r[kRest]);
  const auto literals = Literals(r[kTemplate].string());
  if (!literals) return r.Stuck("a place is written {}, and a brace {{ or }}");
  const int64_t places = std::ssize(*literals) - 1;
  if (places != r[kCount].small()) {
    return r.Stuck(std::string(places < r[kCount].small() ? "too many" : "too few") +
                   " items: the template has " + std::to_string(places) + " of {}");
  }
  const Term to_text = r.Sibling("TO-TEXT");
  Term pieces = r.Pair(r.String(literals->back()), kNil);
  Term items = r[kReversed];
  for (int64_t i = places; i-- > 0; items = items.tl()) {
    const Term item = Follow(items.hd());
    pieces = r.Pair(item.IsString() ? item : r.Call(to_text, {item}), pieces);
    pieces = r.Pair(r.String((*literals)[i]), pieces);
  }
  return r.Call(r.Sibling("JOIN"), {r.String(""), pieces});
}

constexpr Functor kFunctors[] = {
    {.name = "TO-TEXT",
     .library = kText,
     .rules = "TO-TEXT x → x if it is a string, else SHOW x",
     .needs = {kReduced},
     .fire = ToText},
    {.name = "FIXED",
     .library = kText,
     .rules = "FIXED digits number → the number as a string, with so many digits after the point;\n"
              "a tie goes to the even side",
     .needs = {kReduced, kReduced},
     .scratch = 1,
     .fire = Fixed},
    {.name = "PAD-LEFT",
     .library = kText,
     .rules = "PAD-LEFT n x → TO-TEXT x, after enough spaces to make n code points",
     .needs = {kReduced, kReduced},
     .fire = Pad<true>},
    {.name = "PAD-RIGHT",
     .library = kText,
     .rules = "PAD-RIGHT n x → TO-TEXT x, before enough spaces to make n code points",
     .needs = {kReduced, kReduced},
     .fire = Pad<false>},
    {.name = "FORMAT",
     .library = kText,
     .rules = "FORMAT template items → the template with TO-TEXT of an item for each {};\n"
              "{{ and }} stand for braces",
     .needs = {kReduced, kReduced},
     .scratch = 3,
     .fire = Format},
};

}  // namespace
}  // namespace lnf::everyday

namespace lnf {
Family FormatFunctors() { return everyday::kFunctors; }
}  // namespace lnf
