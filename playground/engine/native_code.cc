// Stands in for the compilers to native code. There is no assembler, so nothing calls on them.
#include "reducer/fuse/emit/conventions.h"
#include "reducer/fuse/emit/emit.h"
#include "reducer/fuse/lower/lowering.h"
#include "stdlib/logic/native/compile.h"

namespace lnf::fuse {

Procedure Lower(Unit& /*unit*/, const Function& /*function*/) { throw TooComplex(); }
void Emit(Unit& /*unit*/, Function& /*function*/, const Procedure& /*procedure*/) {
  throw TooComplex();
}
void WriteStubs(CodeSpace& /*space*/, const HostFunctions& /*host*/) {
  throw native::CannotAssemble();
}

}  // namespace lnf::fuse

namespace lnf::logic {

void CompileNatively(Heap& /*heap*/, const Branch& /*branch*/, Predicate* /*root*/,
                     const ProverServices& /*services*/) {}

}  // namespace lnf::logic
