#include "stdlib/graph/reading.h"

#include "runtime/build.h"
#include "stdlib/show.h"

namespace lnf::graph {

void Reading::WarnOfConflicts(size_t count) {
  if (count == 0) return;
  Warn(0, Count(count, "repeated edge") + " had another value; the last value is kept");
}

std::string Count(size_t count, std::string_view noun) {
  return std::to_string(count) + " " + std::string(noun) + (count == 1 ? "" : "s");
}

std::string Quote(Heap& heap, std::string_view text) {
  return ShowTerm(heap, String(heap, text), 60);
}

}  // namespace lnf::graph
