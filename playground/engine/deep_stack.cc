// Stands in for runtime/system/deep_stack.cc: there is no other thread, and the one stack is large.
#include "runtime/system/deep_stack.h"

namespace lnf {

void WithStackFor(int /*nesting*/, absl::FunctionRef<void()> pass) { pass(); }

}  // namespace lnf
