// Writes a graph from algorithms.h as a term, with the combinators that a notation has.
#pragma once

#include <cstdint>

#include "compiler/lambda/lambda_term.h"
#include "runtime/memory/heap.h"
#include "runtime/term.h"

namespace lnf {

enum class Basis : uint8_t {
  kAny,
  kCapitals,  // S K I B C W Y
  kSki,       // The graph has neither W nor Y.
};

// The graph's constants are free variables, whose names lose their `?`.
LambdaTerm CombinatorsOf(Heap& heap, Term graph, Basis basis, Memory memory);

}  // namespace lnf
