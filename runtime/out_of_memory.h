// The one exception of the project.
#pragma once

#include <new>

namespace lnf {

// Thrown by any allocation that passes the memory limit or fails. The machine catches it, and every
// other std::bad_alloc, and ends the statement; the step that threw can be taken again.
class OutOfMemory : public std::bad_alloc {
 public:
  OutOfMemory() = default;
  explicit OutOfMemory(const char* cause) : cause_(cause) {}
  const char* what() const noexcept override { return cause_; }

 private:
  const char* cause_ = "the memory limit was reached";
};

}  // namespace lnf
