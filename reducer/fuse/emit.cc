// From a procedure to machine code: control, calls and allocation.

#include <algorithm>
#include <functional>
#include <utility>

#include "reducer/fuse/emit_values.h"
#include "reducer/fuse/ir.h"
#include "reducer/fuse/registers.h"

namespace lnf::fuse {
namespace {

using namespace asmjit::x86;  // NOLINT(google-build-using-namespace): the registers
using asmjit::Label;

class Emitter {
 public:
  Emitter(Unit& unit, Function& function, const Procedure& procedure)
      : unit_(unit),
        stubs_(unit.space().stubs()),
        function_(function),
        procedure_(procedure),
        a_(unit.next_code()),
        registers_(a_, procedure) {}

  void Run() {
    for (const Block& block : procedure_.blocks) {
      labels_.push_back(a_.newLabel());
      for (const Op& op : block.ops) {
        if (op.callee != nullptr && op.callee != &function_ && AddressOf(*op.callee) == nullptr)
          Placeholder(*op.callee);
      }
    }
    Align();
    entry_ = a_.here();
    LoadCaptures();
    // Exits and slow paths go last, to keep the rest dense.
    for (const bool exits : {false, true}) {
      for (const Block& block : procedure_.blocks) {
        if (block.ops.empty() || (block.ops.front().code == Op::Code::kExit) != exits) continue;
        a_.bind(labels_[block.number]);
        for (const Op& op : block.ops) Emit(op);
      }
      for (const auto& path : std::exchange(slow_paths_, {})) path();
    }
    Align();
    unit_.Install(function_, a_.Finish(), entry_);
    for (const auto& [callee, code] : placeholders_) callee->code = code;
    for (const auto& [callee, caller] : calls_) callee->callers.push_back(caller);
  }

 private:
  void Align() {
    while (std::bit_cast<uintptr_t>(a_.here()) % 32 != 0) a_.int3();
  }

  Code AddressOf(const Function& callee) const {
    if (&callee == &function_) return entry_;
    const auto found =
        std::ranges::find(placeholders_, &callee, &std::pair<Function*, Code>::first);
    return found != placeholders_.end() ? found->second : callee.code;
  }

  // Stands in for a callee until that is hot enough to compile.
  void Placeholder(Function& callee) {
    Exit exit{.function = &callee, .shape = callee.shape, .cause = Exit::Cause::kNotCompiled};
    uint64_t words = 0, reals = 0;
    for (const Type type : callee.types) {
      using Place = Exit::Source::Place;
      exit.sources.push_back(type == Type::kFloat ? Exit::Source{Place::kReal, reals++}
                                                  : Exit::Source{Place::kWord, words++});
    }
    placeholders_.emplace_back(&callee, a_.here());
    Leave(std::move(exit));
  }

  void Leave(Exit exit) {
    unit_.SiteOf(*exit.shape);
    a_.mov(rax, std::bit_cast<uint64_t>(&unit_.NewExit(std::move(exit))));
    a_.JumpTo(stubs_.side_exit);
  }

  void LoadCaptures() {
    int32_t tag = function_.self == Function::Self::kThunk          ? 0
                  : function_.self == Function::Self::kConstruction ? Term::kConstructionTag
                                                                    : Term::kValueTag;
    if (function_.self == Function::Self::kPacked) {
      a_.mov(rax, qword_ptr(rax, 8 - std::exchange(tag, Term::kConstructionTag)));
    }
    const std::vector<Value>& live = procedure_.blocks.front().live;
    for (size_t i = 0; i < procedure_.captures.size(); ++i) {
      const Value capture = procedure_.captures[i];
      if (!std::ranges::binary_search(live, capture)) continue;
      registers_.Place(capture, live);
      const bool passed = i == 0 && function_.self == Function::Self::kThunk;
      const Gp target = passed ? Gp(rdx) : registers_.Target(capture, rcx);
      if (!passed) a_.mov(target, qword_ptr(rax, static_cast<int32_t>(8 * i + 8) - tag));
      registers_.Define(capture, target);
    }
  }

  void Emit(const Op& op) {
    if (op.result != kNoValue) {
      registers_.Place(op.result, op.live, op.operands.empty() ? kNoValue : op.operands.front());
    }
    switch (op.code) {
      case Op::Code::kTest:
        return EmitTest(a_, registers_, op, labels_[op.otherwise->number]);
      case Op::Code::kCompute:
        return EmitCompute(a_, registers_, op,
                           op.otherwise == nullptr ? Label() : labels_[op.otherwise->number]);
      case Op::Code::kField: {
        const Gp target = registers_.Target(op.result, rax);
        a_.mov(target, qword_ptr(registers_.Word(op.operands[0], rax),
                                 static_cast<int32_t>(8 * op.bits + 8 - 2)));
        return registers_.Define(op.result, target);
      }
      case Op::Code::kUnbox:
        a_.movsd(xmm0, qword_ptr(registers_.Word(op.operands[0], rax), 8 - 4));
        return registers_.Define(op.result, xmm0);
      case Op::Code::kConvert:
        registers_.Load(rax, op.operands[0]);
        a_.sar(rax, 1);
        a_.xorps(xmm0, xmm0);
        a_.cvtsi2sd(xmm0, rax);
        return registers_.Define(op.result, xmm0);
      case Op::Code::kPeek:
        return Peek(op);
      case Op::Code::kForce:
        return op.result == kNoValue ? TailForce(op) : Force(op);
      case Op::Code::kAllocate:
        return Allocate(op);
      case Op::Code::kCheck:
        return Check(op);
      case Op::Code::kReturn:
        registers_.Load(rax, op.operands[0]);
        a_.ret();
        return;
      case Op::Code::kExit: {
        Exit exit{.function = &function_, .shape = op.shape, .cause = op.cause};
        for (const Value value : op.operands) exit.sources.push_back(registers_.SourceOf(value));
        return Leave(std::move(exit));
      }
      default:
        return Call(op);
    }
  }

  void Peek(const Op& op) {
    const Gp word = registers_.Target(op.result, rax);
    const Label done = a_.newLabel();
    registers_.Load(word, op.operands[0]);
    a_.test(word.r8(), Term::kTagMask);
    a_.short_().jnz(done);
    a_.cmp(byte_ptr(word), KindByte(Kind::kIndirection));
    a_.cmove(word, qword_ptr(word, 8));
    a_.bind(done);
    registers_.Define(op.result, word);
  }

  void TailForce(const Op& op) {
    const Label unreduced = a_.newLabel();
    registers_.Load(rax, op.operands[0]);
    a_.test(al, Term::kTagMask);
    a_.short_().jz(unreduced);
    a_.ret();
    a_.bind(unreduced);
    a_.JumpTo(stubs_.tail_force);
  }

  // Each place enters thunks by a call of its own, which the processor predicts better.
  void Force(const Op& op) {
    const Gp word = registers_.Target(op.result, rax);
    const Label again = a_.newLabel(), unreduced = a_.newLabel(), done = a_.newLabel();
    registers_.Load(word, op.operands[0]);
    a_.bind(again);
    a_.test(word.r8(), Term::kTagMask);
    a_.jz(unreduced);
    a_.bind(done);
    registers_.Define(op.result, word);
    slow_paths_.emplace_back([=, this, &op] {
      const Label work = a_.newLabel(), plainly = a_.newLabel(), reduced = a_.newLabel();
      a_.bind(unreduced);
      a_.cmp(byte_ptr(word), KindByte(Kind::kIndirection));
      a_.short_().jne(work);
      a_.mov(word, qword_ptr(word, 8));
      a_.jmp(again);
      a_.bind(work);
      a_.mov(rax, word);
      registers_.Save(op.live, op.result);
      a_.cmp(byte_ptr(rax), KindByte(Kind::kThunk));
      a_.jne(plainly);
      a_.cmp(rsp, InContext(offsetof(Context, stack_limit)));
      a_.jb(plainly);
      a_.EnterThunk();
      a_.pop(rcx);
      a_.Update(rcx, rax, rdx);
      a_.bind(reduced);
      a_.mov(word, rax);
      registers_.Restore(op.live, op.result);
      a_.jmp(done);
      a_.bind(plainly);
      a_.CallTo(stubs_.reduce);
      a_.jmp(reduced);
    });
  }

  // A label at which the engine gets control, with `live` on the stack, before the code goes on at
  // `back`.
  Label Checkpoint(std::vector<Value> live, const Label& back) {
    const Label label = a_.newLabel();
    slow_paths_.emplace_back([=, this, live = std::move(live)] {
      a_.bind(label);
      registers_.Save(live);
      a_.CallTo(stubs_.checkpoint);
      registers_.Restore(live);
      a_.jmp(back);
    });
    return label;
  }

  void Check(const Op& op) {
    const Label back = a_.newLabel();
    const Label checkpoint = Checkpoint(op.live, back);
    a_.dec(kFuel);
    a_.js(checkpoint);
    if (op.bits != 0) {
      a_.cmp(rsp, InContext(offsetof(Context, stack_limit)));
      a_.jb(checkpoint);
    }
    a_.bind(back);
  }

  void Allocate(const Op& op) {
    std::vector<std::pair<Value, int32_t>> addresses;  // of each object's term, from kNext
    std::vector<Value> before = op.live;
    int32_t size = 0;
    for (const Object& object : op.objects) {
      addresses.emplace_back(object.value, size + static_cast<int32_t>(object.tag));
      size += static_cast<int32_t>(8 * object.fields.size() + 8);
      before.insert(before.end(), object.fields.begin(), object.fields.end());
    }
    const auto find = [&](Value value) {
      return std::ranges::find(addresses, value, &std::pair<Value, int32_t>::first);
    };
    std::erase_if(before, [&](Value value) {
      return !registers_.info(value).IsVariable() || find(value) != addresses.end();
    });
    std::ranges::sort(before);
    before.erase(std::unique(before.begin(), before.end()), before.end());

    const Label back = a_.newLabel();
    a_.cmp(kNext, InContext(offsetof(Context, nursery.limit)));
    a_.ja(Checkpoint(std::move(before), back));
    a_.bind(back);
    int32_t offset = 0;
    const auto next = [&offset] { return qword_ptr(kNext, std::exchange(offset, offset + 8)); };
    for (const Object& object : op.objects) {
      if (object.header <= INT32_MAX) {
        a_.mov(next(), object.header);
      } else {
        a_.mov(rax, object.header);
        a_.mov(next(), rax);
      }
      for (const Value field : object.fields) {
        if (const auto found = find(field); found != addresses.end()) {
          a_.lea(rax, ptr(kNext, found->second));
          a_.mov(next(), rax);
        } else {
          registers_.Store(next(), field);
        }
      }
    }
    for (const auto& [value, address] : addresses) {
      if (!std::ranges::binary_search(op.live, value)) continue;
      registers_.Place(value, op.live);
      a_.lea(registers_.Target(value, rax), ptr(kNext, address));
      registers_.Define(value, registers_.Target(value, rax));
    }
    a_.add(kNext, size);
  }

  void Call(const Op& op) {
    registers_.Save(op.live, op.result);
    if (op.code == Op::Code::kApply) {
      Apply(op);
    } else {
      registers_.PassArguments(op.operands);
      if (op.callee != nullptr) {
        Transfer(op, AddressOf(*op.callee));
        calls_.emplace_back(op.callee, a_.here());
      } else {
        a_.mov(rax, Term::Symbol(static_cast<SymbolId>(op.bits)).bits());
        Transfer(op, stubs_.fire);
      }
    }
    if (op.result == kNoValue) return;
    registers_.Define(op.result, rax);
    registers_.Restore(op.live, op.result);
  }

  void Transfer(const Op& op, Code target) {
    op.result == kNoValue ? a_.JumpTo(target) : a_.CallTo(target);
  }

  // Like a thunk, a closure is entered by a call of the place's own.
  void Apply(const Op& op) {
    const size_t count = op.operands.size() - 1;
    const Label other = a_.newLabel(), done = a_.newLabel();
    registers_.Load(rax, op.operands.back());
    registers_.PassArguments(std::span(op.operands).first(count));
    a_.UnlessTagged(rax, Term::kValueTag, other);
    a_.cmp(byte_ptr(rax, -4), KindByte(Kind::kClosure));
    a_.jne(other);
    a_.mov(ecx, dword_ptr(rax, 2 - 4));
    a_.shl(ecx, 6);
    if (op.result == kNoValue) {
      a_.jmp(SiteEntry(count));
    } else {
      a_.CallVia(SiteEntry(count));
    }
    a_.bind(done);
    slow_paths_.emplace_back([=, this, &op] {
      a_.bind(other);
      Transfer(op, stubs_.apply[count]);
      if (op.result != kNoValue) a_.jmp(done);
    });
  }

  Unit& unit_;
  const Stubs& stubs_;
  Function& function_;
  const Procedure& procedure_;
  Assembler a_;
  Registers registers_;
  Code entry_ = nullptr;
  std::vector<Label> labels_;
  std::vector<std::function<void()>> slow_paths_;
  std::vector<std::pair<Function*, Code>> placeholders_;
  std::vector<std::pair<Function*, Code>> calls_;
};

}  // namespace

void Emit(Unit& unit, Function& function, const Procedure& procedure) {
  Emitter(unit, function, procedure).Run();
}

}  // namespace lnf::fuse
