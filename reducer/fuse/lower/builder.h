// Makes the values, blocks and operations of a procedure.
#pragma once

#include <utility>

#include "reducer/fuse/ir.h"

namespace lnf::fuse {

class Builder {
 public:
  Procedure& procedure() { return procedure_; }
  const ValueInfo& info(Value value) const { return procedure_.values[value]; }
  // Past this, whatever is left should go to functions of its own.
  bool IsLarge() const { return ops_ > kLarge; }

  Value NewValue(ValueInfo::Form form, uint64_t bits = 0) {
    procedure_.values.push_back({form, bits});
    return static_cast<Value>(procedure_.values.size() - 1);
  }
  Block* NewBlock() {
    return &procedure_.blocks.emplace_back(Block{.number = procedure_.blocks.size()});
  }
  // Throws TooComplex.
  Op& Add(Block& block, Op op) {
    if (++ops_ > kLargest) throw TooComplex();
    return block.ops.emplace_back(std::move(op));
  }

 private:
  static constexpr size_t kLarge = 600, kLargest = 30000;  // in operations

  Procedure procedure_;
  size_t ops_ = 0;
};

}  // namespace lnf::fuse
