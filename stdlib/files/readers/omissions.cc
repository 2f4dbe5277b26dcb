#include "stdlib/files/readers/omissions.h"

namespace lnf::graph {
namespace {

constexpr size_t kMostNamed = 30;
// With what a reader keeps for each name.
constexpr size_t kBytesPerName = 256;

}  // namespace

size_t& Omissions::CountFor(Counts& counts, std::string_view name) {
  if (const auto known = counts.find(name); known != counts.end()) return known->second;
  bytes_ += kBytesPerName + 2 * name.size();
  reading_.machine.heap().Require(bytes_);
  return counts[std::string(name)];
}

std::string Omissions::ListEdgeAttributes() {
  std::string list;
  size_t named = 0;
  for (const auto& [name, count] : edge_attributes_) {
    if (count == 0 || ++named > kMostNamed) continue;
    list += (list.empty() ? "; there are " : ", ") + reading_.Quote(name);
  }
  return list;
}

void Omissions::Warn() {
  size_t named = 0, unnamed = 0;
  for (const Counts* counts : {&edge_attributes_, &other_attributes_, &things_}) {
    for (const auto& [name, count] : *counts) {
      if (count == 0) continue;
      if (++named > kMostNamed) {
        unnamed += count;
      } else if (counts == &things_) {
        reading_.Warn(0, "left out: " + name + " (" + CountOf(count, "time") + ")");
      } else {
        const bool hints = named == 1 && counts == &edge_attributes_;
        reading_.Warn(0, "left out the attribute " + reading_.Quote(name) + ", with " +
                             CountOf(count, "value") +
                             (hints ? "; the option WEIGHT or LABEL keeps an edge's" : ""));
      }
    }
  }
  if (unnamed != 0) reading_.Warn(0, "left out " + CountOf(unnamed, "more value"));
}

}  // namespace lnf::graph
