// Comes before every source of the engine.
#include <version>

// As in libstdc++, the iterators of views and arrays are pointers.
#undef _LIBCPP_ABI_USE_WRAP_ITER_IN_STD_ARRAY
#undef _LIBCPP_ABI_USE_WRAP_ITER_IN_STD_STRING_VIEW

#include "third_party/precompiled.h"

#if defined(_LIBCPP_VERSION) && _LIBCPP_VERSION < 200000
#include "absl/strings/charconv.h"

namespace std {
// This libc++ reads only integers.
inline from_chars_result from_chars(const char* first, const char* last, double& value) {
  double read = 0;
  const auto [end, error] = absl::from_chars(first, last, read);
  if (error == errc()) value = read;
  return {end, error};
}
}  // namespace std
#endif
