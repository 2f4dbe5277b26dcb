// Any bytes as Brand X's bracket notation. What is absorbed must print as text of an equal world.
#include "tests/fuzz/data_file.h"

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  // An assignment that is stuck leaves the name as it was.
  constexpr std::string_view kProgram = R"(
:use brand-x
read ?text = world-after (absorb ?text) empty-world
world = read (read-text path)
sound := true
sound := not (worldp world)
sound := = world (read (run world-notation world))
sound
)";
  lnf::RunOnDataFile(kProgram, data, size);
  return 0;
}
