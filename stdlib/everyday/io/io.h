// Shared by the functors of the library `io`.
#pragma once

#include <string_view>

#include "runtime/memory/build.h"

namespace lnf::everyday {

inline constexpr std::string_view kIo = "io";

// The outcomes of TRY and ATTEMPT.
inline Term Succeeded(Heap& heap, Term value) {
  return Construct(heap, heap.symbols().Intern("OK"), {value});
}
inline Term Failed(Heap& heap, std::string_view reason) {
  return Construct(heap, heap.symbols().Intern("FAILED"), {String(heap, reason)});
}

}  // namespace lnf::everyday
