// A definition as the compiler hands it to the machine.
#pragma once

#include <cstdint>
#include <unordered_map>
#include <vector>

#include "runtime/memory/root.h"

namespace lnf {

// One node of a left side. The nodes of all its patterns are listed in pre-order.
struct Pattern {
  enum class Test : uint8_t {
    kAny,    // a wildcard, or a variable that the right side does not use
    kBind,   // the next argument of the right side
    kMatch,  // `head` applied to the `count` patterns that follow
  };

  Test test = Test::kAny;
  uint32_t count = 0;
  Root head{};  // a symbol, a number or a string
};

struct Equation {
  std::vector<Pattern> patterns;
  // The right side, abstracted over the kBind patterns in their order.
  Root body;
};

// With arity 0 there is one equation without patterns, whose body is reduced in place and so caches
// the value. A graph refers to such a definition by Constant() of build.h, never by its atom.
struct Definition {
  std::vector<Equation> equations;
  bool memo = false;

  // The machine's own.
  Root memo_table{};
  std::unordered_map<uint64_t, size_t> first_equations{};  // see Matcher::FirstCandidate
  uint32_t calls = 0;
  bool fused = false;  // native code rests on this definition
};

}  // namespace lnf
