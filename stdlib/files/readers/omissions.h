// Counts what a graph has no place for, so that nothing is left out in silence.
#pragma once

#include <map>
#include <string>
#include <string_view>

#include "stdlib/files/readers/reading.h"

namespace lnf::graph {

class Omissions {
 public:
  explicit Omissions(Reading& reading) : reading_(reading) {}

  // Of a kind of thing, such as "hyperedge".
  void Add(std::string_view noun) { ++CountFor(things_, noun); }
  // The count of an attribute's values, for the caller to add to. It does not move.
  size_t& ValuesOf(std::string_view attribute, bool of_edges) {
    return CountFor(of_edges ? edge_attributes_ : other_attributes_, attribute);
  }

  // Such as: ; there are "a", "b". Empty if no attribute of an edge was left out.
  std::string ListEdgeAttributes();
  void Warn();
  size_t Bytes() const { return bytes_; }

 private:
  using Counts = std::map<std::string, size_t, std::less<>>;

  size_t& CountFor(Counts& counts, std::string_view name);

  Reading& reading_;
  Counts things_, edge_attributes_, other_attributes_;
  size_t bytes_ = 0;
};

}  // namespace lnf::graph
