// How the readers of text fail.
#pragma once

#include <cstdint>
#include <string>

namespace lnf {

// Thrown inside a reader. Script::Diagnostic shows the place.
struct SyntaxError {
  uint32_t offset;  // in bytes
  std::string message;
};

}  // namespace lnf
