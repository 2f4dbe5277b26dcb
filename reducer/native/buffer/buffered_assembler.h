// The part of an assembler that knows no instruction: AsmJit's buffer, labels and errors.
#pragma once

#include <asmjit/core.h>

#include <cassert>
#include <cstddef>
#include <cstdint>
#include <span>

#include "reducer/native/assembler.h"
#include "runtime/out_of_memory.h"

// AsmJit 1.18 renamed its interface.
#if ASMJIT_LIBRARY_VERSION < 0x011200
#define LNF_ASMJIT(before, since) before
#else
#define LNF_ASMJIT(before, since) since
#endif

namespace lnf::native {

// `Encoder` is AsmJit's assembler for the processor.
template <typename Encoder>
class BufferedAssembler : public Assembler, private asmjit::ErrorHandler {
 public:
  Label NewLabel() final { return {a_.LNF_ASMJIT(newLabel, new_label)().id()}; }
  void Bind(Label label) final { a_.bind(asmjit::Label(label.id)); }
  size_t OffsetOf(Label label) const final {
    return holder_.LNF_ASMJIT(labelOffset, label_offset)(label.id);
  }
  Code here() const final { return base_ + a_.offset(); }
  std::span<const uint8_t> bytes() const final {
    return {a_.LNF_ASMJIT(bufferData, buffer_data)(), a_.offset()};
  }

 protected:
  BufferedAssembler(asmjit::Arch processor, Code base) : base_(base) {
    if (holder_.init(asmjit::Environment(processor)) != asmjit::kErrorOk ||
        holder_.attach(&a_) != asmjit::kErrorOk) {
      throw OutOfMemory(kNoMemory);
    }
    a_.LNF_ASMJIT(setErrorHandler, set_error_handler)(this);
  }

  void Embed(uint32_t word) { a_.embed(&word, sizeof word); }
  // Forgets what was assembled from this offset on.
  void Rewind(size_t offset) { a_.LNF_ASMJIT(setOffset, set_offset)(offset); }

 private:
  static constexpr const char* kNoMemory = "the system has no memory for native code";

  void LNF_ASMJIT(handleError, handle_error)(asmjit::Error error, const char* /*message*/,
                                             asmjit::BaseEmitter* /*origin*/) final {
    if (error == asmjit::LNF_ASMJIT(kErrorOutOfMemory, Error::kOutOfMemory))
      throw OutOfMemory(kNoMemory);
    assert(error == asmjit::LNF_ASMJIT(kErrorInvalidDisplacement, Error::kInvalidDisplacement) &&
           "every instruction has an encoding, though a label may be too far");
    throw CannotAssemble();
  }

  Code base_;
  asmjit::CodeHolder holder_;

 protected:
  Encoder a_;  // NOLINT(misc-non-private-member-variables-in-classes): every instruction uses it
};

}  // namespace lnf::native
