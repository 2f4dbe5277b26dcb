#include "stdlib/graph/missing_arguments.h"

#include "absl/strings/str_cat.h"
#include "reducer/functor.h"
#include "runtime/memory/build.h"
#include "runtime/memory/definition.h"
#include "stdlib/graph/names.h"
#include "stdlib/graph/value.h"
#include "stdlib/stdlib.h"

namespace lnf::graph {
namespace {

// Null unless the term is an operator that waits for more arguments.
const Functor* WaitingOperator(Heap& heap, Term term) {
  if (!term.Is(Kind::kPartial) || !Head(term).IsSymbol()) return nullptr;
  const Functor* functor = heap.symbols()[Head(term).symbol()].functor;
  return functor != nullptr && functor->library == kLibrary ? functor : nullptr;
}

std::string Complaint(Heap& heap, Term term, Term last) {
  if (!last.IsReduced() || !IsGraph(last)) return "";
  const Functor& functor = *WaitingOperator(heap, term);
  return absl::StrCat(std::string(functor.name), ": too few arguments: it takes ",
                      functor.arity() - 1, " before the graph, and has ",
                      Arguments(term).size() - 1);
}

constexpr Functor kFunctors[] = {
    {.name = "%CHECK-ARGUMENTS",
     .library = kLibrary,
     .needs = {kReduced, kInspected, kLazy},
     .fire =
         [](Redex& r) {
           const std::string complaint = Complaint(r.heap(), r[0], r[1]);
           return complaint.empty() ? r[2] : r.Error(complaint);
         },
     .spell = [](Heap& /*heap*/, Terms arguments) { return arguments[2]; }},
};

}  // namespace

std::string MissingArgumentsError(Heap& heap, Term term) {
  term = Follow(term);
  if (WaitingOperator(heap, term) == nullptr) return "";
  Term last = Follow(Arguments(term).back());
  if (last.Is(Kind::kConstant)) {
    const auto& definition = heap.symbols()[last.node()->id()].definition;
    if (definition != nullptr) last = Follow(*definition->equations[0].body);
  }
  return Complaint(heap, term, last);
}

Term UnlessArgumentsAreMissing(Heap& heap, Term term, Term otherwise) {
  if (WaitingOperator(heap, term) == nullptr) return otherwise;
  return Call(heap, FunctorNamed(heap, "%CHECK-ARGUMENTS"),
              {term, Arguments(term).back(), otherwise});
}

}  // namespace lnf::graph

namespace lnf {
Family GraphMissingArgumentsFunctors() { return graph::kFunctors; }
}  // namespace lnf
