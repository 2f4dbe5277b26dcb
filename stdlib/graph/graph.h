// A graph: persistent maps of updates over an optional base.
//
// Every node and edge is stored once, with its Marks; a space is the set of those marked with it.
// While UNIVERSE is virtual, everything is marked with some space and has no universal value.
//
// This class stores, and checks nothing: edit.h keeps the invariants. It is a few words, cheap to
// copy, and holds Terms, so it lasts for one step unless it is traced.
#pragma once

#include <array>
#include <optional>
#include <string_view>
#include <vector>

#include "stdlib/graph/base.h"
#include "stdlib/graph/settings.h"

namespace lnf::graph {

class Graph {
 public:
  explicit Graph(Heap& heap, Base* base = nullptr) : heap_(&heap), base_(base) {}
  // Puts together again the base(), settings() and Updates() of a graph.
  Graph(Heap& heap, Base* base, const Settings& settings, Terms updates)
      : heap_(&heap),
        base_(base),
        nodes_(updates[0]),
        spaces_(updates[1]),
        universe_value_(updates[2]),
        settings_(settings),
        may_weigh_negative_(updates[3] == kTrue) {}
  std::array<Term, 4> Updates() const {
    return {nodes_.term(), spaces_.term(), universe_value_, Boolean(may_weigh_negative_)};
  }

  Heap& heap() const { return *heap_; }
  Settings& settings() { return settings_; }
  const Settings& settings() const { return settings_; }
  Base* base() const { return base_; }
  // Whether its nodes and edges are exactly those of base().
  bool IsAllBase() const { return base_ != nullptr && nodes_.empty(); }
  // Not empty once its file has turned out to be damaged; answers then mean nothing.
  std::string_view failure() const { return base_ == nullptr ? "" : base_->failure(); }

  // Lists are in the standard order. "Space" here is a real one other than UNIVERSE.
  std::vector<Term> Nodes() const;
  std::optional<Marks> FindNode(Term node) const;
  // By other end, then name.
  std::vector<Link> Links(Term node, LinkQuery query) const;
  std::vector<Link> Links(Term node, Direction direction) const {
    return Links(node, LinkQuery{direction});
  }
  std::optional<Marks> FindEdge(Term from, Term edge, Term to) const;
  std::vector<Term> Spaces() const;
  std::vector<Term> Members(Term space) const;
  // Null if there is no such space.
  Term SpaceValue(Term space) const;
  Term universe_value() const { return universe_value_; }

  // Each Put creates or replaces. An edge's nodes and all the spaces in the marks exist.
  void PutNode(Term node, const Marks& marks);
  void PutEdge(Term from, Term edge, Term to, const Marks& marks);
  void PutSpace(Term space, Term value);
  // Keeps Members() in step with a change to the node's marks.
  void SetMember(Term space, Term node, bool member);
  void set_universe_value(Term value) { universe_value_ = value; }
  // Makes known a space that the base has under this number.
  void AddSpace(Term space, Term value, int64_t number);
  // The thing exists; a node has no edges left, and a space no nodes.
  void EraseNode(Term node);
  void EraseEdge(Term from, Term edge, Term to);
  void EraseSpace(Term space);
  // Leaves only the settings.
  void Clear();

  // False if no edge's universal value is negative or unreduced.
  bool may_weigh_negative() const { return may_weigh_negative_; }
  void set_may_weigh_negative(bool may) { may_weigh_negative_ = may; }

  void Trace(Tracer& tracer);

 private:
  struct NodeUpdate;

  NodeUpdate UpdateOf(Term node) const;
  void SetLink(Term node, Direction direction, Term edge, Term other, Term packed);

  Heap* heap_;
  Base* base_;
  PersistentMap nodes_;   // name → NodeUpdate
  PersistentMap spaces_;  // name → TUPLE value changed-members number-in-base
  Term universe_value_ = kNil;
  Settings settings_;
  bool may_weigh_negative_ = false;
};

// Whether an edge with this value makes Graph::may_weigh_negative() true.
bool MayWeighNegative(Term value);

}  // namespace lnf::graph
