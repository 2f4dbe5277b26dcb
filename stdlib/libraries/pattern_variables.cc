// A pattern variable without a value has two forms. The libraries see the data `%UNKNOWN id`, where
// the id is [number•name], or %ANY for the wildcard. A program sees `%UNMATCHED id`, which is
// stuck. So a program can put the variable into a pattern, but any attempt to compute with it,
// compare it or print it is an error that names it.
#include <string>
#include <string_view>

#include "runtime/rewriting/quotation.h"
#include "stdlib/libraries/rebuilding.h"
#include "stdlib/stdlib.h"

namespace lnf {
namespace {

constexpr std::string_view kLibrary = "steps", kUnmatched = "%STEPS.UNMATCHED";

std::string_view NameOf(Term id) {
  return id.IsPair() && id.tl().IsString() ? id.tl().string() : "?";
}

std::string Complaint(Term id) {
  return "QPROG: " + std::string(NameOf(id)) +
         " has no value here: it is not matched yet, or needs VAL";
}

Term Unmatched(Redex& r) { return r.HeldBy(r.Error(Complaint(r[0]))); }

Term SpellUnmatched(Heap& heap, Terms arguments) {
  return Call(heap, Atom(known::kError), {String(heap, Complaint(Follow(arguments[0])))});
}

Term AsPattern(Redex& r) {
  const Terms parts = Arguments(r[0]);
  if (!r[0].Is(Kind::kStuck) || Head(r[0]) != r.Sibling(kUnmatched)) {
    return HasParts(r[0]) ? Descend(r, Head(r[0]), parts) : r[0];
  }
  const Term id = Follow(parts[0]);
  const Term variable =
      id.IsPair() ? Construct(r.heap(), r.heap().symbols().Intern("%UNKNOWN"), {id}) : id;
  return Descend(r, variable, parts.subspan(1));
}

Term AsTerm(Redex& r) {
  const Term head = Head(r[0]);
  const Terms parts = Arguments(r[0]);
  if (head == r.heap().symbols().Constructor("%ANY")) {
    return Descend(r, r.Call(r.Sibling(kUnmatched), {head}), parts);
  }
  if (head == r.heap().symbols().Constructor("%UNKNOWN") && !parts.empty()) {
    return Descend(r, r.Call(r.Sibling(kUnmatched), {parts[0]}), parts.subspan(1));
  }
  return HasParts(r[0]) ? Descend(r, head, parts) : r[0];
}

Term DataOf(Redex& r, Term value) {
  const Term structure = Quote(r.heap(), value);
  if (!structure) return r.Error("QLISP: a function that holds itself cannot be quoted");
  return Arguments(structure)[0];
}

Term WrittenVariable(Redex& r) {
  return DataOf(r, Term::Variable(r.heap().symbols().Intern(NameOf(r[0]))));
}

constexpr Functor kFunctors[] = {
    {.name = kUnmatched,
     .library = kLibrary,
     .rules = "%UNMATCHED id is stuck: it is the pattern variable as a program sees it",
     .needs = {kCanonical},
     .fire = Unmatched,
     .spell = SpellUnmatched},
    {.name = "%STEPS.AS-PATTERN",
     .library = kLibrary,
     .rules = "%AS-PATTERN x → x with its pattern variables as data, lazily",
     .needs = {kInspected},
     .fire = AsPattern},
    {.name = "%STEPS.AS-TERM",
     .library = kLibrary,
     .rules = "%AS-TERM pattern → the inverse of %AS-PATTERN",
     .needs = {kReduced},
     .fire = AsTerm},
    {.name = "%STEPS.QUOTED-DATA",
     .library = kLibrary,
     .rules = "%QUOTED-DATA x → what stands for x within a quotation",
     .needs = {kCanonical},
     .fire = [](Redex& r) { return DataOf(r, r[0]); }},
    {.name = "%STEPS.QUOTED-VARIABLE",
     .library = kLibrary,
     .rules =
         "%QUOTED-VARIABLE id → what stands for a free variable of that name within a quotation",
     .needs = {kCanonical},
     .fire = WrittenVariable},
};

}  // namespace

Family PatternVariableFunctors() { return kFunctors; }

}  // namespace lnf
