// The words of a stack. It grows downward, and every word says what it is: a term, a marker that
// opens a frame, or a return address of native code. Pending arguments lie above a marker, the
// first on top.
#pragma once

#include <cstdint>

#include "runtime/term.h"

namespace lnf {

enum class Frame : uint8_t {
  kUpdate,     // then the blackhole to overwrite with the value; symbol() is the owner, if watched
  kArgument,   // then a functor's slots; the value goes to slot index()
  kOperand,    // the same without the scratch slots; the call then starts afresh
  kCanonical,  // like kArgument, but a held value holds up the call instead
  kRefire,     // then a functor's slots; the value is dropped, unless it is held
  kMatch,      // then a definition's arguments; try equation index() again
  kNative,     // then a return address
  kBottom,     // the end of the running stack; the process may have more put away
};

constexpr Term Marker(Frame frame, SymbolId symbol = 0, uint64_t index = 0) {
  return Term::Marker(static_cast<uint64_t>(frame) | uint64_t{symbol} << 4 | index << 27);
}
constexpr Frame FrameOf(Term marker) { return static_cast<Frame>(marker.payload() & 0xf); }
constexpr SymbolId SymbolOf(Term marker) { return marker.payload() >> 4 & Node::kMaxId; }
constexpr size_t IndexOf(Term marker) { return marker.payload() >> 27; }
constexpr bool Opens(Term word, Frame frame) {
  return (word.bits() & 0xfff) == Marker(frame).bits();
}

// Where native code lies. A return address is tagged like a pointer, so no other word of a stack
// looks like one.
struct CodeRange {
  uintptr_t start = 0;
  uintptr_t bytes = 0;
  Term exit{};     // the return address that leads back to the plain engine
  Term updates{};  // the one that, like Frame::kUpdate, lies above a blackhole

  bool Holds(Term word) const { return word.bits() - start < bytes && word.IsNode(); }
};

template <typename... Arguments>
[[gnu::always_inline]] inline void PushArguments(Term*& sp, Arguments... arguments) {
  sp -= sizeof...(arguments);
  [[maybe_unused]] Term* next = sp;
  ((*next++ = arguments), ...);
}

// How many of the next `most` words are arguments.
inline size_t CountArguments(const Term* sp, size_t most = SIZE_MAX) {
  size_t count = 0;
  while (count < most && !sp[count].IsMarker()) ++count;
  return count;
}

}  // namespace lnf
