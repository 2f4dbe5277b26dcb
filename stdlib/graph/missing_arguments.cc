#include "stdlib/graph/missing_arguments.h"

#include "absl/strings/str_cat.h"
#include "reducer/functor.h"
#include "runtime/memory/build.h"
#include "stdlib/graph/names.h"
#include "stdlib/graph/value.h"

namespace lnf::graph {

std::string MissingArgumentsError(Heap& heap, Term term) {
  term = Follow(term);
  if (!term.Is(Kind::kPartial) || !Head(term).IsSymbol()) return "";
  const Functor* functor = heap.symbols()[Head(term).symbol()].functor;
  if (functor == nullptr || functor->library != kLibrary) return "";
  const Terms arguments = Arguments(term);
  const Term last = Follow(arguments.back());
  if (!last.IsReduced() || !IsGraph(last)) return "";
  return absl::StrCat(std::string(functor->name), ": too few arguments: it takes ",
                      functor->arity() - 1, " before the graph, and has ", arguments.size() - 1);
}

}  // namespace lnf::graph
