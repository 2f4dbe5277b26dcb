#include "shell/value.h"

#include <charconv>
#include <cmath>

#include "runtime/memory/build.h"
#include "runtime/numbers/number.h"
#include "shell/reduction.h"
#include "shell/value_access.h"
#include "stdlib/core/show.h"

namespace lnf {

struct Value::Handle {
  // What it reads as; native code's closures have no head or arguments of their own.
  Term shape() const { return Expose(top->heap, *root); }

  absl::Status IsNot(std::string_view kind) const {
    return absl::InvalidArgumentError(ShowTerm(top->heap, *root) + " is not " + std::string(kind));
  }

  // A node that is not reduced yet may mention a definition that is gone.
  absl::Status CheckCurrent() const {
    const bool whole = Arguments(*root).empty() && !(*root).Is(Kind::kClosure) &&
                       !(*root).Is(Kind::kForeign) &&
                       !((*root).IsSymbol() && top->heap.symbols()[(*root).symbol()].IsFunction());
    if (whole || changes == top->changes) return absl::OkStatus();
    return absl::InvalidArgumentError("a definition has changed since this value was made");
  }

  std::shared_ptr<TopLevel> top;  // first, so that the heap outlives the root
  Root root;
  uint64_t changes;
};

Value ValueAccess::Wrap(TopLevel& top, Term term) {
  return Value(std::make_shared<Value::Handle>(
      Value::Handle{top.shared_from_this(), top.heap.Keep(term), top.changes}));
}

absl::StatusOr<Term> ValueAccess::Unwrap(TopLevel& top, const Value& value) {
  const Value::Handle& handle = *value.handle_;
  if (handle.top.get() != &top) return absl::InvalidArgumentError("the value is another session's");
  LNF_RETURN_IF_ERROR(handle.CheckCurrent());
  return *handle.root;
}

Value::Type Value::type() const {
  const Term term = *handle_->root;
  if (IsInteger(term)) return Type::kInteger;
  if (term.Is(Kind::kRatio)) return Type::kRational;
  if (term.IsFloat()) return Type::kFloat;
  if (term.IsString()) return Type::kString;
  if (term.IsConstruction()) return Type::kConstruction;
  if (term.IsHeld()) return Type::kSymbolic;
  if (term.Is(Kind::kForeign)) return Type::kOther;
  const bool constructor =
      term.IsSymbol() && !handle_->top->heap.symbols()[term.symbol()].IsFunction();
  return constructor ? Type::kSymbol : Type::kFunction;
}

bool Value::is_pair() const { return (*handle_->root).IsPair(); }

absl::StatusOr<int64_t> Value::ToInteger() const {
  return handle_->top->Guarded([&]() -> absl::StatusOr<int64_t> {
    const Term term = *handle_->root;
    if (term.IsSmall()) return term.small();
    if (!IsInteger(term)) return handle_->IsNot("an integer");
    const std::string digits = ShowTerm(handle_->top->heap, term, 40);
    int64_t value = 0;
    if (std::from_chars(digits.data(), digits.data() + digits.size(), value).ec == std::errc()) {
      return value;
    }
    return absl::OutOfRangeError(digits + " does not fit 64 bits");
  });
}

absl::StatusOr<double> Value::ToDouble() const {
  return handle_->top->Guarded([&]() -> absl::StatusOr<double> {
    if (!(*handle_->root).IsNumber()) return handle_->IsNot("a number");
    const double value = lnf::ToDouble(*handle_->root);
    if (!std::isfinite(value)) return absl::OutOfRangeError("the number is too large for a float");
    return value;
  });
}

absl::StatusOr<std::string> Value::ToString() const {
  return handle_->top->Guarded([&]() -> absl::StatusOr<std::string> {
    if (!(*handle_->root).IsString()) return handle_->IsNot("a string");
    return std::string((*handle_->root).string());
  });
}

std::string Value::name() const {
  const Term head = Head(handle_->shape());
  if (head.IsNumbered()) return ShowTerm(handle_->top->heap, head);
  if (!head.IsSymbol() && !head.IsVariable()) return {};
  return std::string(handle_->top->heap.symbols()[head.symbol()].name);
}

size_t Value::size() const { return Arguments(handle_->shape()).size(); }

absl::StatusOr<Value> Value::Argument(size_t index) const {
  TopLevel& top = *handle_->top;
  return top.Guarded([&]() -> absl::StatusOr<Value> {
    const Terms arguments = Arguments(handle_->shape());
    if (index >= arguments.size()) {
      return absl::OutOfRangeError("there is no argument " + std::to_string(index) + " in " +
                                   ShowTerm(top.heap, *handle_->root));
    }
    const Term argument = Follow(arguments[index]);
    if (argument.Is(Kind::kStuck)) return StuckStatus(top.heap, argument);
    if (argument.IsReduced()) {
      return Value(std::make_shared<Handle>(
          Handle{handle_->top, top.heap.Keep(argument), handle_->changes}));
    }
    LNF_RETURN_IF_ERROR(handle_->CheckCurrent());
    return top.Exclusive([&]() -> absl::StatusOr<Value> {
      LNF_ASSIGN_OR_RETURN(const Term value, Reduction(top).ReduceUnlessStuck(argument));
      return ValueAccess::Wrap(top, value);
    });
  });
}

absl::StatusOr<std::string> Value::Show() const {
  TopLevel& top = *handle_->top;
  return top.Guarded([&]() -> absl::StatusOr<std::string> {
    LNF_RETURN_IF_ERROR(handle_->CheckCurrent());
    // Inside a functor nothing may be reduced, and its arguments are in normal form.
    if (top.busy()) return PrintUnreduced(top.heap, *handle_->root, top.Printing());
    return top.Exclusive([&] { return Reduction(top).Show(*handle_->root, Mode::kNormalForm); });
  });
}

}  // namespace lnf
