// Shared by the functors of the library `text`.
#pragma once

#include <cstddef>
#include <string_view>

#include "stdlib/core/strings.h"

namespace lnf::everyday {

inline constexpr std::string_view kText = "text";

// The `fire` of a functor whose arguments from kFirst on have to be strings.
template <Term (*kRule)(Redex&), size_t kFirst = 0>
Term OnStrings(Redex& r) {
  for (const Term argument : r.arguments().subspan(kFirst)) {
    if (!argument.IsString()) return r.Stuck(kNeedsString);
  }
  return kRule(r);
}

// A result that took a pass over its bytes to make.
inline Term ChargedString(Redex& r, std::string_view text) {
  r.Charge(text.size() / kBytesPerStep);
  return r.String(text);
}

// The code points in valid UTF-8.
size_t CountCodePoints(std::string_view text);

}  // namespace lnf::everyday
