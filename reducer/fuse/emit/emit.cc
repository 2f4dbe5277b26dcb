// Control, calls and allocation.
#include "reducer/fuse/emit/emit.h"

#include <algorithm>
#include <functional>
#include <utility>

#include "reducer/fuse/emit/layout.h"
#include "reducer/fuse/emit/registers.h"
#include "reducer/fuse/emit/values.h"

namespace lnf::fuse {
namespace {

using enum Condition;

class ProcedureWriter {
 public:
  ProcedureWriter(Assembler& a, Unit& unit, Function& function, const Procedure& procedure)
      : a_(a),
        unit_(unit),
        stubs_(unit.space().stubs()),
        function_(function),
        procedure_(procedure),
        registers_(a, procedure) {}

  void Write() {
    for (const Block& block : procedure_.blocks) {
      for (const Op& op : block.ops) {
        if (op.callee != nullptr && op.callee != &function_ && AddressOf(*op.callee) == nullptr)
          Placeholder(*op.callee);
      }
    }
    a_.Align(32);
    entry_ = a_.here();
    LoadCaptures();
    for (const Run& run : LayOut(procedure_, function_)) {
      EmitRun(run);
    }
    Flush();
    a_.Align(32);
    unit_.Install(function_, a_.bytes(), entry_);
    for (const auto& [callee, code] : placeholders_) callee->code = code;
    for (const auto& [callee, caller] : calls_) callee->callers.push_back(caller);
  }

 private:
  void Flush() {
    for (const auto& path : std::exchange(slow_paths_, {})) path();
  }

  Label LabelOf(const Op& first) {
    Label& label = labels_[&first];
    return label ? label : label = a_.NewLabel();
  }

  void EmitRun(const Run& run) {
    a_.Bind(LabelOf(run.ops.front()));
    for (const Op& op : run.ops.first(run.ops.size() - 1)) Emit(op);
    if (const Op& last = run.ops.back(); last.EndsBlock()) {
      Emit(last);
    } else {
      EmitComparison(a_, registers_, last, true, LabelOf((&last)[1]));
    }
  }

  Code AddressOf(const Function& callee) const {
    if (&callee == &function_) return entry_;
    const auto found =
        std::ranges::find(placeholders_, &callee, &std::pair<Function*, Code>::first);
    return found != placeholders_.end() ? found->second : callee.code;
  }
  Label Otherwise(const Op& op) {
    return op.otherwise == nullptr ? Label() : LabelOf(op.otherwise->ops.front());
  }
  // After a call.
  void NoteFrame(size_t words) {
    if (unit_.heap().verifies()) unit_.space().frame_sizes()[a_.here()] = words;
  }

  // Stands in for a callee until that is hot enough to compile.
  void Placeholder(Function& callee) {
    Exit exit{.function = &callee, .shape = callee.shape, .cause = Exit::Cause::kNotCompiled};
    const size_t count = callee.types.size() - std::ranges::count(callee.types, Type::kFloat);
    uint64_t words = 0, reals = 0;
    for (const Type type : callee.types) {
      using Place = Exit::Source::Place;
      exit.sources.push_back(type == Type::kFloat
                                 ? Exit::Source{Place::kReal, reals++}
                                 : Exit::Source{Place::kWord, WordLocation(words++, count)});
    }
    placeholders_.emplace_back(&callee, a_.here());
    Leave(std::move(exit));
  }

  void Leave(Exit exit) {
    unit_.SiteOf(*exit.shape);
    a_.Move(kA, std::bit_cast<uint64_t>(&unit_.NewExit(std::move(exit))));
    a_.JumpTo(stubs_.side_exit);
  }

  void LoadCaptures() {
    const bool thunk = function_.self == Function::Self::kThunk;
    NodeAt node = thunk                                             ? NodeAt{kA}
                  : function_.self == Function::Self::kConstruction ? ConstructionAt(kA)
                                                                    : ValueAt(kA);
    if (function_.self == Function::Self::kPacked)
      a_.Move(kA, std::exchange(node, ConstructionAt(kA))[0]);
    const std::vector<Value>& live = procedure_.blocks.front().live;
    for (size_t i = 0; i < procedure_.captures.size(); ++i) {
      const Value capture = procedure_.captures[i];
      if (!std::ranges::binary_search(live, capture)) continue;
      registers_.locations().Place(capture, live);
      registers_.Define(capture, thunk && i == 0 ? Operand(WordRegister(0)) : node[i]);
    }
  }

  void Emit(const Op& op) {
    if (op.result != kNoValue) {
      registers_.locations().Place(op.result, op.live,
                                   op.operands.empty() ? kNoValue : op.operands.front());
    }
    switch (op.code) {
      case Op::Code::kTest:
        return EmitTest(a_, registers_, op, Otherwise(op));
      case Op::Code::kCompute:
      case Op::Code::kRoot:
      case Op::Code::kRound:
        return EmitCompute(a_, registers_, op, Otherwise(op));
      case Op::Code::kField:
        return registers_.Define(op.result,
                                 ConstructionAt(registers_.Word(op.operands[0], kA))[op.bits]);
      case Op::Code::kUnbox:
        a_.LoadReal(kRealA, ValueAt(registers_.Word(op.operands[0], kA))[0]);
        return registers_.Define(op.result, kRealA);
      case Op::Code::kConvert:
        a_.Compute(Arithmetic::kShiftRightSigned, kA, registers_.Word(op.operands[0], kA), 1);
        a_.RealFromInteger(kRealA, kA);
        return registers_.Define(op.result, kRealA);
      case Op::Code::kKey:
        return EmitKey(a_, registers_, op);
      case Op::Code::kPeek:
        return Peek(op);
      case Op::Code::kForce:
        return op.result == kNoValue ? TailForce(op) : Force(op);
      case Op::Code::kAllocate:
        return Allocate(op);
      case Op::Code::kCheck:
        return Check(op);
      case Op::Code::kFireReal:
        return FireReal(op);
      case Op::Code::kCall:
      case Op::Code::kApply:
      case Op::Code::kFire:
        return Call(op);
      case Op::Code::kReturn:
        registers_.Load(kA, op.operands[0]);
        return a_.Return();
      case Op::Code::kExit: {
        Exit exit{.function = &function_, .shape = op.shape, .cause = op.cause};
        for (const Value value : op.operands) exit.sources.push_back(registers_.SourceOf(value));
        return Leave(std::move(exit));
      }
    }
  }

  // Gives the register that holds `to` as well.
  Register LookThrough(Value to, Value from) {
    const Register word = registers_.Target(to, kA);
    const Label done = a_.NearLabel();
    registers_.Load(word, from);
    a_.Branch(kAnyBit, word, Term::kTagMask, done);
    a_.MoveIf(kEqual, NodeAt{word}.kind(), KindByte(Kind::kIndirection), word, NodeAt{word}[0]);
    a_.Bind(done);
    registers_.Define(to, word);
    return word;
  }

  void Peek(const Op& op) {
    const Register word = LookThrough(op.result, op.operands[0]);
    if (op.bits == 0) return;
    const Label unreduced = a_.NewLabel(), done = a_.NewLabel();
    IfUnreduced(a_, word, unreduced);
    a_.Bind(done);
    slow_paths_.emplace_back([=, this, &op] {
      const Label due = a_.NearLabel();
      const auto countdown = std::bit_cast<uintptr_t>(&unit_.NewCountdown());
      a_.Bind(unreduced);
      a_.Move(kB, countdown);
      a_.Move(kA, At(kB, 0));
      a_.DecrementAndBranchIfNegative(kA, due);
      a_.Store(At(kB, 0), kA);
      a_.Jump(done);
      a_.Bind(due);
      const size_t saved = registers_.Save(op.live);
      registers_.Load(kA, op.result);
      a_.Move(kB, countdown);
      a_.CallTo(stubs_.settle);
      NoteFrame(saved);
      registers_.Restore(op.live);
      LookThrough(op.result, op.result);
      a_.Jump(done);
    });
  }

  void TailForce(const Op& op) {
    const Label unreduced = a_.NearLabel();
    registers_.Load(kA, op.operands[0]);
    IfUnreduced(a_, kA, unreduced);
    a_.Return();
    a_.Bind(unreduced);
    a_.JumpTo(stubs_.force);
  }

  // Each place enters thunks by a call of its own, which the processor predicts better.
  void Force(const Op& op) {
    const Register word = registers_.Target(op.result, kA);
    const Label again = a_.NewLabel(), unreduced = a_.NewLabel(), done = a_.NewLabel();
    registers_.Load(word, op.operands[0]);
    a_.Bind(again);
    IfUnreduced(a_, word, unreduced);
    a_.Bind(done);
    registers_.Define(op.result, word);
    slow_paths_.emplace_back([=, this, &op] {
      const Label work = a_.NearLabel(), other = a_.NewLabel(), reduced = a_.NewLabel();
      a_.Bind(unreduced);
      a_.Branch(kNotEqual, NodeAt{word}.kind(), KindByte(Kind::kIndirection), work);
      a_.Move(word, NodeAt{word}[0]);
      a_.Jump(again);
      a_.Bind(work);
      a_.Move(kA, word);
      const size_t saved = registers_.Save(op.live, op.result);
      a_.Branch(kNotEqual, NodeAt{kA}.kind(), KindByte(Kind::kThunk), other);
      a_.Branch(kBelow, kStack, kStackLimit, other);
      a_.Move(kB, NodeAt{kA}.id());
      a_.Move(WordRegister(0), NodeAt{kA}[0]);
      Blackhole(a_, kA);
      a_.CallVia(SiteEntry(0));
      NoteFrame(saved + 1);
      a_.Pop(kB);
      Update(a_, kB, kA, WordRegister(0));
      a_.Bind(reduced);
      a_.Move(word, kA);
      registers_.Restore(op.live, op.result);
      a_.Jump(done);
      a_.Bind(other);
      a_.CallTo(stubs_.force);
      NoteFrame(saved);
      a_.Jump(reduced);
    });
  }

  // A label at which the engine gets control, with `live` on the stack, before the code goes on at
  // `back`.
  Label Checkpoint(std::vector<Value> live, Label back) {
    const Label label = a_.NewLabel();
    slow_paths_.emplace_back([=, this, live = std::move(live)] {
      a_.Bind(label);
      const size_t saved = registers_.Save(live);
      a_.CallTo(stubs_.checkpoint);
      NoteFrame(saved);
      registers_.Restore(live);
      a_.Jump(back);
    });
    return label;
  }

  void Check(const Op& op) {
    const Label back = a_.NewLabel();
    const Label checkpoint = Checkpoint(op.live, back);
    a_.DecrementAndBranchIfNegative(kFuel, checkpoint);
    if (op.bits != 0) a_.Branch(kBelow, kStack, kStackLimit, checkpoint);
    a_.Bind(back);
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

    const Label back = a_.NewLabel();
    a_.Branch(kAbove, kNext, kNurseryLimit, Checkpoint(std::move(before), back));
    a_.Bind(back);
    int32_t offset = 0;
    const auto next = [&offset] { return At(kNext, std::exchange(offset, offset + 8)); };
    for (const Object& object : op.objects) {
      a_.Store(next(), object.header);
      for (const Value field : object.fields) {
        if (const auto found = find(field); found != addresses.end()) {
          a_.LoadAddress(kA, At(kNext, found->second));
          a_.Store(next(), kA);
        } else {
          registers_.Store(next(), field);
        }
      }
    }
    for (const auto& [value, address] : addresses) {
      if (!std::ranges::binary_search(op.live, value)) continue;
      registers_.locations().Place(value, op.live);
      a_.LoadAddress(registers_.Target(value, kA), At(kNext, address));
      registers_.Define(value, registers_.Target(value, kA));
    }
    a_.Compute(Arithmetic::kAdd, kNext, kNext, size);
  }

  // Nothing is collected meanwhile, and the host leaves the Context alone: what it may overwrite
  // waits in the slots of its own location.
  void FireReal(const Op& op) {
    std::vector<Value> kept;
    std::ranges::set_union(op.live, op.otherwise->live, std::back_inserter(kept));
    std::erase(kept, op.result);
    const auto each_register = [&](auto on_word, auto on_real) {
      for (const Value value : kept) {
        const size_t at = registers_.locations()[value];
        if (registers_.info(value).IsReal()) {
          if (at < kRealRegisters) on_real(at);
        } else if (at < kWordRegisters && WordRegister(at) >= native::General(native::kPreserved)) {
          on_word(at);
        }
      }
    };
    each_register([&](size_t at) { a_.Store(WordSlot(at), WordRegister(at)); },
                  [&](size_t at) { a_.StoreReal(RealSlot(at), native::GeneralReal(at)); });
    // Adding zero turns a negative zero positive.
    a_.RealFromBits(kRealA, 0);
    a_.ComputeReal(Operation::kAdd, kRealA, kRealA, registers_.Real(op.operands[0], kRealB));
    a_.Store(InContext(offsetof(Context, sp)), kStack);
    a_.RestoreHostStack(kHostStack);
    a_.CallHost(std::bit_cast<uintptr_t>(FunctorOf(op).real), {});
    a_.Move(kStack, InContext(offsetof(Context, sp)));
    each_register([&](size_t at) { a_.Move(WordRegister(at), WordSlot(at)); },
                  [&](size_t at) { a_.LoadReal(native::GeneralReal(at), RealSlot(at)); });
    a_.BranchUnlessFinite(kRealA, Otherwise(op));
    registers_.Define(op.result, kRealA);
  }

  const Functor& FunctorOf(const Op& op) const {
    return *unit_.heap().symbols()[static_cast<SymbolId>(op.bits)].functor;
  }

  void Call(const Op& op) {
    const size_t saved = registers_.Save(op.live, op.result);
    if (op.code == Op::Code::kApply) {
      Apply(op, saved);
    } else {
      registers_.PassArguments(op.operands);
      Transfer(op, op.callee != nullptr ? AddressOf(*op.callee) : PrepareToFire(op), saved);
      if (op.callee != nullptr) calls_.emplace_back(op.callee, a_.here());
    }
    if (op.result == kNoValue) return;
    registers_.Define(op.result, kA);
    registers_.Restore(op.live, op.result);
  }

  // Gives the stub to go to.
  Code PrepareToFire(const Op& op) {
    if (op.bits == known::kEqual) return stubs_.equal;
    if (op.bits == known::kBefore) return stubs_.before;
    a_.Move(kA, Term::Symbol(static_cast<SymbolId>(op.bits)).bits());
    if (!op.needs_met || FunctorOf(op).direct == nullptr) return stubs_.fire;
    a_.Move(kB, std::bit_cast<uintptr_t>(FunctorOf(op).direct));
    return stubs_.fire_directly;
  }

  void Transfer(const Op& op, Code target, size_t saved) {
    if (op.result == kNoValue) return a_.JumpTo(target);
    a_.CallTo(target);
    NoteFrame(saved);
  }

  // Like a thunk, a closure is entered by a call of the place's own.
  void Apply(const Op& op, size_t saved) {
    const size_t count = op.operands.size() - 1;
    const Label other = a_.NewLabel(), done = a_.NewLabel();
    registers_.Load(kA, op.operands.back());
    registers_.PassArguments(std::span(op.operands).first(count));
    UnlessTagged(a_, kA, Term::kValueTag, other);
    a_.Branch(kNotEqual, ValueAt(kA).kind(), KindByte(Kind::kClosure), other);
    a_.Move(kB, ValueAt(kA).id());
    if (op.result == kNoValue) {
      a_.JumpVia(SiteEntry(count));
    } else {
      a_.CallVia(SiteEntry(count));
      NoteFrame(saved);
    }
    a_.Bind(done);
    slow_paths_.emplace_back([=, this, &op] {
      a_.Bind(other);
      Transfer(op, stubs_.apply[count], saved);
      if (op.result != kNoValue) a_.Jump(done);
    });
  }

  Assembler& a_;
  Unit& unit_;
  const Stubs& stubs_;
  Function& function_;
  const Procedure& procedure_;
  Registers registers_;
  Code entry_ = nullptr;
  HashMap<const Op*, Label> labels_;
  std::vector<std::function<void()>> slow_paths_;
  std::vector<std::pair<Function*, Code>> placeholders_;
  std::vector<std::pair<Function*, Code>> calls_;
};

}  // namespace

void Emit(Unit& unit, Function& function, const Procedure& procedure) {
  try {
    ProcedureWriter(*native::NewAssembler(unit.next_code()), unit, function, procedure).Write();
  } catch (const native::CannotAssemble&) {
    throw TooComplex();
  }
}

}  // namespace lnf::fuse
