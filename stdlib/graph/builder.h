// Makes a graph from many nodes and edges at once, within one step of the machine.
#pragma once

#include <optional>
#include <vector>

#include "reducer/machine.h"
#include "stdlib/graph/graph.h"
#include "stdlib/graph/numbering.h"

namespace lnf::graph {

struct CompactEdges;

class Builder {
 public:
  // `bytes_held` is what the caller holds meanwhile outside the heap; the memory limit counts it.
  // A node named by a natural number below `direct_limit` is its own number, and needs no lookup.
  explicit Builder(Machine& machine, size_t bytes_held = 0, uint32_t direct_limit = 0)
      : machine_(machine), bytes_held_(bytes_held) {
    nodes_.direct.resize(direct_limit);
  }

  // Numbers canonical names in order of first mention, from 0 or the `direct_limit`.
  uint32_t Node(Term name) { return nodes_.Number(name); }
  uint32_t Label(Term name) { return labels_.Number(name); }

  void SetValue(uint32_t node, Term value);
  // An edge may come again; it keeps the last value that is not null.
  void AddEdge(uint32_t from, uint32_t label, uint32_t to, Term value);

  // Whether the machine has to stop. AddEdge finds out now and then.
  bool stopped() const { return stopped_; }
  // Nothing if the machine has to stop. Call it once.
  std::optional<Graph> Finish();
  // After Finish: how often an edge came again with another number or string as its value.
  size_t conflicts() const { return conflicts_; }
  // After Finish: the names, in the standard order.
  Terms nodes() const { return nodes_.terms; }
  Terms labels() const { return labels_.terms; }

 private:
  struct Names {
    uint32_t Number(Term name);
    // Sorts the terms, and gives the new place of each number.
    std::vector<uint32_t> Rank(Heap& heap);

    size_t count = 0;
    std::vector<bool> direct;  // whether each has been mentioned
    Numbering<uint64_t> numbers;
    std::vector<Term> terms;
  };
  struct Ends {
    uint32_t from, to;
  };

  bool FillRows(CompactEdges& edges, const std::vector<uint32_t>& node_ranks);

  Machine& machine_;
  size_t bytes_held_;
  Names nodes_, labels_;
  std::vector<Ends> edges_;
  // Each of these stops after its last item that is not 0 or null.
  std::vector<uint32_t> edge_labels_;
  std::vector<Term> edge_values_, node_values_;
  size_t conflicts_ = 0;
  bool stopped_ = false;
};

}  // namespace lnf::graph
