#include "shell/watch/diagram.h"

#include <utility>

#include "runtime/memory/build.h"
#include "runtime/memory/node_index.h"
#include "runtime/rewriting/quotation.h"
#include "shell/source_text.h"
#include "shell/strings.h"

namespace lnf {
namespace {

constexpr size_t kMaxLabelBytes = 28;

class Builder {
 public:
  Builder(Heap& heap, const PrintOptions& options, size_t max_nodes)
      : heap_(heap), options_(options), max_nodes_(max_nodes) {}

  Diagram Build(Term term) {
    AddTerm(0, term);
    return Finish();
  }

  Diagram Build(Term name, const std::vector<CompiledEquation>& equations) {
    self_ = name.IsSymbol() ? name.symbol() : name.node()->id();
    if (equations.size() > 1) Add(0, {Kind::kName, Label(name)}, {});
    for (const CompiledEquation& equation : equations) {
      if (Full(0)) break;
      Add(0, {Kind::kName, Label(*equation.left) + " ="}, {.body = *equation.right});
    }
    return Finish();
  }

 private:
  using Kind = Diagram::Node::Kind;

  // What hangs from a node: the first `count` arguments of `shape`, or a right side.
  struct Below {
    Term shape{};
    size_t count = 0;
    Term body{};
  };

  std::string Label(Term term) {
    if (term == kLambdaHead) return "λ";
    return PrintUnreduced(
        heap_, term,
        {.functors = options_.functors, .ascii = options_.ascii, .max_bytes = kMaxLabelBytes});
  }

  size_t Add(size_t parent, Diagram::Node node, Below below) {
    std::vector<Diagram::Node>& nodes = diagram_.nodes;
    if (!nodes.empty()) {
      node.parent = parent;
      node.slot = nodes[parent].children.size();
      nodes[parent].children.push_back(nodes.size());
    }
    nodes.push_back(std::move(node));
    below_.push_back(below);
    return nodes.size() - 1;
  }

  // If there is no room for another child of `parent`, says so in the drawing.
  bool Full(size_t parent) {
    if (diagram_.nodes.size() < max_nodes_) return false;
    diagram_.cut_short = true;
    Add(parent, {Kind::kCut, "…"}, {});
    return true;
  }

  Kind KindOfAtom(Term atom) {
    if (atom.IsVariable()) return Kind::kVariable;
    const bool function =
        atom.IsSymbol() && heap_.symbols()[atom.symbol()].role != Role::kConstructor;
    return function || atom.Is(lnf::Kind::kConstant) ? Kind::kFunction : Kind::kData;
  }

  bool IsSelf(Term term) const {
    return self_ != 0 && (term == Term::Symbol(self_) ||
                          (term.Is(lnf::Kind::kConstant) && term.node()->id() == self_));
  }

  void AddTerm(size_t parent, Term term, bool in_redex = false) {
    term = Follow(term);
    if (term == options_.replaced) term = options_.replacement;
    if (IsSelf(term)) return diagram_.nodes[parent].children.push_back(0);
    if (const size_t seen = seen_.Find(term); seen != NodeIndex::kAbsent) {
      return diagram_.nodes[parent].children.push_back(node_of_[seen]);
    }
    // A value such as a graph is one box.
    const Term shape =
        term.Is(lnf::Kind::kForeign) ? term : Spell(heap_, Expose(heap_, term), *options_.functors);
    const size_t count = IsStructure(heap_, shape) ? 0 : Arguments(shape).size();
    if (count == 0) {
      Add(parent, {.kind = KindOfAtom(shape), .label = Label(shape), .in_redex = in_redex}, {});
      return;
    }
    if (Full(parent)) return;
    Diagram::Node node{.in_redex = in_redex || term == options_.marked};
    if (shape.IsConstruction() && Head(shape).IsSymbol()) {
      node = {Kind::kData, Label(Head(shape))};
    }
    seen_.Insert(term);
    node_of_.push_back(Add(parent, std::move(node), {shape, count}));
  }

  Diagram Finish() {
    for (size_t i = 0; i < diagram_.nodes.size(); ++i) {
      const auto [shape, count, body] = below_[i];
      if (body) AddTerm(i, body);
      if (count == 0) continue;
      const bool in_redex = diagram_.nodes[i].in_redex;
      if (diagram_.nodes[i].kind == Kind::kData) {
        for (size_t k = 0; k < count && (k < 2 || !Full(i)); ++k) AddTerm(i, Arguments(shape)[k]);
        continue;
      }
      if (count == 1) {
        AddTerm(i, Head(shape), in_redex);
      } else if (!Full(i)) {
        Add(i, {.in_redex = in_redex}, {shape, count - 1});
      }
      AddTerm(i, Arguments(shape)[count - 1]);
    }
    return std::move(diagram_);
  }

  Heap& heap_;
  const PrintOptions& options_;
  size_t max_nodes_;
  SymbolId self_ = 0;
  Diagram diagram_;
  std::vector<Below> below_;  // by node
  NodeIndex seen_;
  std::vector<size_t> node_of_;  // by number in `seen_`
};

std::string DotLabel(std::string_view text) {
  std::string quoted = "\"";
  for (const char c : text) {
    if (c == '"' || c == '\\') quoted += '\\';
    quoted += c;
    // Graphviz would decode an entity.
    if (c == '&') quoted += "amp;";
  }
  return quoted + '"';
}

}  // namespace

Diagram DiagramOfTerm(Heap& heap, Term term, const PrintOptions& options, size_t max_nodes) {
  return Builder(heap, options, max_nodes).Build(term);
}

Diagram DiagramOf(Heap& heap, Term term, const PrintOptions& options, size_t max_nodes) {
  const std::vector<CompiledEquation> equations = CompiledEquations(heap, term);
  if (equations.empty()) return DiagramOfTerm(heap, term, options, max_nodes);
  return Builder(heap, options, max_nodes).Build(term, equations);
}

std::string DotFile(const Diagram& diagram) {
  std::string text =
      "digraph lnf {\n"
      "  ordering=out\n"
      "  node [shape=box, style=rounded, fontname=monospace, width=0.3, height=0.3]\n"
      "  edge [arrowsize=0.6]\n";
  for (size_t i = 0; i < diagram.nodes.size(); ++i) {
    const Diagram::Node& node = diagram.nodes[i];
    const std::string name = "  n" + std::to_string(i);
    text += Concat(name, " [",
                   node.kind == Diagram::Node::kApplication ? "shape=point, width=0.12, height=0.12"
                                                            : "label=" + DotLabel(node.label),
                   "]\n");
    for (size_t slot = 0; slot < node.children.size(); ++slot) {
      text += Concat(name, " -> n", std::to_string(node.children[slot]),
                     diagram.IsTreeEdge(i, slot) ? "\n" : " [style=dashed]\n");
    }
  }
  return text + "}\n";
}

}  // namespace lnf
