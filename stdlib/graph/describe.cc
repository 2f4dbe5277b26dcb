#include "stdlib/graph/describe.h"

#include <algorithm>

#include "runtime/memory/canonical.h"
#include "stdlib/graph/value.h"
#include "stdlib/stdlib.h"

namespace lnf::graph {
namespace {

// In place of a list of spaces.
constexpr Term kAllSpaces = kTrue;

Term Binding(Heap& heap, Term space, Term value, Term rest) {
  return Pair(heap, space, Pair(heap, Atom(known::kEqual), Pair(heap, value, rest)));
}

// `rest`, after `space = value`; or after the space alone if the value is [], unless `implied`.
Term Mark(Heap& heap, Term space, Term value, bool implied, Term rest) {
  value = Follow(value);
  if (!value.IsReduced()) {
    return Call(heap, FunctorNamed(heap, "%MARK"), {space, value, Boolean(implied), rest});
  }
  if (value == kNil) return implied ? rest : Pair(heap, space, rest);
  return Binding(heap, space, value, rest);
}

// [list], or [] if the list is empty.
Term UnlessEmpty(Heap& heap, Term list) {
  if (!list.IsReduced()) return Call(heap, FunctorNamed(heap, "%UNLESS-EMPTY"), {list});
  return list == kNil ? kNil : Pair(heap, list, kNil);
}

Term MarkList(Heap& heap, const std::vector<PersistentMap::Entry>& marks, bool with_values) {
  Term list = kNil;
  for (size_t i = marks.size(); i-- > 0;) {
    const auto& [space, value] = marks[i];
    list = Mark(heap, space, with_values ? value : kNil, IsWord(heap, space, kUniverse), list);
  }
  return list;
}

void AddUniverse(Heap& heap, Term value, std::vector<PersistentMap::Entry>& marks) {
  if (value == kNil) return;
  const Term universe = Word(heap, kUniverse);
  const auto place = std::partition_point(marks.begin(), marks.end(), [&](const auto& mark) {
    return Before{heap}(mark.key, universe);
  });
  marks.insert(place, {universe, value});
}

// Describes nodes as some of the spaces, or all, see them.
class Describer {
 public:
  // `spaces` is kAllSpaces, or a list of spaces that the graph has.
  Describer(const Graph& graph, Switches switches, Term spaces)
      : graph_(graph), heap_(graph.heap()), switches_(switches), restricted_(spaces != kAllSpaces) {
    if (restricted_) ListItems(spaces, names_);
    SortSet(heap_, names_);
    for (const Term name : names_) scopes_.push_back(*SpaceView::Of(graph, name));
  }

  Term Describe(Term node, const Marks& marks) {
    const Term spaces = Spaces(marks, kN);
    const Term out = Pairs(node, kOut, kOP), in = Pairs(node, kIn, kIP);
    if (out == kNil && in == kNil) return Pair(heap_, node, UnlessEmpty(heap_, spaces));
    const Term items[] = {node, spaces, out};
    return List(heap_, items, UnlessEmpty(heap_, in));
  }

 private:
  Term Spaces(const Marks& marks, Switch owner) {
    if (!switches_.On(owner, 1)) return kNil;
    std::vector<PersistentMap::Entry> entries;
    if (!restricted_) {
      entries = marks.spaces.SortedEntries(heap_);
      AddUniverse(heap_, marks.value, entries);
    }
    for (size_t i = 0; i < scopes_.size(); ++i) {
      if (scopes_[i].Holds(marks)) entries.push_back({names_[i], scopes_[i].ValueOf(marks)});
    }
    return MarkList(heap_, entries, switches_.On(owner, 2));
  }

  Term Pairs(Term node, Direction direction, Switch owner) {
    if (!switches_.On(owner)) return kNil;
    std::vector<Link> links = graph_.Links(node, direction);
    std::sort(links.begin(), links.end(), [before = Before{heap_}](const Link& a, const Link& b) {
      return a.edge == b.edge ? before(b.node, a.node) : before(b.edge, a.edge);
    });
    Term list = kNil;
    for (const Link& link : links) {
      const auto holds = [&](const SpaceView& scope) { return scope.Holds(link.marks); };
      if (restricted_ && std::ranges::none_of(scopes_, holds)) continue;
      const Term pair[] = {link.edge, link.node};
      list = Pair(heap_, List(heap_, pair, UnlessEmpty(heap_, Spaces(link.marks, owner))), list);
    }
    return list;
  }

  const Graph& graph_;
  Heap& heap_;
  Switches switches_;
  bool restricted_;
  std::vector<Term> names_;
  std::vector<SpaceView> scopes_;
};

Switches SwitchesOf(Term off) { return {static_cast<uint16_t>(off.small())}; }

Term LazyNodes(Heap& heap, Switches switches, Term spaces, Term nodes, Term graph) {
  if (!switches.On(kN) || nodes == kNil) return kNil;
  return Call(heap, FunctorNamed(heap, "%DESCRIBE-NODES"),
              {Term::Small(switches.off), spaces, nodes, graph});
}

// The rules of %DESCRIBE and %DESCRIBE-NODES. They reduce nothing, so they also serve to show a
// graph in a trace or a message.
Term DescribeUnder(Heap& heap, Terms arguments) {
  return Descriptor(heap, arguments[1], SwitchesOf(arguments[0]));
}

Term DescribeNodes(Heap& heap, Terms arguments) {
  const Switches switches = SwitchesOf(arguments[0]);
  const Term spaces = arguments[1], nodes = arguments[2];
  const Graph graph = *AsGraph(heap, arguments[3]);
  const Marks marks = graph.FindNode(nodes.hd()).value_or(Marks());
  const Term first = Describer(graph, switches, spaces).Describe(nodes.hd(), marks);
  if (!graph.failure().empty())
    return Call(heap, Atom(known::kError), {String(heap, graph.failure())});
  return Pair(heap, first, LazyNodes(heap, switches, spaces, nodes.tl(), arguments[3]));
}

Term FireSpelling(Redex& r) {
  return FireAs(r, "DESCRIBE-GRAPH", [](Operation& op) {
    return op.redex().functor().spell(op.heap(), op.redex().arguments());
  });
}

constexpr Operator kDescribeNode = {DescribeNode, 3};

constexpr Functor kFunctors[] = {
    {.name = "DESCRIBE-GRAPH",
     .library = kLibrary,
     .rules = "DESCRIBE-GRAPH g → [spaces,node descriptor,…], as far as the switches allow",
     .needs = {kReduced},
     .fire = Fire<DescribeGraph>},
    {.name = "DESCRIBE-SPACE",
     .library = kLibrary,
     .rules = "DESCRIBE-SPACE space g → the graph descriptor of that space alone",
     .needs = {kCanonical, kReduced},
     .fire = Fire<DescribeSpace>},
    {.name = "DESCRIBE-NODE",
     .library = kLibrary,
     .rules = "DESCRIBE-NODE node ⟨spaces⟩ g → [node,spaces,outpointing,inpointing]",
     .needs = {kCanonical, kReduced},
     .fire = FireOperator,
     .data = &kDescribeNode},
    {.name = "%DESCRIBE",
     .library = kLibrary,
     .rules = "%DESCRIBE off g → the descriptor of g, with these switches off",
     .needs = {kReduced, kReduced},
     .fire = FireSpelling,
     .spell = DescribeUnder},
    {.name = "%DESCRIBE-NODES",
     .library = kLibrary,
     .rules = "%DESCRIBE-NODES off spaces nodes g → the descriptor of each of the nodes",
     .needs = {kReduced, kReduced, kReduced, kReduced},
     .fire = FireSpelling,
     .spell = DescribeNodes},
    {.name = "%MARK",
     .library = kLibrary,
     .rules = "%MARK s [] TRUE rest → rest\n"
              "%MARK s [] FALSE rest → [s•rest]\n"
              "%MARK s v implied rest → [s,=,v•rest]",
     .needs = {kLazy, kInspected, kReduced, kLazy},
     .fire = [](Redex& r) { return Mark(r.heap(), r[0], r[1], r[2] == kTrue, r[3]); },
     .spell = [](Heap& heap, Terms a) { return Binding(heap, a[0], a[1], a[3]); }},
    {.name = "%UNLESS-EMPTY",
     .library = kLibrary,
     .rules = "%UNLESS-EMPTY [] → []\n"
              "%UNLESS-EMPTY list → [list]",
     .needs = {kReduced},
     .fire = [](Redex& r) { return UnlessEmpty(r.heap(), r[0]); },
     .spell = [](Heap& heap, Terms a) { return List(heap, a); }},
};

}  // namespace

Term Descriptor(Heap& heap, Term term, Switches switches) {
  const Graph graph = *AsGraph(heap, term);
  std::vector<PersistentMap::Entry> spaces;
  if (switches.On(kS)) {
    for (const Term space : graph.Spaces()) spaces.push_back({space, graph.SpaceValue(space)});
    AddUniverse(heap, graph.universe_value(), spaces);
  }
  return Pair(heap, MarkList(heap, spaces, switches.On(kSV)),
              LazyNodes(heap, switches, kAllSpaces, List(heap, graph.Nodes()), term));
}

Term LazyDescriptor(Heap& heap, Term graph, Switches switches) {
  return Call(heap, FunctorNamed(heap, "%DESCRIBE"), {Term::Small(switches.off), graph});
}

Term DescribeGraph(Operation& op) {
  return Descriptor(op.heap(), op.graph_term(), op.graph().settings().switches);
}

Term DescribeSpace(Operation& op) {
  const std::optional<SpaceView> scope = op.AnySpace(op[0]);
  if (!scope) return {};
  Heap& heap = op.heap();
  const Graph& graph = op.graph();
  const Switches switches = graph.settings().switches;
  Term value = kNil;
  if (switches.On(kSV) && !scope->is_virtual()) {
    value = scope->space() ? graph.SpaceValue(op[0]) : graph.universe_value();
  }
  return Pair(heap, switches.On(kS) ? Mark(heap, op[0], value, false, kNil) : kNil,
              LazyNodes(heap, switches, Pair(heap, op[0], kNil), List(heap, scope->Nodes(graph)),
                        op.graph_term()));
}

Term DescribeNode(Operation& op) {
  Heap& heap = op.heap();
  const Term spaces = op.optional();
  Term together;
  if (spaces) {
    std::vector<Term> items;
    if (!ListItems(spaces, items)) return op.Fail({spaces, " is not a list of spaces"});
    together = items.size() == 1
                   ? items[0]
                   : Intern(heap, Construct(heap, Word(heap, kVirtualSpace).symbol(), {spaces}));
  }
  const std::optional<SpaceView> scope = op.AnySpace(together);
  const std::optional<Marks> marks = scope ? op.RequireNode(op[0], *scope) : std::nullopt;
  if (!marks) return {};
  Describer describer(op.graph(), op.graph().settings().switches, spaces ? spaces : kAllSpaces);
  return describer.Describe(op[0], *marks);
}

}  // namespace lnf::graph

namespace lnf {
Family GraphDescribeFunctors() { return graph::kFunctors; }
}  // namespace lnf
