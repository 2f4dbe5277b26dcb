#include "stdlib/stdlib.h"

namespace lnf {

void InstallFunctors(Heap& heap) {
  // One record serves all the bulk combinators, whose rule the engines have built in.
  static constexpr Functor kWait = {.name = "%WAIT", .needs = {kLazy}};
  for (size_t n = 1; n <= known::kMaxWaited; ++n) heap.symbols()[known::Wait(n)].functor = &kWait;
  for (const NamedFamily& family : Families()) {
    for (const Functor& functor : family.functors()) Install(heap, functor);
  }
}

}  // namespace lnf
