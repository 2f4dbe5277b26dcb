#include <algorithm>

#include "reducer/fuse/ir.h"

namespace lnf::fuse {
namespace {

bool IsPure(const Op& op) {
  return op.code == Op::Code::kField || op.code == Op::Code::kPeek || op.code == Op::Code::kUnbox ||
         op.code == Op::Code::kConvert;
}

}  // namespace

void FindLiveness(Procedure& procedure) {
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
      if (std::erase(live, op.result) == 0 && IsPure(op)) continue;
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
