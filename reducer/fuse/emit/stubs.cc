// The routines that all native code shares: the ways in and out, and calls of unknown things.

#include "reducer/fuse/emit/conventions.h"

namespace lnf::fuse {
namespace {

using enum Condition;

// No unknown function gets arguments in these.
constexpr Register kX = WordRegister(kMaxApplied), kY = WordRegister(kMaxApplied + 1);

// The ids of the combinators are those from S on.
constexpr SymbolId kCombinators = known::kCPrime - known::kS + 1;
static_assert(!known::IsCombinator(known::kS - 1) && known::IsCombinator(known::kCPrime) &&
              !known::IsCombinator(known::kCPrime + 1));

class StubWriter {
 public:
  StubWriter(Assembler& a, CodeSpace& space, const HostFunctions& host)
      : a_(a), space_(space), stubs_(space.stubs()), host_(host) {
    for (Label& label : apply_any_) label = a_.NewLabel();
  }

  void Write() {
    Enter();
    Leaving();
    Force();
    HostCalls();
    for (size_t count = 1; count <= kMaxApplied; ++count) Apply(count);
  }

 private:
  Code Begin() {
    a_.Align(32);
    return a_.here();
  }
  // After a call: that many words lie below its return address.
  Code NoteFrame(size_t words) {
    space_.frame_sizes()[a_.here()] = words;
    return a_.here();
  }
  void SaveWords(size_t count = kWordRegisters) {
    for (size_t i = 0; i < count; ++i) a_.Store(WordSlot(i), WordRegister(i));
  }
  void ToHost() {
    a_.Store(InContext(offsetof(Context, payload)), kA);
    a_.Store(InContext(offsetof(Context, sp)), kStack);
    a_.Store(InContext(offsetof(Context, nursery.next)), kNext);
    a_.Store(InContext(offsetof(Context, fuel)), kFuel);
    a_.RestoreHostStack(kHostStack);
  }
  void FromHost() {
    a_.Move(kStack, InContext(offsetof(Context, sp)));
    a_.Move(kNext, InContext(offsetof(Context, nursery.next)));
    a_.Move(kFuel, InContext(offsetof(Context, fuel)));
  }
  void SetReason(Reason reason) {
    a_.Store(At(kContext, offsetof(Context, reason), 4), static_cast<uint32_t>(reason));
  }
  void Leave(Reason reason) {
    SetReason(reason);
    a_.Jump(leave_);
  }

  void Enter() {
    stubs_.enter = std::bit_cast<decltype(stubs_.enter)>(std::bit_cast<uintptr_t>(Begin()));
    const Label call = a_.NewLabel();
    a_.EnterFromHost({kContext, kB, kA});
    a_.SwitchStack(kHostStack, InContext(offsetof(Context, sp)));
    FromHost();
    for (size_t i = 0; i < kWordRegisters; ++i) a_.Move(WordRegister(i), WordSlot(i));
    a_.Branch(kEqual, kA, 0, call);
    a_.Move(kA, InContext(offsetof(Context, payload)));
    a_.JumpVia(kB);
    a_.Bind(call);
    a_.Move(kA, InContext(offsetof(Context, payload)));
    a_.CallVia(kB);
    stubs_.exit = a_.here();
    SetReason(Reason::kReturn);
    a_.Bind(leave_);
    ToHost();
    a_.Bind(left_);
    a_.ReturnToHost();
    stubs_.resume = Begin();
    a_.Return();
    stubs_.call_again = Begin();
    for (size_t i = 0; i < kRealRegisters; ++i) a_.LoadReal(native::GeneralReal(i), RealSlot(i));
    a_.JumpVia(kA);
  }

  void Leaving() {
    stubs_.checkpoint = Begin();
    a_.Move(kA, lnf::kNil.bits());
    a_.Bind(checkpoint_);
    Leave(Reason::kCheckpoint);
    stubs_.without_code[0] = Begin();
    SaveWords(1);
    a_.Store(InContext(offsetof(Context, detail)), kB);
    Leave(Reason::kThunk);
    stubs_.settle = Begin();
    a_.Store(InContext(offsetof(Context, detail)), kB);
    Leave(Reason::kSettle);
    stubs_.side_exit = Begin();
    SaveWords();
    for (size_t i = 0; i < kRealRegisters; ++i) a_.StoreReal(RealSlot(i), native::GeneralReal(i));
    Leave(Reason::kExit);
  }

  // Leaves in kB the address of the entry of the symbol whose id is there.
  void FindSymbol(Label unknown) {
    static_assert(sizeof(SymbolEntry) == 16);
    a_.Branch(kAboveOrEqual, kB, InContext(offsetof(Context, symbol_count)), unknown);
    a_.Compute(Arithmetic::kShiftLeft, kB, kB, 4);
    a_.Compute(Arithmetic::kAdd, kB, kB, InContext(offsetof(Context, symbols)));
  }

  // Goes to kX with the node in kY as a blackhole. A node in tail position shares the frame on
  // top, so that a loop takes no stack.
  void Updating() {
    const Label fresh = a_.NewLabel();
    Begin();
    a_.Bind(fresh);
    Blackhole(a_, kY);
    a_.CallVia(kX);
    stubs_.updates = NoteFrame(1);
    a_.Pop(kB);
    Update(a_, kB, kA, kX);
    a_.Return();

    a_.Bind(updating_);
    a_.Branch(kNotEqual, At(kStack, 0), std::bit_cast<uintptr_t>(stubs_.updates), fresh);
    a_.Push(kX), a_.Push(kB);
    a_.Move(kX, At(kStack, 24));
    Update(a_, kY, kX, kB);
    a_.Pop(kB), a_.Pop(kX);
    a_.JumpVia(kX);
  }

  void Force() {
    const Label thunk = a_.NewLabel(), call = a_.NewLabel(), other = a_.NewLabel(),
                plainly = a_.NewLabel();
    const NodeAt node{kA};
    Updating();
    stubs_.force = Begin();
    a_.Bind(force_);
    a_.Branch(kEqual, node.kind(), KindByte(Kind::kThunk), thunk);
    a_.Branch(kNotEqual, node.kind(), KindByte(Kind::kIndirection), other);
    a_.Move(kA, node[0]);
    IfUnreduced(a_, kA, force_);
    a_.Return();

    a_.Bind(thunk);
    a_.Branch(kBelow, kStack, kStackLimit, checkpoint_);
    a_.Move(kB, node.id());
    a_.Move(WordRegister(0), node[0]);
    a_.Move(kX, SiteEntry(0));
    a_.Move(kY, kA);
    a_.Jump(updating_);

    // A call that stands in the source has a flag. It is reduced once, and is left to the engine.
    a_.Bind(other);
    a_.Branch(kEqual, node.kind(), KindByte(Kind::kCall), call);
    a_.Branch(kNotEqual, node.kind(), KindByte(Kind::kConstant), plainly);
    a_.Move(kB, node.id());
    FindSymbol(plainly);
    a_.Move(kB, At(kB, offsetof(SymbolEntry, value)));
    a_.Branch(kEqual, kB, 0, plainly);
    a_.Move(kA, At(kB, 0));
    a_.Return();
    a_.Bind(plainly);
    Leave(Reason::kReduce);

    a_.Bind(call);
    a_.Branch(kBelow, kStack, kStackLimit, checkpoint_);
    a_.DecrementAndBranchIfNegative(kFuel, checkpoint_);
    a_.Move(kY, kA);
    for (size_t count = 1; count <= kMaxApplied; ++count) {
      const Label longer = a_.NewLabel(), skip = a_.NewLabel();
      a_.Branch(kNotEqual, node.shape(), count + 1, longer);
      for (size_t i = 0; i < count; ++i) a_.Move(WordRegister(i), node[i + 1]);
      a_.Move(kA, node[0]);
      a_.Jump(skip);
      const Code applies = a_.here();
      a_.Jump(apply_any_[count]);
      a_.Bind(skip);
      a_.Move(kX, std::bit_cast<uintptr_t>(applies));
      a_.Jump(updating_);
      a_.Bind(longer);
    }
    a_.Jump(plainly);
  }

  template <typename Function>
  void CallEngine(Function* function, std::initializer_list<Operand> arguments) {
    const Label rare = a_.NewLabel();
    ToHost();
    a_.CallHost(std::bit_cast<uintptr_t>(function), arguments);
    a_.Branch(kNotEqual, kB, +Outcome::kGoOn, rare);
    FromHost();
    IfUnreduced(a_, kA, force_);
    a_.Return();
    a_.Bind(rare);
    a_.Branch(kEqual, kB, +Outcome::kLeave, left_);
    a_.Jump(refire_);
  }

  void HostCalls() {
    stubs_.fire = Begin();
    SaveWords();
    CallEngine(host_.fire, {kContext});
    stubs_.fire_directly = Begin();
    CallEngine(host_.fire_directly,
               {kContext, WordRegister(0), WordRegister(1), WordRegister(2), WordRegister(3), kB});

    const Label reduced = a_.NewLabel(), unreduced = a_.NewLabel();
    a_.Bind(refire_);
    FromHost();
    IfUnreduced(a_, kA, unreduced);
    a_.Jump(reduced);
    a_.Bind(unreduced);
    a_.Call(force_);
    stubs_.refires = a_.here();
    a_.Bind(reduced);
    CallEngine(host_.refire, {kContext, kA});

    a_.Bind(gather_);
    CallEngine(host_.gather, {kContext});
  }

  // kA may need reducing, and may be a closure.
  void ApplyAny(size_t count, Label other) {
    const Label reduced = a_.NewLabel(), unreduced = a_.NewLabel();
    a_.Bind(unreduced);
    for (size_t i = 0; i < count; ++i) a_.Push(WordRegister(i));
    a_.Call(force_);
    NoteFrame(count);
    for (size_t i = count; i-- > 0;) a_.Pop(WordRegister(i));
    a_.Jump(reduced);
    a_.Bind(apply_any_[count]);
    IfUnreduced(a_, kA, unreduced);
    a_.Bind(reduced);
    UnlessTagged(a_, kA, Term::kValueTag, other);
    a_.Branch(kNotEqual, ValueAt(kA).kind(), KindByte(Kind::kClosure), other);
    a_.Move(kB, ValueAt(kA).id());
    a_.JumpVia(SiteEntry(count));
  }

  void Apply(size_t count) {
    const Label begin = a_.NewLabel(), not_partial = a_.NewLabel(), named = a_.NewLabel(),
                without_code = a_.NewLabel(), inert = a_.NewLabel();
    ApplyAny(count, begin);
    stubs_.apply[count] = Begin();
    a_.Bind(begin);
    UnlessKind(a_, kA, Kind::kPartial, not_partial);
    a_.Move(kB, ValueAt(kA).id());
    a_.Move(kX, ValueAt(kA).short_size());
    // The engine counts the uses of an anonymous function that has lived long, to make it a
    // closure.
    a_.Compute(Arithmetic::kSubtract, kY, kB, +known::kS);
    a_.Branch(kAboveOrEqual, kY, kCombinators, named);
    a_.Compute(Arithmetic::kSubtract, kY, kA, InContext(offsetof(Context, nursery.young_start)));
    a_.Branch(kAboveOrEqual, kY, InContext(offsetof(Context, nursery.young_bytes)), without_code);
    a_.Bind(named);
    FindSymbol(without_code);
    a_.Move(kB, At(kB, offsetof(SymbolEntry, first_site)));
    a_.Branch(kEqual, kB, 0, without_code);
    a_.Compute(Arithmetic::kAdd, kB, kB, kX);
    a_.JumpVia(SiteEntry(count));

    a_.Bind(not_partial);
    a_.Compute(Arithmetic::kShiftRight, kB, kA, 8);
    a_.Move(kX, 0);
    a_.Branch(kEqual, Narrow(kA, 1), Term::kSymbolTag, named);
    UnlessTagged(a_, kA, Term::kConstructionTag, inert);
    a_.Move(kB, ConstructionAt(kA).id());
    a_.Move(kX, ConstructionAt(kA).short_size());
    a_.Branch(kBelow, kX, kConstructorSites, named);
    a_.Bind(inert);
    SaveWords(count);
    a_.Store(InContext(offsetof(Context, detail)), count);
    a_.Jump(gather_);

    a_.Bind(without_code);
    stubs_.without_code[count] = a_.here();
    SaveWords(count);
    a_.Store(InContext(offsetof(Context, detail)), count);
    Leave(Reason::kApply);
  }

  Assembler& a_;
  CodeSpace& space_;
  Stubs& stubs_;
  const HostFunctions& host_;
  Label leave_ = a_.NewLabel(), left_ = a_.NewLabel(), checkpoint_ = a_.NewLabel();
  Label force_ = a_.NewLabel(), updating_ = a_.NewLabel();
  Label refire_ = a_.NewLabel(), gather_ = a_.NewLabel();
  std::array<Label, kMaxApplied + 1> apply_any_;
};

}  // namespace

void WriteStubs(CodeSpace& space, const HostFunctions& host) {
  const std::unique_ptr<Assembler> a = native::NewAssembler(space.start());
  StubWriter(*a, space, host).Write();
  WriteComparisons(*a, space);
  space.memory().Write(space.start(), a->bytes());
}

}  // namespace lnf::fuse
