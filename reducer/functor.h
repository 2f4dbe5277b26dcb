// What a functor is, and what it may ask of the machine.
//
// A functor never reduces anything itself. It declares what it needs, or returns a request, and is
// fired again when that is met; in between, the machine may collect, run other processes or stop.
// So its state lives in its slots, and it should change them only after its last allocation.
#pragma once

#include <array>
#include <cstdint>
#include <initializer_list>
#include <string_view>

#include "runtime/memory/build.h"
#include "runtime/memory/heap.h"
#include "runtime/term.h"

namespace lnf {

class Machine;
class Redex;

// Arguments are prepared from left to right, all of them. If a kReduced or kCanonical one is then
// held (stuck or symbolic), so is the call, and the functor does not fire.
enum Need : uint8_t {
  kLazy = 1,   // as it stands
  kBranch,     // as it stands, and not reduced for printing when the call is held
  kReduced,    // in lazy normal form
  kInspected,  // in lazy normal form, and the functor fires even if it is held
  kCanonical,  // in normal form, as the one copy of canonical.h
};

struct Functor {
  static constexpr size_t kMaxArity = 8;

  std::string_view name;                // in upper case; an internal one starts with %
  std::string_view library{};           // empty if always visible
  std::string_view rules{};             // for :doc and the reference page
  std::array<Need, kMaxArity> needs{};  // one for each argument, at least one
  uint8_t scratch = 0;                  // more slots after the arguments, [] at first
  // Returns what the redex reduces to, reduced or not, or one of Redex's requests.
  Term (*fire)(Redex& r) = nullptr;
  // For an internal functor: what a call of it prints as, given its arguments.
  Term (*spell)(Heap& heap, Terms arguments) = nullptr;
  const void* data = nullptr;  // for records that share one `fire`

  // The rest is optional. Native code calls any functor without leaving, and these make that
  // cheaper.

  // A short cut through `fire`, for at most four arguments whose needs are met. It gives the
  // result, reduced or not, or null where `fire` has to decide. It makes no request, takes little
  // time, and has changed nothing if it gives null or throws.
  Term (*direct)(Heap& heap, Term a, Term b, Term c, Term d) = nullptr;
  // For a functor of one number: what it makes of a float. `fire` decides where that is not finite.
  double (*real)(double) = nullptr;
  bool rounds = false;  // the result of `real` is meant as an integer, and an integer as itself
  // A letter for each argument, if native code may learn the rule by firing it on stand-ins. It
  // then compiles the rule into its callers, and joins it with the producers of its lists.
  //   _  the rule does not look at it
  //   t  the same, and its result may end in this list
  //   l  a list: the rule looks only at whether it is a pair or []
  //   n  a number, i  an integer, s  a number that is the same in every turn of the loop
  //   f  a function: the rule looks only at whether it is a functor, and which
  // A last > says that it gives a list an item at a time. stdlib/core/rules.h has the means to
  // write such a rule.
  std::string_view shapes{};
  bool reduces = false;  // it calls Redex::Try

  constexpr uint32_t arity() const {
    uint32_t count = 0;
    while (count < kMaxArity && needs[count] != Need{}) ++count;
    return count;
  }
};

// A functor with all its arguments, about to fire.
class Redex {
 public:
  enum class Request : uint8_t { kAgain, kReduce, kAwait, kYield };

  Redex(Machine& machine, Heap& heap, const Functor& functor, Term self, Term* slots,
        bool learning = false)
      : machine_(machine),
        heap_(heap),
        functor_(functor),
        self_(self),
        slots_(slots),
        learning_(learning) {}

  // The arguments, then the scratch slots. They may be overwritten, so long as the functor applied
  // to its arguments keeps its meaning: that is what a held or watched call shows.
  Term& operator[](size_t slot) { return slots_[slot]; }
  Terms arguments() const { return {slots_, functor_.arity()}; }
  Term self() const { return self_; }
  const Functor& functor() const { return functor_; }
  Heap& heap() { return heap_; }
  Machine& machine() { return machine_; }
  // Whether the arguments are stand-ins; see Functor::shapes.
  bool learning() const { return learning_; }

  // Shorthands for build.h.
  Term Pair(Term hd, Term tl) { return lnf::Pair(heap_, hd, tl); }
  Term Call(Term head, std::initializer_list<Term> arguments) {
    return lnf::Call(heap_, head, arguments);
  }
  Term String(std::string_view text) { return lnf::String(heap_, text); }
  // Another functor of the same library, or a built-in one.
  Term Sibling(std::string_view name);

  // Results: the call stays as it stands.
  Term Stuck(std::string_view reason) { return lnf::Stuck(heap_, self_, arguments(), reason); }
  Term HeldBy(Term blocker) { return lnf::HeldBy(heap_, self_, arguments(), blocker); }
  // The stuck term `ERROR message`.
  Term Error(std::string_view message);

  // Requests. After each, the declared needs are met again and the functor is fired again.
  // Takes a step: a loop that goes through here can be interrupted, and lets the collector run.
  static Term Again() { return Ask(Request::kAgain, 0); }
  // Replaces the slot by its lazy normal form, which may be held.
  static Term Reduce(size_t slot) { return Ask(Request::kReduce, slot); }
  // Replaces the slot by its canonical copy or, if it has a held part, by that part.
  Term Canonicalise(size_t slot) {
    slots_[slot] = Call(Atom(known::kCanonical), {slots_[slot]});
    return Reduce(slot);
  }
  // Has other processes reduce the terms, and sleeps until one of them is reduced, or until `steps`
  // steps have passed if that is not 0. Then look with Poll(). Unfinished work is kept, and goes on
  // when the term is next needed. Keep the terms in slots or in a Foreign.
  Term Await(Terms terms, uint64_t steps = 0);
  // Lets the other processes have their turn.
  static Term Yield() { return Ask(Request::kYield, 0); }

  // The term's lazy normal form if that is known by now, else a term that is not IsReduced().
  Term Poll(Term term);
  // Starts a process that reduces the term for as long as anything can reach it.
  void Spark(Term term);
  // Reduces the term here and now, for at most `steps` steps, with no collection and no change of
  // process. Gives its lazy normal form, or else the term itself: what was begun then goes on when
  // it is next needed. The record must say that it `reduces`.
  Term Try(Term term, int64_t steps);
  // The same for a term that may never be needed. It stops short of any effect or wait.
  Term TryAhead(Term term, int64_t steps);
  // The id of the running process.
  uint32_t process() const;
  // The process that reduces the blackhole or, if that is blocked, the one that it waits for.
  uint32_t ProcessBehind(Term blackhole);
  // Ends the sleep of a process that is in Await.
  void Wake(uint32_t process);
  // Counts work done inside one firing as further steps, for limits, slices and statistics.
  void Charge(uint64_t steps) { charged_ += steps; }
  uint64_t charged() const { return charged_; }

  // For the engines: the parts of a request that a functor has returned.
  static Request RequestOf(Term request) { return static_cast<Request>(request.payload() & 0xff); }
  static size_t SlotOf(Term request) { return request.payload() >> 8; }

 private:
  static Term Ask(Request request, size_t slot) {
    return Term::Marker(slot << 8 | static_cast<uint64_t>(request));
  }

  Machine& machine_;
  Heap& heap_;
  const Functor& functor_;
  Term self_;
  Term* slots_;
  uint64_t charged_ = 0;
  bool learning_;
};

// Gives the functor a symbol. The record must outlive the heap.
inline Term Install(Heap& heap, const Functor& functor) {
  return Term::Symbol(
      heap.symbols().AddFunctor(functor.library, functor.name, functor.arity(), &functor));
}

}  // namespace lnf
