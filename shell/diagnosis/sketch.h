// A short picture of a term for a message: its parts are reduced as far as they are shown, and no
// combinator or mark of the second run appears.
#pragma once

#include <cstddef>
#include <cstdint>
#include <string>

#include "shell/reduction.h"

namespace lnf {

// All methods may collect.
class Sketcher {
 public:
  // What the reduction cannot finish within its limits is shown as `…`.
  explicit Sketcher(Reduction& reduction) : reduction_(reduction), heap_(reduction.top().heap) {}

  std::string Value(Term term);
  // The call as it stands, and not its value.
  std::string Call(Term head, Terms arguments);

 private:
  enum class Place : uint8_t { kAlone, kOperand };

  std::string Part(Term term, Place place);
  std::string Application(Term head, Terms arguments, Place place);
  std::string List(Term list);
  std::string Spend(std::string text);

  Reduction& reduction_;
  Heap& heap_;
  ptrdiff_t room_ = 0;
};

}  // namespace lnf
