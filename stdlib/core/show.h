// Terms as text, for functors and for messages.
#pragma once

#include <cstddef>
#include <cstdint>
#include <string>

#include "runtime/memory/heap.h"
#include "runtime/term.h"

namespace lnf {

struct FunctorTraits;

// The term as a result is written, with nothing reduced or collected, so a functor may call it.
// After about `max_bytes` the rest is `…`; with SIZE_MAX the text reads back.
std::string ShowTerm(Heap& heap, Term term, size_t max_bytes = 200);

// For PrintOptions::functors of compiler/printer/print.h.
const FunctorTraits* TraitsOfFunctors();

}  // namespace lnf
