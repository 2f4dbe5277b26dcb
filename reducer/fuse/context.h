// What native code and the engine share, and the conventions of native code.
//
//   rsp  the running stack       r15  the Context
//   r14  the nursery's next      r13  the fuel
//   rax, rcx, rdx, xmm0, xmm1    scratch; rax holds a result, or the node that is entered
//
// Every other register is a Location, as is each further element of Context::words and reals. The
// nth argument of a kind is passed in the nth location of that kind. A callee preserves nothing, so
// a caller pushes what it needs later: only live terms are ever on the stack. A thunk is entered
// with its first capture in rdx, since that field may be overwritten by then.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

#include "runtime/memory/heap.h"

namespace lnf::fuse {

using Code = const uint8_t*;

inline constexpr size_t kWordRegisters = 9;
inline constexpr size_t kRealRegisters = 14;
inline constexpr size_t kLocations = 96;
// The most inputs of a template. Leaving native code boxes them within the nursery's slack.
inline constexpr size_t kMaxInputs = 60;
// The most arguments that an unknown function gets at once.
inline constexpr size_t kMaxApplied = 7;

// Native code applies a construction to more arguments while it has fewer than this.
inline constexpr size_t kConstructorSites = 6;

// Why native code came back; `payload` is rax and `detail` ecx.
enum class Reason : uint32_t {
  kReturn,      // the payload is the value that the plain engine asked for
  kReduce,      // the payload is a term to reduce
  kCheckpoint,  // out of fuel, nursery or stack
  kThunk,  // the payload is a thunk, now a blackhole, of the site `detail` >> 6, which has no code
  kApply,  // the payload has no code for `detail` arguments
  kFire,   // the payload is a functor to fire by its own rule
  kRequest,  // the payload is a functor that was fired on `words`; `first_capture` is its request
  kExit,     // the payload is the address of an Exit
};

// A site is a template's id in thunks and closures. Entry 0 reduces the thunk, and entry n applies
// the closure to n arguments.
struct Site {
  std::array<Code, kMaxApplied + 1> entries;
};

struct Context {
  // The first sites serve named functions, one for each number of arguments that they hold.
  static constexpr uint32_t kSymbolSites = 1 << 15;
  static constexpr uint32_t kSites = 1 << 19;

  Heap::Nursery nursery;
  Term* stack_limit;
  uint64_t blackhole;
  Term* sp;
  int64_t fuel;
  void* host_sp;
  uint64_t payload;
  uint64_t first_capture;
  uint32_t detail;
  Reason reason;
  // Fires the functor `payload` on the C++ stack. Returns its value, or null to leave for `reason`.
  uint64_t (*fire)(Context* context);
  void* owner;

  std::array<Term, kLocations> words;
  std::array<double, kLocations> reals;
  alignas(sizeof(Site)) std::array<Site, kSites> sites;
  std::array<uint32_t, Node::kMaxId + 1> first_site;  // of each symbol, or 0
  std::array<const Term*, Node::kMaxId + 1> values;  // of named constants that are reduced, or null
};

// The routines that all native code shares.
struct Stubs {
  // Runs `target`, as a call or, with `jump`, with a return address on top of the stack already.
  void (*enter)(Context* context, Code target, bool jump);
  Code exit;     // the return address of that call
  Code resume;   // returns the payload
  Code updates;  // the return address above a thunk that `tail_force` entered

  Code tail_force;  // reduces rax, which is not yet reduced, in tail position
  Code reduce;      // reduces rax, which is unreduced, by the plain engine if it has to
  Code checkpoint;
  Code fire;
  Code side_exit;
  std::array<Code, kMaxApplied + 1> apply;  // rax, which is no closure, to n arguments
  Site without_code;
};

}  // namespace lnf::fuse
