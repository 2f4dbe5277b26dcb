#include "reducer/fuse/assembler.h"

#include "reducer/fuse/expr.h"

namespace lnf::fuse {

using namespace asmjit::x86;  // NOLINT(google-build-using-namespace): the registers

Assembler::Assembler(Code base) : base_(base) {
  if (holder_.init(asmjit::Environment(asmjit::Arch::kX64)) != asmjit::kErrorOk ||
      holder_.attach(this) != asmjit::kErrorOk) {
    throw OutOfMemory("the system has no memory for native code");
  }
  setErrorHandler(this);
}

Assembler::~Assembler() { holder_.detach(this); }

void Assembler::handleError(asmjit::Error error, const char* /*message*/,
                            asmjit::BaseEmitter* /*origin*/) {
  if (error == asmjit::kErrorOutOfMemory)
    throw OutOfMemory("the system has no memory for native code");
  throw TooComplex();
}

std::vector<uint8_t> Assembler::Finish() { return {bufferData(), bufferData() + offset()}; }

void Assembler::Displacement(uint8_t opcode, Code target) {
  db(opcode);
  embedInt32(static_cast<int32_t>(target - (here() + sizeof(int32_t))));
}

void Assembler::JumpTo(Code target) { Displacement(0xe9, target); }

void Assembler::CallTo(Code target) {
  if (offset() % 2 == 0) nop();
  Displacement(0xe8, target);
}

void Assembler::CallVia(const asmjit::Operand& target) {
  const size_t start = offset();
  emit(Inst::kIdCall, target);
  if (offset() % 2 == 0) return;
  setOffset(start);
  nop();
  emit(Inst::kIdCall, target);
}

void Assembler::UnlessTagged(const Gp& word, uint64_t tag, const asmjit::Label& otherwise) {
  lea(ecx, ptr(word, -static_cast<int32_t>(tag)));
  test(cl, Term::kTagMask);
  jnz(otherwise);
}

void Assembler::LoadThunk() {
  mov(ecx, dword_ptr(rax, 2));
  shl(ecx, 6);
  mov(rdx, qword_ptr(rax, 8));
}

Code Assembler::EnterThunk() {
  push(rax);
  LoadThunk();
  mov(rbx, InContext(offsetof(Context, blackhole)));
  mov(qword_ptr(rax), rbx);
  CallVia(SiteEntry(0));
  return here();
}

void Assembler::Update(const Gp& node, const Gp& value, const Gp& scratch) {
  const asmjit::Label young = newLabel();
  mov(qword_ptr(node, 8), value);
  mov(qword_ptr(node), KindByte(Kind::kIndirection));
  mov(scratch, node);
  sub(scratch, InContext(offsetof(Context, nursery.young_start)));
  cmp(scratch, InContext(offsetof(Context, nursery.young_bytes)));
  short_().jb(young);
  mov(scratch, InContext(offsetof(Context, nursery.updated)));
  shl(scratch, 8);
  or_(qword_ptr(node), scratch);
  mov(InContext(offsetof(Context, nursery.updated)), node);
  bind(young);
}

}  // namespace lnf::fuse
