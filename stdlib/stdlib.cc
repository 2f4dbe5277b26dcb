#include "stdlib/stdlib.h"

namespace lnf {

void InstallFunctors(Heap& heap) {
  for (const NamedFamily& family : Families()) {
    for (const Functor& functor : family.functors()) Install(heap, functor);
  }
}

}  // namespace lnf
