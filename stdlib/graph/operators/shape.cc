#include "stdlib/graph/operators/shape.h"

#include "runtime/memory/canonical.h"
#include "stdlib/graph/names.h"
#include "stdlib/stdlib.h"

namespace lnf::graph {
namespace {

// `done` is the items before this one, last first.
Shape ShapeOfItem(Heap& heap, Shape list, int64_t index, Term done) {
  using enum Shape;
  switch (list) {
    case kGraph:
      return index == 0 ? kMarks : kNode;
    case kNode:
      return index == 0 ? kName : index == 1 ? kMarks : kPairs;
    case kPairs:
      return kPair;
    case kPair:
      return index < 2 ? kName : kMarks;
    case kMarks:
      return index == 1 && IsWord(heap, done.hd(), "=") ? kValue : kName;
    default:
      return index < 3 ? kName : kValue;
  }
}

Term Shaping(Heap& heap, Shape shape, Term term) {
  return Call(heap, FunctorNamed(heap, "%SHAPE"),
              {Term::Small(static_cast<int>(shape)), term, kNil, Term::Small(0)});
}

Term TakeShape(Redex& r) {
  enum Slot : uint8_t { kShape, kRest, kDone, kIndex, kItem, kWaiting };
  Heap& heap = r.heap();
  const auto list = static_cast<Shape>(r[kShape].small());
  if (!r[kRest].IsPair()) {
    if (r[kRest].IsHeld()) return r[kRest];
    Term copy = r[kRest];
    for (Term done = r[kDone]; done != kNil; done = done.tl()) copy = r.Pair(done.hd(), copy);
    return copy;
  }
  const int64_t index = r[kIndex].small();
  const Shape shape = ShapeOfItem(heap, list, index, r[kDone]);
  Term item = r[kItem];
  if (r[kWaiting] == kTrue) {
    if (item.IsHeld()) return item;
  } else {
    item = Follow(r[kRest].hd());
    if (shape != Shape::kValue && item != kNil && !(shape == Shape::kName && IsCanonical(item))) {
      r[kItem] = shape == Shape::kName ? r.Call(Atom(known::kCanonical), {item})
                                       : Shaping(heap, shape, item);
      r[kWaiting] = kTrue;
      return Redex::Reduce(kItem);
    }
  }
  r[kDone] = r.Pair(item, r[kDone]);
  // Among marks, all that matters is whether the item before was a name.
  r[kIndex] = Term::Small(list == Shape::kMarks ? shape == Shape::kName : index + 1);
  r[kWaiting] = kFalse;
  r[kRest] = r[kRest].tl();
  return Redex::Again();
}

constexpr Functor kFunctors[] = {
    {.name = "%SHAPE",
     .library = kLibrary,
     .rules = "%SHAPE shape rest done index → the list, its cells reduced and its names canonical",
     .needs = {kReduced, kInspected, kReduced, kReduced},
     .scratch = 2,
     .fire = TakeShape},
};

}  // namespace

Term Prepare(Redex& r, Term list, Shape shape) {
  const size_t slot = r.arguments().size(), asked = slot + 1;
  if (r[asked] == kNil) {
    r[slot] = Shaping(r.heap(), shape, list);
    r[asked] = kTrue;
    return Redex::Reduce(slot);
  }
  return r[slot].IsHeld() ? r.HeldBy(r[slot]) : Term();
}

}  // namespace lnf::graph

namespace lnf {
Family GraphShapeFunctors() { return graph::kFunctors; }
}  // namespace lnf
