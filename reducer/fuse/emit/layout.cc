#include "reducer/fuse/emit/layout.h"

#include <algorithm>
#include <deque>

namespace lnf::fuse {
namespace {

// How a stretch of code ends, from least to most likely to be what a hot function does.
enum class Ending : uint8_t { kExits, kReturns, kCalls, kRecurs };

class Layout {
 public:
  Layout(const Procedure& procedure, const Function& self)
      : procedure_(procedure),
        self_(self),
        entries_(procedure.blocks.size()),
        endings_(procedure.blocks.size()) {
    for (size_t number = procedure.blocks.size(); number-- > 0;) {
      endings_[number] = EndingOf(procedure.blocks[number].ops);
      for (const Op& op : procedure.blocks[number].ops) {
        if (op.otherwise != nullptr) ++entries_[op.otherwise->number];
      }
    }
  }

  std::vector<Run> Runs() {
    for (pending_ = {procedure_.blocks.front().ops}; !pending_.empty(); pending_.pop_front())
      Follow(pending_.front());
    runs_.insert(runs_.end(), exits_.begin(), exits_.end());
    return runs_;
  }

 private:
  Ending EndingOf(std::span<const Op> ops) const {
    Ending ending = Ending::kExits;
    for (const Op& op : ops) {
      if (op.otherwise != nullptr) ending = std::max(ending, endings_[op.otherwise->number]);
      if (op.code == Op::Code::kReturn || op.code == Op::Code::kForce)
        ending = std::max(ending, Ending::kReturns);
      if (op.PassesArguments() || op.code == Op::Code::kAllocate) {
        ending = std::max(ending, op.callee == &self_ ? Ending::kRecurs : Ending::kCalls);
      }
    }
    return ending;
  }

  bool IsLikelyToFail(std::span<const Op> from_test) const {
    const Op& test = from_test.front();
    if (test.code != Op::Code::kTest || test.test != Test::kCompare ||
        procedure_.values[test.operands[0]].IsReal() || entries_[test.otherwise->number] != 1) {
      return false;
    }
    const Ending holds = EndingOf(from_test.subspan(1)), fails = endings_[test.otherwise->number];
    return fails > holds ||
           (fails == holds && test.operation == Operation::kEqual && fails != Ending::kExits);
  }

  void Follow(std::span<const Op> ops) {
    for (size_t i = 0; i < ops.size(); ++i) {
      const Block* otherwise = ops[i].otherwise;
      if (IsLikelyToFail(ops.subspan(i))) {
        runs_.push_back({ops.first(i + 1)});
        pending_.push_back(ops.subspan(i + 1));
        ops = otherwise->ops;
        i = SIZE_MAX;
      } else if (otherwise != nullptr && ++seen_[otherwise] == entries_[otherwise->number]) {
        const bool exits = otherwise->ops.front().code == Op::Code::kExit;
        exits ? exits_.push_back({otherwise->ops}) : pending_.push_back(otherwise->ops);
      }
    }
    runs_.push_back({ops});
  }

  const Procedure& procedure_;
  const Function& self_;
  std::vector<size_t> entries_;  // of each block: the operations that lead to it
  std::vector<Ending> endings_;
  HashMap<const Block*, size_t> seen_;  // of those
  std::deque<std::span<const Op>> pending_;
  std::vector<Run> runs_, exits_;
};

}  // namespace

std::vector<Run> LayOut(const Procedure& procedure, const Function& self) {
  return Layout(procedure, self).Runs();
}

}  // namespace lnf::fuse
