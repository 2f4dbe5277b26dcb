// Any bytes as a graph file, which is an edge list unless it looks like GraphML.
#include "tests/fuzz/data_file.h"

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  lnf::RunOnDataFile(":use graphs\ninput-graph path", data, size);
  return 0;
}
