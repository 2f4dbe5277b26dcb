// Between structures and what they stand for.
#include "runtime/memory/canonical.h"
#include "runtime/rewriting/quotation.h"
#include "stdlib/stdlib.h"

namespace lnf {
namespace {

constexpr std::string_view kLibrary = "vector";

Term Up(Redex& r) {
  const Term structure = Quote(r.heap(), r[0]);
  return structure ? structure : r.Error("UP: a function that holds itself has no structure");
}

Term Down(Redex& r) {
  if (!IsStructure(r.heap(), r[0])) return r.Error("DOWN: structure expected");
  if (!IsCanonical(r[0])) return r.Canonicalise(0);
  const Term graph = Unquote(r.heap(), r[0]);
  return graph ? graph : r.Error("DOWN: structure expected");
}

constexpr Functor kFunctors[] = {
    {.name = "UP",
     .library = kLibrary,
     .rules = "UP x → the structure of the normal form of x: UP (+ 1 2) → '3",
     .needs = {kCanonical},
     .fire = Up},
    {.name = "DOWN",
     .library = kLibrary,
     .rules = "DOWN 'e → e",
     .needs = {kReduced},
     .fire = Down},
};

}  // namespace

Family StructureFunctors() { return kFunctors; }

}  // namespace lnf
