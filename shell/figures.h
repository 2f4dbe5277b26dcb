// What a statement cost, as --stats reports it.
#pragma once

#include <cstdint>
#include <string>

#include "reducer/machine.h"

namespace lnf {

struct Figures {
  Statistics machine;
  uint64_t result_size = 0;
  bool fused = false;  // whether the fused engine was in use

  std::string Text() const;
  // An object.
  std::string Json() const;
};

}  // namespace lnf
