// The passes over a syntax tree recurse once for each level of nesting, and kMaxNesting levels do
// not fit on every thread's stack.
#pragma once

#include "absl/functional/function_ref.h"

namespace lnf {

// Runs `pass` on a stack with room for `nesting` levels: the caller's for an ordinary statement,
// else that of a thread which it waits for. An exception comes out as if from a plain call.
// Throws std::bad_alloc if the system has no such stack to give.
void WithStackFor(int nesting, absl::FunctionRef<void()> pass);

}  // namespace lnf
