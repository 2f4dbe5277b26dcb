// A graph as a term.
#pragma once

#include "stdlib/graph/graph.h"

namespace lnf::graph {

class GraphValue final : public Foreign {
 public:
  explicit GraphValue(const Graph& graph) : graph_(graph) {}

  // Its base is then bound by its sizes.
  const Graph& graph() const;

  // The index of relations.cc, which is made when it is first needed. Null until then.
  Term edge_index() const { return edge_index_; }
  void set_edge_index(Term index) {
    edge_index_ = index;
    Touch();
  }

  void Trace(Tracer& tracer) override;
  size_t Bytes() const override { return sizeof(*this); }
  Term Spelling(Heap& heap) override;
  Term Identity(Heap& heap) override;

 private:
  Graph graph_;
  Term edge_index_;
};

inline Term ToTerm(const Graph& graph) { return graph.heap().Make<GraphValue>(graph)->term(); }

}  // namespace lnf::graph
