// A result that can be walked: each part is reduced when it is asked for.
#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <string>

#include "absl/status/statusor.h"

namespace lnf {

// A term in lazy normal form. It keeps its parts alive, so walk a long list by assigning each tail
// to the same variable. Copies are cheap. Using a Value is using its session, from the same thread.
// After a definition changes, parts that are not reduced yet can no longer be had.
class Value {
 public:
  enum class Type : uint8_t {
    kInteger,
    kRational,
    kFloat,
    kString,
    kSymbol,        // such as TRUE, or the empty list, whose name is []
    kConstruction,  // a list's cell is one: PAIR, with its item and its tail
    kFunction,
    kSymbolic,  // a free variable, or a call that waits for one
    kOther,     // such as a graph
  };

  Type type() const;
  bool is_pair() const;

  // These fail with kInvalidArgument on another type, and with kOutOfRange if it does not fit.
  absl::StatusOr<int64_t> ToInteger() const;
  // Of any number.
  absl::StatusOr<double> ToDouble() const;
  absl::StatusOr<std::string> ToString() const;

  // The symbol or variable at its head, in upper case; empty if there is none.
  std::string name() const;
  // The number of arguments.
  size_t size() const;
  // Reduces an argument, counted from 0. A stuck one is a failure.
  absl::StatusOr<Value> Argument(size_t index) const;

  // What its normal form prints as.
  absl::StatusOr<std::string> Show() const;

 private:
  friend struct ValueAccess;
  struct Handle;

  explicit Value(std::shared_ptr<const Handle> handle) : handle_(std::move(handle)) {}

  std::shared_ptr<const Handle> handle_;
};

}  // namespace lnf
