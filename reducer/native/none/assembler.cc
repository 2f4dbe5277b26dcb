// For a processor that has no folder: lnf runs on the plain engine.
#include "reducer/native/assembler.h"

namespace lnf::native {

bool HasAssembler() { return false; }
std::unique_ptr<Assembler> NewAssembler(Code /*base*/) { throw CannotAssemble(); }
void Retarget(uint8_t* /*end*/, Code /*target*/) {}

}  // namespace lnf::native
