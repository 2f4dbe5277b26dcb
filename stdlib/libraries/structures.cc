// Between structures and what they stand for; and PREP, which must choose what to reduce.
#include <string>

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

Term PrepToRail(Redex& r) {
  constexpr size_t kData = 2;
  if (r[kData] == kNil) r[kData] = Arguments(r[1])[0];
  if (!Follow(r[kData]).IsReduced()) return Redex::Reduce(kData);
  const Term data = Follow(r[kData]);
  if (data.IsHeld()) return r.HeldBy(data);
  if (data != kNil && !data.IsPair()) return r.Error("PREP: vector expected");
  if (!IsStructure(r.heap(), r[0])) return r.Error("PREP: structure expected");
  return Apply(r.heap(), Head(r[1]), {r.Pair(Arguments(r[0])[0], data)});
}

// Only a sequence can hold an item that is neither a string nor a structure. So with such an item
// the result is known to be a pair, and the vector may depend on it.
Term Prep(Redex& r) {
  const Term item = r[0] = r.Poll(r[0]), vector = r[1] = r.Poll(r[1]);
  if (vector == kNil || vector.IsPair()) return r.Pair(item, vector);
  if (vector.IsReduced() && vector.IsHeld()) return r.HeldBy(vector);
  if (!item.IsReduced()) return Redex::Reduce(0);
  if (!vector.IsReduced()) {
    if (item.IsHeld() || item.IsString() || IsStructure(r.heap(), item)) return Redex::Reduce(1);
    return r.Pair(item, r.Call(r.Sibling("%VECTOR.AFTER"), {item, vector}));
  }
  if (!vector.IsString() && !IsStructure(r.heap(), vector)) return r.Error("PREP: vector expected");
  if (item.IsHeld()) return r.HeldBy(item);
  if (!vector.IsString()) return PrepToRail(r);
  if (!item.IsString()) return r.Error("PREP: string expected");
  r.heap().Require(2 * (item.string().size() + vector.string().size()));
  return r.String(std::string(item.string()).append(vector.string()));
}

Term After(Redex& r) {
  return r[1] == kNil || r[1].IsPair() ? r[1] : r.Call(r.Sibling("PREP"), {r[0], r[1]});
}

constexpr Functor kFunctors[] = {
    {.name = "PREP",
     .library = kLibrary,
     .rules = "PREP x vector → the vector with x in front\n"
              "Unless x is a string or a structure, the vector is not reduced until it is needed.",
     .needs = {kLazy, kLazy},
     .scratch = 1,
     .fire = Prep},
    {.name = "%VECTOR.AFTER",
     .library = kLibrary,
     .rules = "%AFTER x vector → the vector if it is a sequence, else the error of PREP x vector",
     .needs = {kLazy, kReduced},
     .fire = After},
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
