// Stands in for stdlib/files, which needs SQLite, Expat and Graphviz.
#include "stdlib/core/action.h"
#include "stdlib/graph/names.h"
#include "stdlib/stdlib.h"

namespace lnf {
namespace {

constexpr std::string_view kAbsent =
    "the playground has no graph files, SQLite or Graphviz; install lnf to use them";

Term Refuse(Redex& r) { return r.Stuck(kAbsent); }
constexpr Action kRefuse = {[](ActionCall& call) { return call.Error(kAbsent); }};

constexpr Functor kInput[] = {
    {.name = "INPUT-GRAPH",
     .library = graph::kLibrary,
     .rules = "INPUT-GRAPH path reads a graph file, but not in the playground",
     .needs = {kReduced},
     .fire = Refuse},
    {.name = "INPUT-GRAPH-WITH",
     .library = graph::kLibrary,
     .rules = "INPUT-GRAPH-WITH options path reads a graph file, but not in the playground",
     .needs = {kCanonical, kReduced},
     .fire = Refuse},
};

constexpr Functor kOutput[] = {
    {.name = "OUTPUT-GRAPH",
     .library = graph::kLibrary,
     .rules = "OUTPUT-GRAPH path g writes a graph file, but not in the playground",
     .needs = {kLazy, kLazy},
     .fire = MakeAction,
     .data = &kRefuse},
};

}  // namespace

Family GraphInputFunctors() { return kInput; }
Family GraphOutputFunctors() { return kOutput; }

}  // namespace lnf
