// AsmJit's assembler, with the conventions of context.h.
#pragma once

#include <asmjit/x86.h>

#include <cstddef>
#include <vector>

#include "reducer/fuse/context.h"

namespace lnf::fuse {

namespace x86 = asmjit::x86;

inline constexpr x86::Gp kContext = x86::r15, kNext = x86::r14, kFuel = x86::r13;
inline constexpr std::array<x86::Gp, kWordRegisters> kWords = {
    x86::rbx, x86::rbp, x86::rsi, x86::rdi, x86::r8, x86::r9, x86::r10, x86::r11, x86::r12};

inline x86::Xmm RealRegister(size_t location) {
  return x86::xmm(static_cast<uint32_t>(location + 2));
}
inline x86::Mem InContext(size_t offset) {
  return x86::qword_ptr(kContext, static_cast<int32_t>(offset));
}
inline x86::Mem WordSlot(size_t location) {
  return InContext(offsetof(Context, words) + 8 * location);
}
inline x86::Mem RealSlot(size_t location) {
  return InContext(offsetof(Context, reals) + 8 * location);
}
// Entry `index` of the site whose number, times the size of a site, is in rcx.
inline x86::Mem SiteEntry(size_t index) {
  return x86::qword_ptr(kContext, x86::rcx, 0,
                        static_cast<int32_t>(offsetof(Context, sites) + 8 * index));
}
inline int KindByte(Kind kind) { return static_cast<int>(kind); }

class Assembler : public x86::Assembler, private asmjit::ErrorHandler {
 public:
  // The code will lie at `base`, which is even.
  explicit Assembler(Code base);
  ~Assembler() override;

  Code here() const { return base_ + offset(); }
  std::vector<uint8_t> Finish();

  // Both end in a 32-bit displacement, which can be patched.
  void JumpTo(Code target);
  void CallTo(Code target);
  // Like CallTo, it leaves an even return address.
  void CallVia(const asmjit::Operand& target);

  // Uses ecx.
  void UnlessTagged(const x86::Gp& word, uint64_t tag, const asmjit::Label& otherwise);
  // From the thunk in rax: its site to rcx, its first capture to rdx.
  void LoadThunk();
  // Makes the thunk in rax a blackhole, and calls its code. Returns the return address.
  Code EnterThunk();
  // Overwrites `node` with an indirection to `value`. Uses `scratch`.
  void Update(const x86::Gp& node, const x86::Gp& value, const x86::Gp& scratch);

 private:
  void handleError(asmjit::Error error, const char* message, asmjit::BaseEmitter* origin) override;
  void Displacement(uint8_t opcode, Code target);

  Code base_;
  asmjit::CodeHolder holder_;
};

}  // namespace lnf::fuse
