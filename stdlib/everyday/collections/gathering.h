// Making a collection from a list, whose cells can be collected as soon as they are passed.
#pragma once

#include <cstdint>
#include <span>

#include "reducer/functor.h"
#include "stdlib/everyday/collections/key.h"

namespace lnf::everyday {

// The state of one pass along a list. A method that throws has changed nothing.
class Gathering : public Foreign {
 public:
  // What Take() is given.
  enum class Takes : uint8_t {
    kItems,  // no key, and the item as it stands
    kKeyed,  // the key that KeyOf() reduces to, and the item
    kPairs,  // the two sides of the item, which has to be a pair
  };

  explicit Gathering(Takes takes) : takes_(takes) {}

  // The call that gathers the list.
  Term Start(Redex& r, Term list);

  Takes takes() const { return takes_; }
  virtual Term KeyOf(Heap& /*heap*/, Term item) { return item; }
  virtual void Take(Heap& heap, Term key, Term value) = 0;
  // The collection, or Redex::Again() if the machine has to stop.
  virtual Term Finish(Redex& r) = 0;
  // The public call that gathers `list` alone, and the one that gathers it after what was taken.
  virtual Term CallOn(Heap& heap, Term list) = 0;
  virtual Term CallGoingOnTo(Heap& heap, Term list) = 0;

 private:
  Takes takes_;
};

// Makes room for `more` terms, within the memory limit.
void Reserve(Heap& heap, TermVector& terms, size_t more);

// Gathers pairs [key•value], for the functor `maker`.
class PairGathering : public Gathering {
 public:
  explicit PairGathering(Term maker) : Gathering(Takes::kPairs), maker_(maker) {}

  void Take(Heap& heap, Term key, Term value) final;
  Term Finish(Redex& r) final;
  Term CallOn(Heap& heap, Term list) final { return Call(heap, maker_, {list}); }
  Term CallGoingOnTo(Heap& heap, Term list) final;

  void Trace(Tracer& tracer) final { sides_.Trace(tracer); }
  size_t Bytes() const final { return sizeof(*this) + sides_.Bytes(); }

 private:
  // Entries with equal keys are in the order of the list.
  virtual Term FromSorted(Machine& machine, std::span<KeyedValue> entries) = 0;

  Term maker_;
  TermVector sides_;  // each key, then its value
};

}  // namespace lnf::everyday
