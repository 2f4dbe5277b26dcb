// Absolute sets and proofs.
#include "stdlib/logic/proof_search.h"
#include "stdlib/logic/rules/query.h"
#include "stdlib/stdlib.h"

namespace lnf {
namespace {

using logic::ProofSearch;
using logic::Query;

Term CompileSet(Redex& r) {
  logic::Workspace& workspace = logic::Workspace::Of(r.machine());
  // It may move the registers of the search whose goal is trying a function.
  if (workspace.is_proving) return Redex::Yield();
  const Query* query = Query::Make(r.heap(), workspace, r.arguments());
  return query != nullptr ? query->term() : r.Stuck("this is not the description of a set");
}

Term ListOf(Redex& r) {
  const Query* query = As<Query>(r[0]);
  if (query == nullptr) return r.Stuck("a set made by LO is needed");
  const size_t count = query->parameters();
  if (count == 0 ? r[1] != kNil : !r[1].IsConstruction(known::kTuple, count)) {
    return r.Stuck("a TUPLE of the set's parameters is needed, or [] if it has none");
  }
  return r.Call(Atom(known::kCListOf),
                {r.heap().Make<ProofSearch>(r.machine(), *query, r[1])->term()});
}

Term ContinueList(Redex& r) {
  if (auto* search = As<ProofSearch>(r[0])) return search->Advance(r, 1);
  if (!r[0].IsConstruction(known::kTuple, 3)) return r.Stuck("a search is needed");
  const Terms parts = Arguments(r[0]);
  return r.Call(Atom(known::kDrop), {parts[0], r.Call(Atom(known::kListOf), {parts[1], parts[2]})});
}

Term Holds(Redex& r) {
  if (r[1] == kNil) r[1] = r.heap().Make<ProofSearch>(r.machine(), r[0])->term();
  const Term proofs = As<ProofSearch>(r[1])->Advance(r, 2);
  return proofs.IsMarker() || proofs.IsHeld() ? proofs : Boolean(proofs != kNil);
}

Term OnlyInGoals(Redex& r) { return r.Stuck("it has a meaning only as a goal"); }

constexpr Functor kFunctors[] = {
    {.name = "LO",
     .rules =
         "LO distinct n names [template • goals] → the compiled form of an absolute set with n "
         "parameters and the named variables",
     .needs = {kCanonical, kCanonical, kCanonical, kCanonical},
     .fire = CompileSet},
    {.name = "LIST-OF",
     .rules = "LIST-OF set (TUPLE x1 … xn) → C-LIST-OF search, a new search for the set's items",
     .needs = {kReduced, kReduced},
     .fire = ListOf},
    {.name = "C-LIST-OF",
     .rules = "C-LIST-OF search → [item • C-LIST-OF search], or [] if it finds no more\n"
              "C-LIST-OF (TUPLE n set parameters) → DROP n (LIST-OF set parameters)",
     .needs = {kReduced},
     .scratch = 1,
     .fire = ContinueList,
     .reduces = true},
    {.name = "HOLDS",
     .rules = "HOLDS goal → whether the goal has a proof",
     .needs = {kBranch},
     .scratch = 2,
     .fire = Holds,
     .reduces = true},
    {.name = "%KNOWN",
     .rules = "%KNOWN x → [x], or in a goal [] if x holds an unbound variable",
     .needs = {kLazy},
     .fire = [](Redex& r) { return r.Pair(r[0], kNil); }},
    {.name = "%SOME",
     .rules = "%SOME (TUPLE v1 … vn) goal is, under NOT or HOLDS, the goal for some values of the "
              "wildcards v",
     .needs = {kBranch, kBranch},
     .fire = OnlyInGoals,
     .spell = [](Heap&, Terms arguments) { return arguments[1]; }},
    {.name = "%UNLESS",
     .rules = "%UNLESS test is a goal that fails if the test turns out to be TRUE",
     .needs = {kBranch},
     .fire = OnlyInGoals},
};

}  // namespace

Family LogicFunctors() { return kFunctors; }

}  // namespace lnf
