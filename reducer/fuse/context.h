// What native code and the engine share, and the conventions of native code.
//
// Three registers hold the Context, the nursery's next word and the fuel. kA holds a result, or the
// node that is entered. Every other general register is a *location*, as is each further element of
// Context::words and reals, and the nth argument of a kind is passed in the nth location of that
// kind, but see WordLocation. A callee preserves nothing, so a caller pushes what it needs later:
// only live terms are ever on the stack. A thunk is entered with its first capture as an argument,
// since that field may be overwritten by then.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

#include "reducer/native/assembler.h"
#include "runtime/memory/heap.h"

namespace lnf::fuse {

using native::Code;

inline constexpr size_t kWordRegisters = native::kGeneralRegisters - 3;
inline constexpr size_t kRealRegisters = native::kGeneralReals;
inline constexpr size_t kLocations = 128;
// The most inputs of a template. Leaving native code boxes them within the nursery's slack.
inline constexpr size_t kMaxInputs = 60;
// The most arguments that an unknown function gets at once.
inline constexpr size_t kMaxApplied = 7;

// The location of a word among `count` that are passed. Where they would take all the registers,
// some are left for the callee's own values.
constexpr size_t WordLocation(size_t index, size_t count) {
  constexpr size_t kSpared = 3;
  return count >= kWordRegisters && index >= kWordRegisters - kSpared ? index + kSpared : index;
}

// Native code applies a construction to more arguments while it has fewer than this.
inline constexpr size_t kConstructorSites = 6;

// Why native code came back; the payload is kA, and the detail kB.
enum class Reason : uint32_t {
  kReturn,      // the payload is the value that the plain engine asked for
  kReduce,      // the payload is a term to reduce
  kCheckpoint,  // out of fuel, nursery or stack; the payload is the term to go on with
  kThunk,       // the payload is a thunk, now a blackhole, of the site `detail`, which has no code
  kApply,       // the payload has no code for `detail` arguments
  kRequest,     // the payload is a functor whose slots are `words`, and `detail` its request
  kSettle,  // the payload is a loop's suspended state, and `detail` the address of its countdown
  kExit,    // the payload is the address of an Exit
};

// What the host tells native code to do next, when that has called it.
struct Outcome {
  enum Action : uint64_t {
    kGoOn,    // with `term`, which may need reducing
    kRefire,  // reduce `term`, and give its value to Host::refire; a frame has been pushed for that
    kLeave,   // for Context::reason
  };

  Term term;
  Action action;
};

// What native code knows of a symbol.
struct SymbolEntry {
  uint64_t first_site = 0;      // of its sites, one for each number of arguments that it holds
  const Term* value = nullptr;  // of a named constant that is reduced
};

// A *site* is a template's id in thunks and closures, and has an entry for each number of
// arguments: entry 0 reduces the thunk, and entry n applies the closure to n arguments.
struct Context {
  // The first sites serve symbols.
  static constexpr uint32_t kSymbolSites = 1 << 15;
  static constexpr uint32_t kSites = 1 << 19;

  Heap::Nursery nursery;
  Term* stack_limit;
  uint64_t blackhole;
  Term* sp;
  int64_t fuel;
  void* host_sp;
  uint64_t payload;
  uint64_t detail;
  Reason reason;
  const SymbolEntry* symbols;
  uint64_t symbol_count;
  Heap* heap;
  void* owner;

  std::array<double, kLocations> reals;
  std::array<Term, kLocations + UINT8_MAX> words;  // with room for the slots of any functor
  // Padded, so that a site's entries do not all fall in one set of the cache.
  std::array<std::array<Code, kSites + 72>, kMaxApplied + 1> entries;
};

// The functions of the engine that native code calls.
struct HostFunctions {
  using Direct = Term (*)(Heap&, Term, Term, Term, Term);

  // Fires the functor `payload` on `words`.
  Outcome (*fire)(Context* context);
  // The same by its short cut, on these arguments.
  Outcome (*fire_directly)(Context* context, Term a, Term b, Term c, Term d, Direct direct);
  Outcome (*refire)(Context* context, Term value);
  // Applies `payload`, for which there is no rule, to `detail` of `words`.
  Outcome (*gather)(Context* context);
};

// The routines that all native code shares.
struct Stubs {
  // Runs `target`, as a call or, with `jump`, with a return address on top of the stack already.
  void (*enter)(Context* context, Code target, uint64_t jump);
  Code exit;        // the return address of that call
  Code resume;      // returns the payload
  Code call_again;  // jumps to the payload, with the reals of an exit back in their registers
  Code updates;     // the return address above a node that `force` entered
  Code refires;     // the return address above a functor's slots, which start with their count

  Code force;  // reduces kA, which is not yet reduced
  Code checkpoint;
  Code settle;         // kA, whose countdown is at kB
  Code fire;           // the functor kA
  Code fire_directly;  // the functor kA, whose short cut is kB
  Code equal, before;  // `=` and `E<` of two reduced arguments
  Code side_exit;
  std::array<Code, kMaxApplied + 1> apply;  // kA, which is reduced and no closure, to n arguments
  std::array<Code, kMaxApplied + 1> without_code;  // what the entries of a site start as
};

}  // namespace lnf::fuse
