// Graphs from descriptors, from lists of edges, and from spaces.
#include "stdlib/graph/builder.h"
#include "stdlib/graph/edit.h"
#include "stdlib/graph/operators/shape.h"
#include "stdlib/graph/value.h"
#include "stdlib/stdlib.h"

namespace lnf::graph {
namespace {

// Turns descriptors that Prepare() has reduced into edits: spaces, then nodes, then edges. What a
// switch turns off is still checked for its form.
class DescriptorReader {
 public:
  explicit DescriptorReader(Operation& op) : op_(op), switches_(op.graph().settings().switches) {}

  Term CreateGraph(Term descriptor) {
    std::vector<Term> items;
    if (!ListItems(descriptor, items)) {
      return op_.Fail({"poorly formed graph descriptor: ", descriptor});
    }
    if (items.empty()) return op_.graph_term();
    if (!ReadMarks(items[0], {Edit::kPutSpace}, kS, edits_)) {
      return op_.Fail({"poorly formed list of spaces and values: ", items[0]});
    }
    const size_t spaces = edits_.size();
    for (const Term node : Terms(items).subspan(1)) {
      if (!ReadNode(node)) return {};
    }
    if (!switches_.On(kN)) return Perform(op_, std::span(edits_).first(spaces));
    return Finish();
  }

  Term CreateNode(Term descriptor) {
    if (!ReadNode(descriptor)) return {};
    return switches_.On(kN) ? Finish() : op_.graph_term();
  }

 private:
  Term Finish() {
    edits_.insert(edits_.end(), edges_.begin(), edges_.end());
    return Perform(op_, edits_);
  }

  // Adds `edit` for each space of the list, if the switch is on. The next switch is for values.
  bool ReadMarks(Term list, Edit edit, Switch spaces, std::vector<Edit>& edits) {
    std::vector<Term> items;
    if (!ListItems(list, items)) return false;
    const auto is_sign = [&](size_t i) {
      return i < items.size() && IsWord(op_.heap(), items[i], "=");
    };
    for (size_t i = 0; i < items.size(); ++i) {
      if (is_sign(i)) return false;
      edit.space = items[i];
      edit.value = {};
      if (is_sign(i + 1)) {
        if ((i += 2) == items.size()) return false;
        if (switches_.On(spaces, 1)) edit.value = items[i];
      }
      if (switches_.On(spaces)) edits.push_back(edit);
    }
    return true;
  }

  // The thing goes in UNIVERSE first, unless that is virtual and another space is named.
  bool ReadThing(Term marks, const Edit& edit, Switch spaces, std::vector<Edit>& edits) {
    const size_t first = edits.size();
    const bool is_virtual = op_.graph().settings().virtual_universe;
    if (!is_virtual) edits.push_back(edit);
    if (!ReadMarks(marks, edit, spaces, edits)) return false;
    if (edits.size() == first) edits.push_back(edit);
    return true;
  }

  bool ReadNode(Term descriptor) {
    std::vector<Term> items;
    if (!ListItems(descriptor, items) || items.empty() || items.size() > 4) {
      return Refuse({"poorly formed node descriptor: ", descriptor});
    }
    items.resize(4, kNil);
    const Term node = items[0];
    if (!ReadThing(items[1], {Edit::kPutNode, {}, node}, kNS, edits_)) {
      return Refuse({"poorly formed list of spaces and values of node ", node, ": ", items[1]});
    }
    return ReadPairs(node, kOut, items[2]) && ReadPairs(node, kIn, items[3]);
  }

  bool ReadPairs(Term node, Direction direction, Term list) {
    const char* way = direction == kOut ? "outpointing" : "inpointing";
    std::vector<Term> pairs, items;
    if (!ListItems(list, pairs)) {
      return Refuse({"poorly formed list of ", way, " pairs of node ", node, ": ", list});
    }
    const size_t first = edges_.size();
    for (const Term pair : pairs) {
      items.clear();
      bool sound = ListItems(pair, items) && (items.size() == 2 || items.size() == 3);
      if (sound) {
        Edit edit = {Edit::kPutEdge, {}, node, items[0], items[1]};
        if (direction == kIn) std::swap(edit.node, edit.to);
        items.push_back(kNil);
        sound = ReadThing(items[2], edit, direction == kOut ? kOPS : kIPS, edges_);
      }
      if (!sound) return Refuse({"poorly formed ", way, " pair of node ", node, ": ", pair});
    }
    if (!switches_.On(direction == kOut ? kOP : kIP)) edges_.resize(first);
    return true;
  }

  bool Refuse(std::initializer_list<Phrase> cause) {
    op_.Fail(cause);
    return false;
  }

  Operation& op_;
  const Switches switches_;
  std::vector<Edit> edits_, edges_;
};

Term CreateGraph(Operation& op) {
  const Term request = Prepare(op.redex(), op[0], Shape::kGraph);
  return request ? request : DescriptorReader(op).CreateGraph(op[2]);
}

Term CreateNode(Operation& op) {
  const Term request = Prepare(op.redex(), op[0], Shape::kNode);
  return request ? request : DescriptorReader(op).CreateNode(op[2]);
}

// GRAPH-OF lets go of its list as it reads it. The edges so far are [], or a chain of
// TUPLE earlier from edge to, with the value after that if there is one.
Terms PartsOf(Term gathered) { return gathered.node()->span().subspan(1); }
Term Earlier(Term gathered) { return (*gathered.node())[0]; }

Term BuildGathered(Redex& r, Term gathered) {
  if (gathered == kNil) return ToTerm(Graph(r.heap()));
  std::vector<Term> edges;
  for (; gathered != kNil; gathered = Earlier(gathered)) edges.push_back(gathered);
  GraphBuilder builder(r.machine());
  for (; !edges.empty() && !builder.stopped(); edges.pop_back()) {
    const Terms parts = PartsOf(edges.back());
    builder.AddEdge(builder.Node(parts[0]), builder.Label(parts[1]), builder.Node(parts[2]),
                    parts.size() == 4 ? parts[3] : Term());
  }
  const std::optional<Graph> graph = builder.Finish();
  return graph ? ToTerm(*graph) : Redex::Again();
}

Term Gather(Redex& r) {
  enum Slot : uint8_t { kGathered, kRest, kEdge, kAsked };
  if (r[kRest] == kNil) return BuildGathered(r, r[kGathered]);
  if (!r[kRest].IsPair()) return OperatorError(r, {r[kRest], " is not a list of edges"});
  if (const Term request = Prepare(r, r[kRest].hd(), Shape::kEdge)) return request;
  std::vector<Term> fields;
  fields.reserve(5);
  fields.push_back(r[kGathered]);
  if (!ListItems(r[kEdge], fields) || fields.size() < 4 || fields.size() > 5) {
    return OperatorError(r, {r[kEdge], " is not [from,edge,to] or [from,edge,to,value]"});
  }
  r[kGathered] = Construct(r.heap(), known::kTuple, fields);
  r[kRest] = r[kRest].tl();
  r[kAsked] = kNil;
  return Redex::Again();
}

Term SpellGather(Heap& heap, Terms arguments) {
  Term list = arguments[1];
  for (Term gathered = arguments[0]; gathered != kNil; gathered = Earlier(gathered)) {
    list = Pair(heap, List(heap, PartsOf(gathered)), list);
  }
  return Call(heap, FunctorNamed(heap, "GRAPH-OF"), {list});
}

Term Subgraph(Operation& op) {
  const std::optional<SpaceView> scope = op.AnySpace(op[0]);
  if (!scope) return {};
  const Graph& whole = op.graph();
  const auto value_of = [&](const Marks& marks) {
    const Term own = Follow(scope->ValueOf(marks));
    if (own == kNil) return marks.value;
    if (own.IsReduced() || marks.value == kNil || !scope->space()) return own;
    const Term unbound = Call(op.heap(), Atom(known::kEqual), {own, kNil});
    return Call(op.heap(), Atom(known::kIf), {unbound, marks.value, own});
  };
  GraphBuilder builder(op.redex().machine());
  for (const Term node : scope->Nodes(whole)) {
    if (op.Tick()) return {};
    const uint32_t from = builder.Node(node);
    builder.SetValue(from, value_of(whole.FindNode(node).value_or(Marks())));
    for (const Link& link : whole.Links(node, kOut)) {
      if (!scope->Holds(link.marks)) continue;
      const Term value = value_of(link.marks);
      builder.AddEdge(from, builder.Label(link.edge), builder.Node(link.node),
                      value == kNil ? Term() : value);
    }
  }
  std::optional<Graph> part = builder.Finish();
  if (!part) return Redex::Again();
  part->settings() = whole.settings();
  part->settings().virtual_universe = false;
  if (!scope->is_virtual()) {
    part->set_universe_value(scope->space() ? whole.SpaceValue(op[0]) : whole.universe_value());
  }
  return ToTerm(*part);
}

constexpr Functor kFunctors[] = {
    {.name = "CREATE-GRAPH",
     .library = kLibrary,
     .rules = "CREATE-GRAPH descriptor g → g with the spaces, then nodes, then edges described",
     .needs = {kReduced, kReduced},
     .scratch = 2,
     .fire = Fire<CreateGraph>},
    {.name = "CREATE-NODE",
     .library = kLibrary,
     .rules = "CREATE-NODE [node,spaces,outpointing,inpointing] g → g with that node",
     .needs = {kReduced, kReduced},
     .scratch = 2,
     .fire = Fire<CreateNode>},
    {.name = "GRAPH-OF",
     .library = kLibrary,
     .rules = "GRAPH-OF edges → the graph of a list of [from,edge,to] or [from,edge,to,value]",
     .needs = {kReduced},
     .fire = [](Redex& r) { return r.Call(r.Sibling("%GRAPH-OF"), {kNil, r[0]}); }},
    {.name = "%GRAPH-OF",
     .library = kLibrary,
     .rules = "%GRAPH-OF gathered rest → the graph of the edges so far and the rest",
     .needs = {kReduced, kReduced},
     .scratch = 2,
     .fire = Gather,
     .spell = SpellGather},
    {.name = "SUBGRAPH",
     .library = kLibrary,
     .rules = "SUBGRAPH space g → the space as a graph of its own; what has no value there keeps "
              "its universal one",
     .needs = {kCanonical, kReduced},
     .fire = Fire<Subgraph>},
    {.name = "GRAPHP",
     .library = kLibrary,
     .rules = "GRAPHP x → whether x is a graph",
     .needs = {kReduced},
     .fire = [](Redex& r) { return Boolean(IsGraph(r[0])); }},
};

}  // namespace
}  // namespace lnf::graph

namespace lnf {
Family GraphCreateFunctors() { return graph::kFunctors; }
}  // namespace lnf
