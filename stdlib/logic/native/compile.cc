#include "stdlib/logic/native/compile.h"

#include <sys/mman.h>

#include <algorithm>
#include <bit>
#include <vector>

#include "reducer/machine.h"
#include "stdlib/logic/native/emitter.h"

namespace lnf::logic {
namespace {

// In instructions and operands.
constexpr size_t kLargestGroup = 8000;

// It keeps the predicates whose addresses it holds, and they keep it.
class NativeCode : public Foreign {
 public:
  explicit NativeCode(std::span<Predicate* const> group) {
    for (const Predicate* predicate : group) predicates_.push_back(predicate->term());
  }
  ~NativeCode() override {
    if (bytes_ != 0) munmap(start_, bytes_);
  }

  // The memory is never writable and executable at once.
  bool Install(asmjit::CodeHolder& holder) {
    if (holder.flatten() != asmjit::kErrorOk) return false;
    // Near the program, where that can be had, so that calls of it are direct.
    const uintptr_t near = (std::bit_cast<uintptr_t>(&CompileNatively) >> 30 << 30) + (1U << 30);
    const size_t bytes = holder.codeSize();
    void* const start = mmap(std::bit_cast<void*>(near + Scatter()), bytes, PROT_READ | PROT_WRITE,
                             MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (start == MAP_FAILED) return false;
    start_ = static_cast<uint8_t*>(start);
    bytes_ = bytes;
    return holder.relocateToBase(std::bit_cast<uint64_t>(start)) == asmjit::kErrorOk &&
           holder.copyFlattenedData(start, bytes) == asmjit::kErrorOk &&
           mprotect(start, bytes, PROT_READ | PROT_EXEC) == 0;
  }
  Entry EntryAt(size_t offset) const { return reinterpret_cast<Entry>(start_ + offset); }

  void Trace(Tracer& tracer) override { predicates_.Trace(tracer); }
  size_t Bytes() const override { return sizeof(*this) + predicates_.Bytes() + (bytes_ | 4095); }

 private:
  // Spreads the requests over 512 MB, so that they seldom meet.
  uintptr_t Scatter() const {
    return std::bit_cast<uintptr_t>(this) * 0x9e3779b97f4a7c15 >> 47 << 12;
  }

  TermVector predicates_;
  uint8_t* start_ = nullptr;
  size_t bytes_ = 0;
};

struct Failure : asmjit::ErrorHandler {
  void handleError(asmjit::Error /*error*/, const char* /*message*/,
                   asmjit::BaseEmitter* /*origin*/) override {
    has_happened = true;
  }
  bool has_happened = false;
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

void CompileNatively(Heap& heap, const Branch& branch, Predicate* root, Assistant assistant,
                     absl::FunctionRef<Predicate*(const Instruction&)> link) {
  if (root == nullptr || !Machine::HasNativeCode()) return;
  const std::vector<Predicate*> group = GroupOf(*root, link);
  Failure failure;
  asmjit::CodeHolder holder;
  if (group.empty() || holder.init(asmjit::Environment(asmjit::Arch::kX64)) != asmjit::kErrorOk) {
    return;
  }
  holder.setErrorHandler(&failure);
  const RuleEmitter::Entries entries = RuleEmitter(holder, branch, assistant).Emit(group);
  auto* code = heap.Make<NativeCode>(group);
  if (failure.has_happened || !code->Install(holder)) return;
  for (Predicate* predicate : group) predicate->set_native(code->term());
  for (const auto& [instruction, label] : entries) {
    instruction->native = code->EntryAt(holder.labelOffsetFromBase(label));
  }
}

}  // namespace lnf::logic
