// Makes a graph from many nodes and edges at once, within one step of the machine.
#pragma once

#include <optional>
#include <vector>

#include "reducer/machine.h"
#include "stdlib/graph/graph.h"
#include "stdlib/graph/numbering.h"

namespace lnf::graph {

struct CompactEdges;

// What becomes of edges with the same ends and label. A null value is passed over, but adds 1 to a
// sum. With kAll, the second is labelled [label,2], and so on.
enum class Parallel : uint8_t { kLast, kFirst, kLeast, kGreatest, kSum, kAll };

class GraphBuilder {
 public:
  explicit GraphBuilder(Machine& machine, Parallel parallel = Parallel::kLast)
      : machine_(machine), parallel_(parallel) {}

  // These number canonical names from 0, in order of first mention.
  uint32_t Node(Term name) {
    const uint32_t known = nodes_.Find(name);
    return known != kUnnumbered ? known : Number(nodes_, name);
  }
  uint32_t Label(Term name) { return Number(labels_, name); }
  // Gives each node the name at its number. If one comes twice, returns it and changes nothing.
  Term Rename(Terms names);

  // Null if none was set.
  Term Value(uint32_t node) const {
    return node < node_values_.size() ? node_values_[node] : Term();
  }
  void SetValue(uint32_t node, Term value);
  // An undirected edge is stored in both directions.
  void AddEdge(uint32_t from, uint32_t label, uint32_t to, Term value, bool undirected = false);
  // Of every edge, those to come included.
  void MakeUndirected() { all_undirected_ = true; }

  // Throws OutOfMemory unless what Finish will need fits the limit. It is also checked now and
  // then, together with the latest `bytes_held`: what the caller holds outside the heap.
  void CheckRoom(size_t bytes_held);
  // Whether the machine has to stop, as of the last check.
  bool stopped() const { return stopped_; }
  // Nothing if the machine has to stop. Call it once.
  std::optional<Graph> Finish();

  // After Finish: how often an edge came again, and how often with another number or string.
  size_t repeats() const { return (half_repeats_ + 1) / 2; }
  size_t conflicts() const { return (half_conflicts_ + 1) / 2; }
  // By number; after Finish, in the standard order.
  Terms nodes() const { return nodes_.terms(); }
  Terms labels() const { return labels_.terms(); }

 private:
  struct Ends {
    uint32_t from, to;
  };
  // An edge in the row of its first node.
  struct Slot {
    uint32_t to, index;
  };

  uint32_t Number(NameNumbering& names, Term name);
  void Tick();
  bool IsMirrored(size_t index) const {
    return all_undirected_ || (index < undirected_.size() && undirected_[index]);
  }
  std::vector<Slot> SortByFirstNode(const std::vector<uint32_t>& ranks,
                                    std::vector<uint32_t>& starts);
  bool FillRows(CompactEdges& edges, const std::vector<uint32_t>& node_ranks);
  Term Merge(std::span<const Slot> parallels, bool is_loop);
  uint32_t NthLabel(uint32_t label, uint32_t nth);
  void RankLabels(CompactEdges& edges);

  Machine& machine_;
  Parallel parallel_;
  NameNumbering nodes_, labels_;
  Numbering<uint64_t> nth_labels_;
  std::vector<Ends> edges_;
  // Each of these stops after its last item that is not 0, null or false.
  std::vector<uint32_t> edge_labels_;
  std::vector<Term> edge_values_, node_values_;
  std::vector<bool> undirected_;
  bool all_undirected_ = false;
  size_t bytes_held_ = 0, ticks_ = 0;
  // Each direction of an undirected edge counts as a half.
  size_t half_repeats_ = 0, half_conflicts_ = 0;
  bool stopped_ = false;
};

}  // namespace lnf::graph
