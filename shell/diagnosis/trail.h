// Which of the marked calls are under way, and through which of them each stuck value has passed.
//
// A marked call puts no frame on the stack, so a loop stays a loop. It makes a node for its call
// and leaves it here. The machine overwrites that node with the call's value, and until then the
// call is under way.
#pragma once

#include <cstdint>
#include <vector>

#include "reducer/machine.h"
#include "runtime/memory/foreign.h"
#include "runtime/memory/heap.h"

namespace lnf {

class Trail : public Foreign {
 public:
  // %AT site head (TUPLE a...) → head a...
  static Term At(Heap& heap);
  // %LATER n site head (TUPLE a...) x → the same with x, once n more arguments have come.
  static Term Later(Heap& heap);

  // Where marked calls find the trail. Without one they are plain calls.
  struct Current {
    Trail* trail = nullptr;
  };

  struct Passage {
    std::vector<uint32_t> sites;  // the innermost first, and each once
    // Of the innermost. A call that took long has forgotten its arguments, which are then null.
    Term head{}, arguments{};
    Term reason{};  // the node that tells one stuck value from another
  };
  // A value that is data, but was given arguments.
  struct Surplus {
    uint32_t site = 0;
    Term value{};
  };

  void Begin(uint32_t site, Term call, Term head, Term arguments);
  // Lets go of what is no longer needed. Call it every few thousand steps.
  void Tidy();
  // Once the reduction has ended. It has no sites if no marked call had this value.
  Passage PassageOf(Term stuck);
  // The latest.
  const Surplus& surplus() const { return surplus_; }

  void Trace(Tracer& tracer) override;
  size_t Bytes() const override;

 private:
  enum Field : uint8_t { kSite, kCall, kHead, kArguments, kFields };

  size_t size() const { return calls_.size() / kFields; }
  Term Get(size_t index, Field field) const { return calls_[index * kFields + field]; }
  void TakeFinished();
  void NoteValue(size_t index, Term value);
  void Compact();

  TermVector calls_;  // the outermost first
  size_t compacted_size_ = 0;
  // The calls before the first have forgotten their arguments, and those before the second soon do.
  size_t forgotten_ = 0, ageing_ = 0;
  std::vector<Passage> passages_;  // of the latest stuck values
  Surplus surplus_;
};

// How many arguments the value has been given after it was data.
size_t SurplusArguments(Term value);

}  // namespace lnf
