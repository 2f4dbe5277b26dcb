#include "stdlib/files/reading.h"

#include "runtime/memory/build.h"
#include "stdlib/core/show.h"
#include "stdlib/graph/builder.h"

namespace lnf::graph {

void Reading::WarnOfContent(const Builder& builder) {
  if (const size_t count = builder.conflicts(); count != 0) {
    Warn(0, Count(count, "repeated edge") + " had another value; the last value is kept");
  }
  WarnOfLookalikes(builder.nodes(), "node");
  WarnOfLookalikes(builder.labels(), "label");
}

std::string Count(size_t count, std::string_view noun) {
  return std::to_string(count) + " " + std::string(noun) + (count == 1 ? "" : "s");
}

std::string Quote(Heap& heap, std::string_view text) {
  return ShowTerm(heap, String(heap, text), 60);
}

}  // namespace lnf::graph
