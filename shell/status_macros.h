// Early returns for absl::Status, which Abseil does not ship.
#pragma once

#include <string>
#include <string_view>
#include <utility>

#include "absl/status/statusor.h"

#define LNF_RETURN_IF_ERROR(expression)                                     \
  do {                                                                      \
    if (absl::Status failure = (expression); !failure.ok()) return failure; \
  } while (false)

#define LNF_JOIN_TOKENS(a, b) a##b
#define LNF_STATUS_OR(line) LNF_JOIN_TOKENS(status_or_, line)
#define LNF_ASSIGN_OR_RETURN(variable, expression)                            \
  auto LNF_STATUS_OR(__LINE__) = (expression);                                \
  if (!LNF_STATUS_OR(__LINE__).ok()) return LNF_STATUS_OR(__LINE__).status(); \
  variable = *std::move(LNF_STATUS_OR(__LINE__))

namespace lnf {

// Debian's absl::string_view is not the standard one.
inline std::string_view MessageOf(const absl::Status& status) {
  return {status.message().data(), status.message().size()};
}

}  // namespace lnf
