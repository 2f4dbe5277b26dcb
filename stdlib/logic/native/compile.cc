#include "stdlib/logic/native/compile.h"

#include <algorithm>
#include <bit>
#include <memory>
#include <vector>

#include "reducer/native/code_memory.h"
#include "stdlib/logic/native/rule_emitter.h"

namespace lnf::logic {
namespace {

// In instructions and operands.
constexpr size_t kLargestGroup = 8000;

// It keeps the predicates whose addresses it holds, and they keep it.
class NativeCode : public Foreign {
 public:
  NativeCode(std::span<Predicate* const> group, size_t bytes) : memory_(bytes), bytes_(bytes) {
    for (const Predicate* predicate : group) predicates_.push_back(predicate->term());
  }

  native::CodeMemory& memory() { return memory_; }

  void Trace(Tracer& tracer) override { predicates_.Trace(tracer); }
  size_t Bytes() const override { return sizeof(*this) + predicates_.Bytes() + (bytes_ | 4095); }

 private:
  TermVector predicates_;
  native::CodeMemory memory_;
  size_t bytes_;
};

size_t SizeOfCode(const Predicate& predicate) {
  size_t size = Predicate::kFew * predicate.arity() / 4;
  for (const Rule& rule : predicate.rules()) size += rule.code.size() + rule.operands.size();
  return size;
}

// The root, and those that it calls which native code can choose the clauses of, nearest first.
std::vector<Predicate*> GroupOf(Predicate& root,
                                absl::FunctionRef<Predicate*(const Instruction&)> link) {
  size_t size = SizeOfCode(root);
  if (size > kLargestGroup) return {};
  std::vector<Predicate*> group = {&root};
  for (size_t next = 0; next < group.size(); ++next) {
    for (const Rule& rule : group[next]->rules()) {
      for (const Instruction& instruction : rule.code) {
        Predicate* callee = instruction.operation == kCallOp ? link(instruction) : nullptr;
        if (callee == nullptr || !callee->has_few() || callee->is_tabled() ||
            std::ranges::count(group, callee) != 0 || size + SizeOfCode(*callee) > kLargestGroup) {
          continue;
        }
        size += SizeOfCode(*callee);
        group.push_back(callee);
      }
    }
  }
  return group;
}

}  // namespace

void CompileNatively(Heap& heap, const Branch& branch, Predicate* root,
                     const ProverServices& prover) {
  if (root == nullptr || !native::IsAvailable()) return;
  const std::vector<Predicate*> group = GroupOf(*root, prover.link);
  if (group.empty()) return;
  const std::unique_ptr<native::Assembler> assembler = native::NewAssembler(nullptr);
  RuleEmitter::Entries entries;
  try {
    entries = RuleEmitter(*assembler, branch, prover).Emit(group);
  } catch (const native::CannotAssemble&) {
    return;
  }
  auto* code = heap.Make<NativeCode>(group, assembler->bytes().size());
  const native::Code start = code->memory().start();
  if (start == nullptr) return;
  code->memory().Write(start, assembler->bytes());
  for (Predicate* predicate : group) predicate->set_native(code->term());
  for (const auto& [instruction, label] : entries) {
    instruction->native =
        std::bit_cast<Entry>(std::bit_cast<uintptr_t>(start) + assembler->OffsetOf(label));
  }
}

}  // namespace lnf::logic
