#include "stdlib/core/show.h"

#include "compiler/printer/print.h"
#include "runtime/numbers/number.h"
#include "stdlib/core/strings.h"
#include "stdlib/stdlib.h"

namespace lnf {
namespace {

constexpr FunctorTraits kTraits = {
    .is_branch =
        [](const Functor& functor, size_t index) {
          return index < Functor::kMaxArity && functor.needs[index] == kBranch;
        },
    .spell =
        [](Heap& heap, const Functor& functor, Terms arguments) {
          return functor.spell ? functor.spell(heap, arguments) : Term();
        },
};

// Null where it takes a printer.
Term ShowNumber(Heap& heap, Term value, Term /*none*/, Term /*none*/, Term /*none*/) {
  return value.IsSmall() || value.IsFloat() ? String(heap, FormatNumber(heap, value)) : Term();
}

Term Show(Redex& r) {
  enum { kValue, kPrinter, kPart };
  if (const Term text = ShowNumber(r.heap(), r[kValue], {}, {}, {})) return text;
  Printer* printer = As<Printer>(r[kPrinter]);
  if (printer == nullptr) {
    printer = r.heap().Make<Printer>(r.heap(), r[kValue], PrintOptions{.functors = &kTraits});
  } else if (printer->waiting()) {
    if (!r[kPart].IsReduced()) return Redex::Reduce(kPart);
    printer->Supply(r[kPart]);
  }
  // If memory runs out below, the next firing finds no printer and starts again.
  r[kPrinter] = kNil;
  r[kPart] = kNil;
  const Printer::State state = printer->Advance();
  if (printer->held()) return r.HeldBy(printer->held());
  if (state == Printer::State::kDone) {
    const Term text = r.String(printer->TakeText());
    r.Charge(text.string().size() / kBytesPerStep);
    return text;
  }
  r[kPrinter] = printer->term();
  if (state == Printer::State::kPaused) return Redex::Again();
  r[kPart] = printer->needed();
  return Redex::Reduce(kPart);
}

constexpr Functor kFunctors[] = {
    {.name = "SHOW",
     .rules = "SHOW e → the string that the normal form of e prints as",
     .needs = {kReduced},
     .scratch = 2,
     .fire = Show,
     .direct = ShowNumber},
};

}  // namespace

std::string ShowTerm(Heap& heap, Term term, size_t max_bytes) {
  return PrintUnreduced(heap, term, {.functors = &kTraits, .max_bytes = max_bytes});
}

const FunctorTraits* TraitsOfFunctors() { return &kTraits; }

Family ShowFunctors() { return kFunctors; }

}  // namespace lnf
