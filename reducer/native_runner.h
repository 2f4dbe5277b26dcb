// Going into native code, serving it meanwhile, and coming back with the stack as the plain engine
// expects it.
#pragma once

#include "reducer/fuse/context.h"

namespace lnf {

class Engine;

class NativeRunner {
 public:
  explicit NativeRunner(Engine& engine) : engine_(engine) {}

  // They find the runner in Context::owner.
  static fuse::HostFunctions HostFunctions();

  // Runs native code on the engine's stack, which has no term on top, and leaves the one to go on
  // with. The nursery has its slack. `self` is the thunk or closure; the arguments are taken from
  // the stack.
  void Run(fuse::Code entry, Term self, Term first_capture, size_t arguments);
  // The same, to return `value` to the native frame on top.
  void Resume(Term value);

 private:
  static fuse::Outcome Fire(fuse::Context* context);
  static fuse::Outcome FireDirectly(fuse::Context* context, Term a, Term b, Term c, Term d,
                                    fuse::HostFunctions::Direct direct);
  static fuse::Outcome Refire(fuse::Context* context, Term value);
  static fuse::Outcome Gather(fuse::Context* context);

  fuse::Code Enter(fuse::Code entry, uint64_t payload);
  fuse::Outcome FireOnSlots(fuse::Context& context, Term self);
  Term RequestOrResult(Term self, Term* slots);
  void Settle(Term state, int64_t& countdown);
  void Absorb(const fuse::Context& context);
  void Leave(const fuse::Context& context);

  Engine& engine_;
  bool made_room_ = false;
};

}  // namespace lnf
