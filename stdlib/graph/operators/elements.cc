// GRASPER's Group I: the 57 operators on single nodes, edges and spaces. Each is a verb, a
// direction and an object, which its name spells: SING is Set of, Inpointing, Nodes given an edGe.
#include <algorithm>
#include <deque>

#include "stdlib/graph/edit.h"
#include "stdlib/graph/value.h"
#include "stdlib/stdlib.h"

namespace lnf::graph {
namespace {

enum Verb : char {
  kCreate = 'C',
  kDestroy = 'D',
  kBind = 'B',
  kSetOf = 'S',
  kValueOf = 'V',
  kExists = 'X'
};
enum Way : char { kOutpointing = 'O', kInpointing = 'I', kAdjacent = 'A', kUnqualified = 'U' };
enum Object : char { kPair = 'P', kEdge = 'G', kNode = 'N', kSpace = 'S', kNothing = 0 };

// What an operator's name says.
struct Form {
  explicit Form(std::string_view name)
      : verb(Verb{name[0]}),
        way(Way{name[1]}),
        object(Object{name[2]}),
        given(name.size() > 3 ? Object{name[3]} : kNothing) {}

  bool names_pair() const { return object == kPair && verb != kSetOf; }
  bool takes_edge() const { return names_pair() || given == kEdge; }
  bool takes_other() const { return names_pair() || given == kNode; }
  bool Goes(Direction direction) const {
    return way == kAdjacent || (way == kOutpointing) == (direction == kOut);
  }

  Verb verb;
  Way way;
  Object object, given;
};

// The arguments of an operator on the edges of a node; those that it does not take are null.
struct Around {
  Form form;
  SpaceView scope;
  Term node, edge, other;

  Edit Directed(Edit::Verb verb, Direction direction, const Link& link) const {
    return {verb, scope.space(), direction == kOut ? node : link.node, link.edge,
            direction == kOut ? link.node : node};
  }

  std::vector<Link> Select(const Graph& graph, Direction direction) const {
    std::vector<Link> links;
    if (!form.Goes(direction)) return links;
    if (form.names_pair()) {
      const Edit ends = Directed(Edit::kPutEdge, direction, {edge, other});
      const std::optional<Marks> marks = graph.FindEdge(ends.node, edge, ends.to);
      if (marks) links.push_back({edge, other, *marks});
    } else {
      links = graph.Links(node, {direction, other, static_cast<bool>(scope.space())});
    }
    if (edge || scope.space()) {
      std::erase_if(links, [&](const Link& link) {
        return (edge && link.edge != edge) || !scope.Holds(link.marks);
      });
    }
    return links;
  }
};

std::optional<SpaceView> ScopeFor(Operation& op, Verb verb, Term space) {
  return verb == kSetOf || verb == kExists ? op.AnySpace(space) : op.RealSpace(space);
}

Term NoEdge(Operation& op, const Around& at) {
  if (at.form.way == kAdjacent) {
    return op.FailIn(at.scope, {"there is no edge ", at.edge, " between node ", at.node,
                                " and node ", at.other});
  }
  const bool out = at.form.way == kOutpointing;
  return op.FailIn(at.scope, {"there is no edge ", at.edge, " pointing from node ",
                              out ? at.node : at.other, " to node ", out ? at.other : at.node});
}

Term SetOf(Operation& op, const Around& at) {
  Heap& heap = op.heap();
  const Way way = at.form.way;
  std::vector<Link> links = at.Select(op.graph(), way == kInpointing ? kIn : kOut);
  if (way == kAdjacent) {
    const std::vector<Link> in = at.Select(op.graph(), kIn);
    links.insert(links.end(), in.begin(), in.end());
  }
  const Object object = at.form.object;
  const auto first = [&](const Link& link) { return object == kNode ? link.node : link.edge; };
  if (object != kNode || way == kAdjacent) {
    std::sort(links.begin(), links.end(), [&](const Link& a, const Link& b) {
      return first(a) == first(b) ? Before{heap}(a.node, b.node) : Before{heap}(first(a), first(b));
    });
  }
  Term set = kNil;
  for (size_t i = links.size(); i-- > 0;) {
    const Link& link = links[i];
    if (i > 0 && first(link) == first(links[i - 1]) &&
        (object != kPair || link.node == links[i - 1].node)) {
      continue;
    }
    const Term item =
        object == kPair ? Pair(heap, link.edge, Pair(heap, link.node, kNil)) : first(link);
    set = Pair(heap, item, set);
  }
  return set;
}

// The scratch slot is [] until it holds the comparison of the two directions' values.
Term ValueOf(Operation& op, const Around& at) {
  const std::vector<Link> out = at.Select(op.graph(), kOut), in = at.Select(op.graph(), kIn);
  if (out.empty() && in.empty()) return NoEdge(op, at);
  const Term value = at.scope.ValueOf((out.empty() ? in : out)[0].marks);
  const Term rival = at.scope.ValueOf((in.empty() ? out : in)[0].marks);
  if (Follow(value) == Follow(rival)) return value;
  Redex& r = op.redex();
  const size_t slot = r.arguments().size();
  if (r[slot] == kNil) {
    r[slot] = r.Call(Atom(known::kEqual), {value, rival});
    return Redex::Reduce(slot);
  }
  if (r[slot].IsHeld()) return r.HeldBy(r[slot]);
  if (r[slot] == kTrue) return value;
  return op.FailIn(at.scope, {"the outpointing and inpointing edges ", at.edge, " between node ",
                              at.node, " and node ", at.other, " do not have equal values"});
}

Term Change(Operation& op, const Around& at) {
  std::vector<Edit> edits;
  for (const Direction direction : {kOut, kIn}) {
    if (at.form.verb == kCreate) {
      if (at.form.Goes(direction)) {
        edits.push_back(at.Directed(Edit::kPutEdge, direction, {at.edge, at.other}));
      }
      continue;
    }
    for (const Link& link : at.Select(op.graph(), direction)) {
      if (at.form.verb == kBind) {
        edits.push_back(at.Directed(Edit::kPutEdge, direction, link));
        edits.back().value = op[3];
      } else if (at.form.object == kNode) {
        edits.push_back({Edit::kDropNode, at.scope.space(), link.node});
      } else {
        edits.push_back(at.Directed(Edit::kDropEdge, direction, link));
      }
    }
  }
  return edits.empty() && at.form.verb == kBind ? NoEdge(op, at) : Perform(op, edits);
}

Term OnEdges(Operation& op) {
  const Form form(op.name());
  std::optional<SpaceView> scope = ScopeFor(op, form.verb, op.optional());
  if (!scope) return {};
  const Around at = {form, *std::move(scope), op[0], form.takes_edge() ? op[1] : Term(),
                     form.takes_other() ? op[form.takes_edge() ? 2 : 1] : Term()};
  if (!op.RequireNode(at.node, at.scope)) return {};
  if (at.other && !op.RequireNode(at.other, at.scope)) return {};
  switch (form.verb) {
    case kSetOf:
      return SetOf(op, at);
    case kExists:
      return Boolean(!at.Select(op.graph(), kOut).empty() || !at.Select(op.graph(), kIn).empty());
    case kValueOf:
      return ValueOf(op, at);
    default:
      return Change(op, at);
  }
}

Term PerformOne(Operation& op, const Edit& edit) { return Perform(op, {&edit, 1}); }

Term OnNode(Operation& op) {
  const Verb verb = Form(op.name()).verb;
  const std::optional<SpaceView> scope = ScopeFor(op, verb, op.optional());
  if (!scope) return {};
  switch (verb) {
    case kSetOf:
      return List(op.heap(), scope->Nodes(op.graph()));
    case kExists: {
      const std::optional<Marks> marks = op.graph().FindNode(op[0]);
      return Boolean(marks && scope->Holds(*marks));
    }
    case kCreate:
      return PerformOne(op, {Edit::kPutNode, scope->space(), op[0]});
    case kDestroy:
      return PerformOne(op, {Edit::kDropNode, scope->space(), op[0]});
    default:
      const std::optional<Marks> marks = op.RequireNode(op[0], *scope);
      if (!marks) return {};
      if (verb == kValueOf) return scope->ValueOf(*marks);
      return PerformOne(
          op, {.verb = Edit::kPutNode, .space = scope->space(), .node = op[0], .value = op[1]});
  }
}

Term SpacesOf(Operation& op) {
  if (!op.optional()) return List(op.heap(), op.graph().Spaces());
  const std::optional<Marks> marks = op.RequireNode(op.optional(), SpaceView());
  if (!marks) return {};
  std::vector<Term> spaces;
  for (const auto& entry : marks->spaces.SortedEntries(op.heap())) spaces.push_back(entry.key);
  return List(op.heap(), spaces);
}

// The other spaces stay, empty, with their values.
Term DestroyUniverse(Operation& op) {
  const Graph old = op.graph();
  op.graph().Clear();
  std::vector<Edit> edits;
  for (const Term space : old.Spaces()) {
    edits.push_back({.verb = Edit::kPutSpace, .space = space, .value = old.SpaceValue(space)});
  }
  return Perform(op, edits);
}

Term OnSpace(Operation& op) {
  const Verb verb = Form(op.name()).verb;
  if (verb == kSetOf) return SpacesOf(op);
  const Graph& graph = op.graph();
  const Term space = op[0];
  const bool universe = IsWord(op.heap(), space, kUniverse);
  switch (verb) {
    case kExists:
      return Boolean(universe ? !graph.settings().virtual_universe
                              : static_cast<bool>(graph.SpaceValue(space)));
    case kCreate:
      return PerformOne(op, {Edit::kPutSpace, space});
    case kDestroy:
      if (universe) return DestroyUniverse(op);
      if (IsVirtualSpace(op.heap(), space) && !op.RealSpace(space)) return {};
      return PerformOne(op, {Edit::kDropSpace, space});
    default:
      if (!op.RealSpace(space)) return {};
      if (verb == kValueOf) return universe ? graph.universe_value() : graph.SpaceValue(space);
      return PerformOne(op, {.verb = Edit::kPutSpace, .space = space, .value = op[1]});
  }
}

// What the operator works on, for its documentation.
std::string Subject(const Form& form) {
  if (form.way == kUnqualified) {
    if (form.verb != kSetOf) return form.object == kNode ? "the node" : "the space";
    return form.object == kNode ? "the nodes" : "the spaces but UNIVERSE, or those of the node";
  }
  const std::string ends = form.takes_other() ? " other" : " another";
  std::string edges = form.takes_edge() ? "the edges of that name" : "the edges";
  if (form.way != kAdjacent && form.names_pair()) edges = "the edge";
  edges += form.way == kOutpointing  ? " from node to" + ends
           : form.way == kInpointing ? " to node from" + ends
                                     : " between node and" + ends;
  if (form.object == kNode) return "the far ends of " + edges;
  if (form.verb != kSetOf) return edges;
  return (form.object == kPair ? "[edge,far end] for " : "the names of ") + edges;
}

std::string Meaning(const Form& form) {
  const std::string subject = Subject(form);
  switch (form.verb) {
    case kCreate:
      return "g with " + subject;
    case kDestroy:
      return "g without " + subject;
    case kBind:
      return "g with " + subject + " bound to the value";
    case kSetOf:
      return subject;
    case kValueOf:
      return "the value of " + subject;
    case kExists:
      return "whether g has " + std::string(form.way == kAdjacent ? "either of " : "") + subject;
  }
  return {};
}

// The product of verbs, directions and objects.
class ElementOperators {
 public:
  ElementOperators() {
    for (const std::string_view pattern :
         {"CqP", "DqP", "DqG", "DqGG", "DqGN", "DqN", "DqNG", "BqP", "SqP", "SqG", "SqGN", "SqN",
          "SqNG", "VqP", "XqP"}) {
      for (const Way way : {kOutpointing, kInpointing, kAdjacent}) {
        Add(std::string(pattern).replace(1, 1, 1, way), OnEdges);
      }
    }
    for (const Verb verb : {kCreate, kDestroy, kBind, kSetOf, kValueOf, kExists}) {
      Add({verb, kUnqualified, kNode}, OnNode);
      Add({verb, kUnqualified, kSpace}, OnSpace);
    }
  }

  Family functors() const { return functors_; }

 private:
  struct Record {
    std::string name, rules;
    Operator data;
  };

  void Add(const std::string& name, Term (*run)(Operation&)) {
    const Form form(name);
    Record& record = records_.emplace_back(Record{name, name, {run}});
    Functor functor = {.name = record.name, .library = kLibrary, .fire = FireOperator};
    uint32_t arity = 0;
    const auto take = [&](bool taken, const char* words, Need need) {
      if (!taken) return;
      record.rules += words;
      functor.needs[arity++] = need;
    };
    const bool on_space = form.object == kSpace;
    take(form.way != kUnqualified || form.verb != kSetOf, on_space ? " space" : " node",
         kCanonical);
    take(form.takes_edge(), " edge", kCanonical);
    take(form.takes_other(), " other", kCanonical);
    take(form.verb == kBind, " value", kLazy);
    if (!on_space || form.verb == kSetOf) {
      record.rules += on_space ? " ⟨node⟩" : " ⟨space⟩";
      record.data.long_arity = arity + 2;
    }
    take(true, " g → ", kReduced);
    record.rules += Meaning(form);
    functor.rules = record.rules;
    functor.scratch = form.verb == kValueOf ? 1 : 0;
    functor.data = &record.data;
    functors_.push_back(functor);
  }

  std::deque<Record> records_;
  std::vector<Functor> functors_;
};

}  // namespace
}  // namespace lnf::graph

namespace lnf {
Family GraphUnitFunctors() {
  static const graph::ElementOperators* const kTable = new graph::ElementOperators;
  return kTable->functors();
}
}  // namespace lnf
