// Checks a stack against frame.h, and ends the process at the first invariant that fails.

#include "reducer/engine.h"
#include "reducer/fuse/code_space.h"
#include "runtime/memory/verifier.h"
#include "runtime/verify.h"

namespace lnf {
namespace {

class StackVerifier {
 public:
  StackVerifier(Engine& engine, Terms words, std::vector<Term>& terms)
      : engine_(engine), heap_(engine.heap), words_(words), terms_(terms) {}

  void Run() {
    while (!words_.empty()) {
      if (!engine_.code.Holds(words_.front()) && words_.front().IsMarker()) {
        CheckFrame(Take());
      } else {
        TakeTerms(1);
      }
    }
  }

 private:
  Term Take() {
    Verify(!words_.empty(), "a frame ends before its stack does");
    return std::exchange(words_, words_.subspan(1)).front();
  }
  void TakeTerms(size_t count) {
    for (; count != 0; --count) {
      const Term word = Take();
      Verify(!engine_.code.Holds(word) && !word.IsMarker(),
             "a frame has the size that its opening says");
      HeapVerifier(heap_).CheckTerm(terms_.emplace_back(word));
    }
  }
  void TakeBlackhole() {
    TakeTerms(1);
    Verify(terms_.back().Is(Kind::kBlackhole), "what a frame will overwrite is a blackhole");
  }

  void CheckFrame(Term marker) {
    const Symbol& symbol = heap_.symbols()[SymbolOf(marker)];
    switch (FrameOf(marker)) {
      case Frame::kUpdate:
        return TakeBlackhole();
      case Frame::kArgument:
      case Frame::kCanonical:
      case Frame::kRefire:
        Verify(symbol.functor != nullptr, "the slots in a frame are a functor's");
        return TakeTerms(symbol.arity + symbol.functor->scratch);
      case Frame::kOperand:
        return TakeTerms(symbol.arity);
      case Frame::kMatch:
        // Its definition may have changed, if nothing can resume the process.
        return;
      case Frame::kNative:
        return CheckNativeFrames();
      case Frame::kBottom:
        return Verify(false, "the bottom marker is below the stack");
    }
    Verify(false, "a marker opens a frame");
  }

  void CheckNativeFrames() {
    fuse::CodeSpace& space = *engine_.fuser.space();
    for (Term address = Take(); address != engine_.code.exit; address = Take()) {
      Verify(engine_.code.Holds(address), "native frames lead back to the engine");
      const auto code = std::bit_cast<fuse::Code>(address.bits());
      if (address == engine_.code.updates) {
        TakeBlackhole();
      } else if (code == space.stubs().refires) {
        TakeTerms(static_cast<size_t>(Take().small()) - 1);
      } else {
        const auto found = space.frame_sizes().find(code);
        Verify(found != space.frame_sizes().end(), "a return address follows a call");
        TakeTerms(found->second);
      }
    }
  }

  Engine& engine_;
  Heap& heap_;
  Terms words_;
  std::vector<Term>& terms_;
};

}  // namespace

void Engine::VerifyStacks(bool major) {
  std::vector<Term> terms;
  StackVerifier(*this, stack.words(), terms).Run();
  if (!major) return;
  for (const Process* process : scheduler.processes()) {
    if (process == nullptr) continue;
    std::vector<Term> words;
    process->saved.AppendTo(words);
    StackVerifier(*this, words, terms).Run();
  }
  HeapVerifier(heap).CheckReachable(terms);
}

}  // namespace lnf
