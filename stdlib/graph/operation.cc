#include "stdlib/graph/operation.h"

#include <algorithm>
#include <map>

#include "reducer/machine.h"
#include "runtime/memory/canonical.h"
#include "stdlib/core/show.h"
#include "stdlib/graph/missing_arguments.h"
#include "stdlib/graph/value.h"

namespace lnf::graph {
namespace {

std::string Say(Heap& heap, std::initializer_list<Phrase> phrases) {
  std::string text;
  for (const Phrase& phrase : phrases) {
    text += phrase.term ? ShowTerm(heap, phrase.term) : std::string(phrase.text);
  }
  return text;
}

// For each operator that was given its optional argument, a functor of the same name that takes
// one argument more. So `SON C2 EAST` is an ordinary function, and prints as it was written.
class LongForms {
 public:
  Term Of(Heap& heap, const Functor& functor) {
    Form& form = forms_[&functor];
    if (form.symbol) return form.symbol;
    const uint32_t arity = functor.arity();
    form.functor = functor;
    form.functor.needs[arity - 1] = kCanonical;
    form.functor.needs[arity] = kReduced;
    const SymbolId id = heap.symbols().Add(functor.name, Role::kFunctor, arity + 1);
    heap.symbols()[id].functor = &form.functor;
    return form.symbol = Term::Symbol(id);
  }

 private:
  struct Form {
    Functor functor;
    Term symbol;
  };

  std::map<const Functor*, Form> forms_;
};

Term Run(Redex& r, std::string_view name, Term (*run)(Operation&), Term optional) {
  const Term last = r.arguments().back();
  const std::optional<Graph> graph = AsGraph(r.heap(), last);
  if (!graph) {
    return UnlessArgumentsAreMissing(r.heap(), last,
                                     r.Error(Say(r.heap(), {name, ": ", last, " is not a graph"})));
  }
  Operation op(r, name, *graph, optional);
  return op.Finish(run(op));
}

}  // namespace

bool SpaceView::Holds(const Marks& marks) const {
  if (holds_all_) return true;
  const auto marked = [&](Term space) { return static_cast<bool>(marks.spaces.Find(space)); };
  return is_virtual_ ? std::ranges::any_of(parts_, marked) : marked(space_);
}

Term SpaceView::ValueOf(const Marks& marks) const {
  if (is_virtual_) return kNil;
  return space_ ? marks.spaces.Find(space_) : marks.value;
}

std::vector<Term> SpaceView::Nodes(const Graph& graph) const {
  if (holds_all_) return graph.Nodes();
  if (!is_virtual_) return graph.Members(space_);
  std::vector<Term> nodes;
  for (const Term part : parts_) {
    const std::vector<Term> members = graph.Members(part);
    nodes.insert(nodes.end(), members.begin(), members.end());
  }
  SortSet(graph.heap(), nodes);
  return nodes;
}

std::optional<SpaceView> SpaceView::Of(const Graph& graph, Term space, Term* fault) {
  SpaceView scope;
  if (!space || IsWord(graph.heap(), space, kUniverse)) {
    scope.is_virtual_ = graph.settings().virtual_universe;
    return scope;
  }
  scope.space_ = space;
  scope.holds_all_ = false;
  if (graph.SpaceValue(space)) return scope;

  scope.is_virtual_ = true;
  TermIndex seen;
  seen.Insert(space);
  for (size_t next = 0; next < seen.size(); ++next) {
    const Term part = seen[next];
    std::vector<Term> inner;
    if (IsWord(graph.heap(), part, kUniverse)) {
      scope.holds_all_ = true;
    } else if (graph.SpaceValue(part)) {
      scope.parts_.push_back(part);
    } else if (IsVirtualSpace(graph.heap(), part) && ListItems((*part.node())[0], inner)) {
      for (const Term item : inner) seen.Insert(item);
    } else {
      if (fault != nullptr) *fault = part;
      return std::nullopt;
    }
  }
  return scope;
}

std::optional<SpaceView> Operation::AnySpace(Term space) {
  Term fault;
  std::optional<SpaceView> scope = SpaceView::Of(graph_, space, &fault);
  if (!scope) Fail({fault, " is not a space"});
  return scope;
}

std::optional<SpaceView> Operation::RealSpace(Term space) {
  std::optional<SpaceView> scope = AnySpace(space);
  if (!scope || !scope->is_virtual()) return scope;
  if (scope->space()) {
    Fail({space, " is not a space: a virtual one has no values and cannot be changed"});
  } else {
    Fail({"cannot reference UNIVERSE while it is virtual"});
  }
  return std::nullopt;
}

std::optional<Marks> Operation::RequireNode(Term node, const SpaceView& scope) {
  const std::optional<Marks> marks = graph_.FindNode(node);
  if (marks && scope.Holds(*marks)) return marks;
  FailIn(scope, {node, " is not a node"});
  return std::nullopt;
}

Term Operation::Fail(std::initializer_list<Phrase> cause) {
  cause_ = Say(heap(), cause);
  return {};
}

Term Operation::FailIn(const SpaceView& scope, std::initializer_list<Phrase> cause) {
  Fail(cause);
  if (scope.space()) cause_ += Say(heap(), {" in space ", scope.space()});
  return {};
}

bool Operation::Tick() {
  if (++ticks_ % 1024 == 0 && !stopped_) stopped_ = r_.machine().ShouldStop();
  return stopped_;
}

Term Operation::Finish(Term result) {
  if (stopped_) return Redex::Again();
  r_.Charge(ticks_);
  if (!graph_.failure().empty()) cause_ = graph_.failure();
  return failed() ? r_.Error(Say(heap(), {name_, ": ", cause_})) : result;
}

Term FireAs(Redex& r, std::string_view name, Term (*run)(Operation&)) {
  return Run(r, name, run, {});
}

Term FireOperator(Redex& r) {
  const auto& record = *static_cast<const Operator*>(r.functor().data);
  const Terms arguments = r.arguments();
  if (arguments.size() == record.long_arity) {
    return Run(r, r.functor().name, record.run, arguments[arguments.size() - 2]);
  }
  if (record.long_arity == 0 || IsGraph(arguments.back())) {
    return Run(r, r.functor().name, record.run, {});
  }
  const Term long_form = r.machine().State<LongForms>().Of(r.heap(), r.functor());
  return UnlessArgumentsAreMissing(r.heap(), arguments.back(),
                                   Apply(r.heap(), long_form, arguments));
}

Term OperatorError(Redex& r, std::initializer_list<Phrase> cause) {
  const std::string_view name = r.functor().name;
  return r.Error(std::string(name.substr(name.starts_with('%') ? 1 : 0)) + ": " +
                 Say(r.heap(), cause));
}

}  // namespace lnf::graph
