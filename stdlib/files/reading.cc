#include "stdlib/files/reading.h"

#include "runtime/memory/build.h"
#include "runtime/memory/canonical.h"
#include "runtime/numbers/number.h"
#include "stdlib/core/show.h"
#include "stdlib/graph/builder.h"
#include "stdlib/graph/names.h"

namespace lnf::graph {

void Reading::WarnOfContent(const Builder& builder) {
  if (const size_t count = builder.conflicts(); count != 0) {
    Warn(0, Count(count, "repeated edge") + " had another value; the last value is kept");
  }
  WarnOfLookalikes(builder.nodes(), "node");
  WarnOfLookalikes(builder.labels(), "label");
}

Term NameFromText(Heap& heap, std::string_view text) {
  if (const Term integer = ShortInteger(text)) return integer;
  if (IsOrdinaryInteger(text)) return Intern(heap, ParseNumber(heap, text));
  return CanonicalString(heap, text);
}

std::string Count(size_t count, std::string_view noun) {
  return std::to_string(count) + " " + std::string(noun) + (count == 1 ? "" : "s");
}

std::string Quote(Heap& heap, std::string_view text) {
  return ShowTerm(heap, String(heap, text), 60);
}

}  // namespace lnf::graph
