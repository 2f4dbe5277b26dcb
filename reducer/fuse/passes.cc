// Passes over a finished procedure.

#include <algorithm>

#include "reducer/fuse/ir.h"

namespace lnf::fuse {
namespace {

// Whether the result is not finite whenever `operand` is not.
bool PassesOn(const Op& op, Value operand) {
  if (op.code == Op::Code::kRoot) return op.operands.front() == operand;
  return (op.operands.front() == operand ||
          (op.operands.back() == operand && op.operation != Operation::kDivide));
}

}  // namespace

void MergeFloatChecks(Procedure& procedure) {
  for (Block& block : procedure.blocks) {
    std::vector<Op*> run;
    Block* start = nullptr;  // takes up the run from before its first operation
    for (Op& op : block.ops) {
      if (op.IsLoad()) continue;
      const bool computes = op.code == Op::Code::kCompute || op.code == Op::Code::kRoot;
      if (!computes || !procedure.values[op.result].IsReal()) {
        run.clear();
        continue;
      }
      if (run.empty()) start = op.otherwise;
      op.otherwise = start;
      for (Op* earlier : run) {
        if (PassesOn(op, earlier->result)) earlier->otherwise = nullptr;
      }
      run.push_back(&op);
    }
  }
}

void FindLiveness(Procedure& procedure) {
  std::vector<bool> reached(procedure.blocks.size());
  for (Block& block : procedure.blocks) {
    if (block.number != 0 && !reached[block.number]) block.ops.clear();
    for (const Op& op : block.ops) {
      if (op.otherwise != nullptr) reached[op.otherwise->number] = true;
    }
  }
  for (size_t number = procedure.blocks.size(); number-- > 0;) {
    Block& block = procedure.blocks[number];
    std::vector<Value> live;
    const auto use = [&](const std::vector<Value>& values) {
      for (const Value value : values) {
        const auto at = std::ranges::lower_bound(live, value);
        if (procedure.values[value].IsVariable() && (at == live.end() || *at != value)) {
          live.insert(at, value);
        }
      }
    };
    std::vector<Op> kept;
    for (size_t i = block.ops.size(); i-- > 0;) {
      Op& op = block.ops[i];
      op.live = live;
      if (std::erase(live, op.result) == 0 && op.IsLoad()) continue;
      use(op.operands);
      if (op.otherwise != nullptr) use(op.otherwise->live);
      for (const Object& object : op.objects) use(object.fields);
      for (const Object& object : op.objects) std::erase(live, object.value);
      kept.push_back(std::move(op));
    }
    std::ranges::reverse(kept);
    block.ops = std::move(kept);
    block.live = std::move(live);
  }
}

}  // namespace lnf::fuse
