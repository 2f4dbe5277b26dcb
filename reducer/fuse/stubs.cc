// The routines that all native code shares: the ways in and out, and calls of unknown things.

#include "reducer/fuse/assembler.h"
#include "reducer/fuse/code_space.h"

namespace lnf::fuse {
namespace {

using namespace asmjit::x86;  // NOLINT(google-build-using-namespace): the registers
using asmjit::Label;

constexpr std::array<Gp, 6> kHostRegisters = {rbx, rbp, r12, r13, r14, r15};

class StubWriter {
 public:
  StubWriter(Code base, Stubs& stubs) : a_(base), stubs_(stubs) {}

  std::vector<uint8_t> Write() {
    Enter();
    Leaving();
    Force();
    Fire();
    for (size_t count = 1; count <= kMaxApplied; ++count) Apply(count);
    return a_.Finish();
  }

 private:
  Code Begin() {
    a_.align(asmjit::AlignMode::kCode, 16);
    return a_.here();
  }
  void SetReason(Reason reason) {
    a_.mov(dword_ptr(kContext, offsetof(Context, reason)), static_cast<uint32_t>(reason));
  }
  void SaveWords() {
    for (size_t i = 0; i < kWordRegisters; ++i) a_.mov(WordSlot(i), kWords[i]);
  }
  void ToHost() {
    a_.mov(InContext(offsetof(Context, payload)), rax);
    a_.mov(InContext(offsetof(Context, sp)), rsp);
    a_.mov(InContext(offsetof(Context, nursery.next)), kNext);
    a_.mov(InContext(offsetof(Context, fuel)), kFuel);
    a_.mov(rsp, InContext(offsetof(Context, host_sp)));
  }
  void FromHost() {
    a_.mov(rsp, InContext(offsetof(Context, sp)));
    a_.mov(kNext, InContext(offsetof(Context, nursery.next)));
    a_.mov(kFuel, InContext(offsetof(Context, fuel)));
  }
  void Leave(Reason reason) {
    SetReason(reason);
    a_.jmp(leave_);
  }

  void Enter() {
    stubs_.enter = std::bit_cast<decltype(stubs_.enter)>(std::bit_cast<uintptr_t>(Begin()));
    for (const Gp& host : kHostRegisters) a_.push(host);
    a_.push(rax);  // aligns the host's stack for calls
    a_.mov(kContext, rdi);
    a_.mov(rcx, rsi);
    a_.mov(InContext(offsetof(Context, host_sp)), rsp);
    a_.test(dl, dl);
    FromHost();
    for (size_t i = 0; i < kWordRegisters; ++i) a_.mov(kWords[i], WordSlot(i));
    a_.mov(rax, InContext(offsetof(Context, payload)));
    a_.mov(rdx, InContext(offsetof(Context, first_capture)));
    const Label call = a_.newLabel();
    a_.jz(call);
    a_.jmp(rcx);
    a_.bind(call);
    a_.CallVia(rcx);
    stubs_.exit = a_.here();
    SetReason(Reason::kReturn);
    a_.bind(leave_);
    ToHost();
    a_.bind(left_);
    a_.pop(rax);
    for (size_t i = kHostRegisters.size(); i-- > 0;) a_.pop(kHostRegisters[i]);
    stubs_.resume = a_.here();
    a_.ret();
  }

  void Leaving() {
    stubs_.reduce = Begin();
    a_.bind(reduce_);
    const Label plainly = a_.newLabel();
    a_.cmp(byte_ptr(rax), KindByte(Kind::kConstant));
    a_.jne(plainly);
    a_.mov(ecx, dword_ptr(rax, 2));
    a_.mov(rcx, qword_ptr(kContext, rcx, 3, offsetof(Context, values)));
    a_.test(rcx, rcx);
    a_.jz(plainly);
    a_.mov(rax, qword_ptr(rcx));
    a_.ret();
    a_.bind(plainly);
    Leave(Reason::kReduce);
    stubs_.checkpoint = Begin();
    Leave(Reason::kCheckpoint);
    stubs_.without_code.entries[0] = Begin();
    a_.mov(dword_ptr(kContext, offsetof(Context, detail)), ecx);
    a_.mov(InContext(offsetof(Context, first_capture)), rdx);
    Leave(Reason::kThunk);
    stubs_.side_exit = Begin();
    SaveWords();
    for (size_t i = 0; i < kRealRegisters; ++i) a_.movsd(RealSlot(i), RealRegister(i));
    Leave(Reason::kExit);
  }

  void Force() {
    const Label force = a_.newLabel();
    const Label again = a_.newLabel();
    const Label thunk = a_.newLabel();
    Begin();
    a_.bind(force);
    stubs_.updates = a_.EnterThunk();
    a_.pop(rcx);
    a_.Update(rcx, rax, rdx);
    a_.ret();

    // A thunk in tail position shares the frame on top, so that a loop takes no stack.
    stubs_.tail_force = Begin();
    a_.bind(again);
    a_.cmp(byte_ptr(rax), KindByte(Kind::kThunk));
    a_.je(thunk);
    a_.cmp(byte_ptr(rax), KindByte(Kind::kIndirection));
    a_.jne(reduce_);
    a_.mov(rax, qword_ptr(rax, 8));
    a_.test(al, Term::kTagMask);
    a_.jz(again);
    a_.ret();
    a_.bind(thunk);
    a_.cmp(rsp, InContext(offsetof(Context, stack_limit)));
    a_.jb(reduce_);
    a_.mov(rcx, std::bit_cast<uint64_t>(stubs_.updates));
    a_.cmp(qword_ptr(rsp), rcx);
    a_.jne(force);
    a_.LoadThunk();
    a_.mov(rbx, qword_ptr(rsp, 8));
    a_.Update(rax, rbx, rbp);
    a_.jmp(SiteEntry(0));
  }

  void Fire() {
    stubs_.fire = Begin();
    SaveWords();
    ToHost();
    a_.mov(rdi, kContext);
    a_.call(InContext(offsetof(Context, fire)));
    a_.test(rax, rax);
    a_.jz(left_);
    FromHost();
    a_.ret();
  }

  void Apply(size_t count) {
    const Label other = a_.newLabel();
    const Label named = a_.newLabel();
    const Label without_code = a_.newLabel();
    stubs_.apply[count] = Begin();
    a_.UnlessTagged(rax, Term::kValueTag, other);
    a_.mov(ecx, dword_ptr(rax, 2 - 4));
    a_.movzx(edx, byte_ptr(rax, -4));
    a_.and_(edx, Node::kKindMask);
    a_.cmp(edx, KindByte(Kind::kPartial));
    a_.jne(without_code);
    a_.and_(ecx, Node::kMaxId);
    a_.movzx(edx, byte_ptr(rax, 1 - 4));
    a_.bind(named);
    a_.mov(ecx, dword_ptr(kContext, rcx, 2, offsetof(Context, first_site)));
    a_.test(ecx, ecx);
    a_.jz(without_code);
    a_.add(ecx, edx);
    a_.shl(ecx, 6);
    a_.jmp(SiteEntry(count));

    a_.bind(other);
    a_.mov(ecx, eax);
    a_.shr(ecx, 8);
    a_.xor_(edx, edx);
    a_.cmp(al, Term::kSymbolTag);
    a_.je(named);
    a_.UnlessTagged(rax, Term::kConstructionTag, without_code);
    a_.mov(ecx, dword_ptr(rax));  // the id, as the tag is 2
    a_.movzx(edx, byte_ptr(rax, 1 - 2));
    a_.cmp(ecx, Node::kMaxId);
    a_.ja(without_code);
    a_.cmp(edx, kConstructorSites);
    a_.jb(named);
    a_.bind(without_code);
    stubs_.without_code.entries[count] = a_.here();
    SaveWords();
    a_.mov(dword_ptr(kContext, offsetof(Context, detail)), count);
    Leave(Reason::kApply);
  }

  Assembler a_;
  Stubs& stubs_;
  Label leave_ = a_.newLabel();
  Label left_ = a_.newLabel();
  Label reduce_ = a_.newLabel();
};

}  // namespace

std::vector<uint8_t> AssembleStubs(Code base, Stubs& stubs) {
  return StubWriter(base, stubs).Write();
}

}  // namespace lnf::fuse
