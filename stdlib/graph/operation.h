// What the graph operators share: the graph as last argument, the optional one before it, spaces
// real and virtual, and errors that name the operator.
#pragma once

#include <initializer_list>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "reducer/functor.h"
#include "stdlib/graph/graph.h"
#include "stdlib/graph/names.h"

namespace lnf::graph {

// The part of a graph that a space stands for.
class SpaceView {
 public:
  // `space` is canonical, or null for UNIVERSE. If it, or a part of it, is not a space, there is
  // no scope, and `fault` is that part.
  static std::optional<SpaceView> Of(const Graph& graph, Term space, Term* fault = nullptr);

  bool Holds(const Marks& marks) const;
  // Of something that it holds. A virtual space has no values.
  Term ValueOf(const Marks& marks) const;
  std::vector<Term> Nodes(const Graph& graph) const;

  // Null for UNIVERSE.
  Term space() const { return space_; }
  bool is_virtual() const { return is_virtual_; }

 private:
  Term space_;
  bool is_virtual_ = false;
  bool holds_all_ = true;
  std::vector<Term> parts_;  // of a virtual space: the real ones under it
};

// A piece of a message: text, or a term to show.
struct Phrase {
  Phrase(const char* words) : text(words) {}
  Phrase(std::string_view words) : text(words) {}
  Phrase(const std::string& words) : text(words) {}
  Phrase(Term shown) : term(shown) {}

  std::string_view text;
  Term term;
};

// One firing of an operator. A check that fails records its cause, and the operator then returns
// the null term.
class Operation {
 public:
  Operation(Redex& r, std::string_view name, const Graph& graph, Term optional)
      : r_(r), graph_(graph), optional_(optional), name_(name) {}

  Redex& redex() { return r_; }
  Heap& heap() { return r_.heap(); }
  Term operator[](size_t index) { return r_[index]; }
  // The argument before the graph that may be left out, or null.
  Term optional() const { return optional_; }
  Graph& graph() { return graph_; }
  // The graph argument as it was given.
  Term graph_term() { return r_.arguments().back(); }
  std::string_view name() const { return name_; }

  // These take a canonical term, or null for UNIVERSE.
  std::optional<SpaceView> AnySpace(Term space);
  std::optional<SpaceView> RealSpace(Term space);
  // The node's marks, if the scope holds it.
  std::optional<Marks> RequireNode(Term node, const SpaceView& scope);

  Term Fail(std::initializer_list<Phrase> cause);
  // Adds " in space S" unless the scope is UNIVERSE.
  Term FailIn(const SpaceView& scope, std::initializer_list<Phrase> cause);
  bool failed() const { return !cause_.empty(); }

  // Counts a step of long work. True once the machine has to stop; the result is then ignored.
  bool Tick();

  // What the redex becomes, given what the operator returned.
  Term Finish(Term result);

 private:
  Redex& r_;
  Graph graph_;
  Term optional_;
  std::string_view name_;
  std::string cause_;
  uint64_t ticks_ = 0;
  bool stopped_ = false;
};

// The `data` of a functor whose `fire` is FireOperator, and whose last need is kReduced.
struct Operator {
  Term (*run)(Operation& op);
  // If not 0: a call with this many arguments has the optional one before the graph.
  uint32_t long_arity = 0;
};

Term FireOperator(Redex& r);

// For an internal functor, which does the work of the operator `name`.
Term FireAs(Redex& r, std::string_view name, Term (*run)(Operation& op));

// The `fire` of an operator that has no optional argument, and so needs no `data`.
template <Term (*kRun)(Operation&)>
Term Fire(Redex& r) {
  return FireAs(r, r.functor().name, kRun);
}

// The term ERROR "NAME: cause", less the % of an internal name.
Term OperatorError(Redex& r, std::initializer_list<Phrase> cause);

}  // namespace lnf::graph
