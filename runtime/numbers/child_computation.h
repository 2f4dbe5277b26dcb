// Work on huge numbers. GMP cannot be interrupted, so it runs in a child process, which can.
#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <string>

#include "absl/functional/function_ref.h"
#include "runtime/memory/heap.h"
#include "runtime/system/child_process.h"
#include "runtime/term.h"

namespace lnf {

// From these sizes on, in limbs, the work takes over a tenth of a second.
inline constexpr size_t kLongProduct = 1 << 20;  // the result of a product or power, or a dividend
inline constexpr size_t kLongRecursion = 1 << 16;  // a common divisor, or decimal digits

class ChildComputation {
 public:
  // Starts the work on a copy of this process. Where there can be none, does it here and now.
  explicit ChildComputation(absl::FunctionRef<std::string()> work);

  // Waits for some milliseconds at most. Throws OutOfMemory if the work has failed.
  std::optional<std::string> TakeResult();

 private:
  std::unique_ptr<ChildProcess> child_;
  std::string result_;
};

// An operation whose operands and result are exact, and take about `limbs` together. Gives the null
// term as soon as `should_stop` says so.
Term CalculateApart(Heap& heap, double limbs, absl::FunctionRef<Term()> operation,
                    absl::FunctionRef<bool()> should_stop);

}  // namespace lnf
