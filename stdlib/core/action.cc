#include "stdlib/core/action.h"

#include "reducer/machine.h"
#include "runtime/system/whole_file.h"
#include "stdlib/core/show.h"
#include "stdlib/stdlib.h"

namespace lnf {
namespace {

absl::Status WriteText(ActionCall& call) {
  const absl::StatusOr<std::string> path = call.PathToWrite(0);
  if (!path.ok()) return path.status();
  const absl::StatusOr<Term> text = call.Reduce(call.Take(1));
  if (!text.ok()) return text.status();
  if (!text->IsString()) return call.Error(ShowTerm(call.heap(), *text) + " is not a string");
  return WriteWholeFile(*path, text->string(), call.stop_check());
}

constexpr Action kWriteText = {WriteText};
constexpr Action kPrintLines = {[](ActionCall& call) { return call.PrintLines(call.Take(0)); }};

constexpr Functor kFunctors[] = {
    {.name = "WRITE-TEXT",
     .rules = "WRITE-TEXT path string writes the file, whole or not at all",
     .needs = {kLazy, kLazy},
     .fire = MakeAction,
     .data = &kWriteText},
    {.name = "PRINT-LINES",
     .rules = "PRINT-LINES list prints each item on a line, strings without quotes",
     .needs = {kLazy},
     .fire = MakeAction,
     .data = &kPrintLines},
};

}  // namespace

absl::Status ActionCall::Error(std::string_view cause) const {
  // An action without arguments is a definition, NAME, around a functor %LIBRARY.NAME.
  const std::string_view name = functor().name.substr(functor().name.find('.') + 1);
  return absl::FailedPreconditionError(std::string(name) + ": " + std::string(cause));
}

StopCheck ActionCall::stop_check() {
  return [&machine = machine()] { return machine.ShouldStop(); };
}

Term MakeAction(Redex& r) { return Construct(r.heap(), r.self().symbol(), r.arguments()); }

const Functor* ActionFunctor(Heap& heap, Term term) {
  if (!term.IsConstruction()) return nullptr;
  const Functor* functor = heap.symbols()[term.node()->id()].functor;
  return functor != nullptr && functor->fire == MakeAction ? functor : nullptr;
}

Family ActionFunctors() { return kFunctors; }

}  // namespace lnf
