// The PRINT operators. Each reduces to the action PRINT-LINES of a descriptor laid out as text.
#include "stdlib/core/show.h"
#include "stdlib/graph/describe.h"
#include "stdlib/stdlib.h"

namespace lnf::graph {
namespace {

enum Style : uint8_t {
  kSpacesBelow,  // each space of a node or a pair has a line
  kOneSpace,     // the value in the one space follows on the same line
};

// Lays out descriptors in normal form.
class Page {
 public:
  Page(Heap& heap, Style style) : heap_(heap), style_(style) {}

  void AddSpaces(Term marks) {
    for (const auto& [space, value] : Read(marks)) Add(0, "<< " + space + " >>" + value);
  }

  void AddNode(Term descriptor, bool first) {
    if (!first) Add(0, "");
    const std::vector<Term> parts = Items(descriptor, 4);
    AddThing(2, Show(parts[0]), parts[1]);
    for (const Direction direction : {kOut, kIn}) {
      for (const Term pair : Items(parts[2 + direction], 0)) {
        const std::vector<Term> items = Items(pair, 3);
        const std::string edge = Show(items[0]);
        const std::string arrow = direction == kOut ? "--" + edge + "-> " : "<-" + edge + "-- ";
        AddThing(6, arrow + Show(items[1]), items[2]);
      }
    }
  }

  void Add(size_t margin, const std::string& text) {
    lines_.push_back(String(heap_, std::string(margin, ' ') + text));
  }
  const std::vector<Term>& lines() const { return lines_; }

 private:
  std::string Show(Term term) { return ShowTerm(heap_, term, SIZE_MAX); }

  static std::vector<Term> Items(Term list, size_t at_least) {
    std::vector<Term> items;
    for (list = Follow(list); list.IsPair(); list = Follow(list.tl())) {
      items.push_back(Follow(list.hd()));
    }
    if (items.size() < at_least) items.resize(at_least, kNil);
    return items;
  }

  // Each space, with " = value" or nothing.
  std::vector<std::pair<std::string, std::string>> Read(Term marks) {
    std::vector<std::pair<std::string, std::string>> texts;
    const std::vector<Term> items = Items(marks, 0);
    for (size_t i = 0; i < items.size(); ++i) {
      if (items[i] == Atom(known::kEqual)) {
        texts.back().second = " = " + Show(items[++i]);
      } else {
        texts.emplace_back(Show(items[i]), "");
      }
    }
    return texts;
  }

  void AddThing(size_t margin, const std::string& text, Term marks) {
    const auto spaces = Read(marks);
    if (style_ == kOneSpace) return Add(margin, spaces.empty() ? text : text + spaces[0].second);
    Add(margin, text);
    for (const auto& [space, value] : spaces) Add(margin + 2, space + value);
  }

  Heap& heap_;
  Style style_;
  std::vector<Term> lines_;
};

// How far the layout of a graph descriptor has come.
enum Stage : uint8_t { kAtSpaces, kNothingPrinted, kSomethingPrinted };

Term LazyLines(Heap& heap, Style style, Stage stage, Term items) {
  return Call(heap, FunctorNamed(heap, "%LAY-OUT"),
              {Term::Small(style), Term::Small(stage), items});
}

Term LayOut(Redex& r) {
  enum Slot : uint8_t { kStyle, kStage, kItems, kItem, kAsked };
  if (r[kItems] == kNil) return kNil;
  if (r[kAsked] != kTrue) {
    r[kItem] = r.Call(Atom(known::kNormalise), {r[kItems].hd()});
    r[kAsked] = kTrue;
    return Redex::Reduce(kItem);
  }
  if (r[kItem].IsHeld()) return r[kItem];
  const auto style = static_cast<Style>(r[kStyle].small());
  Page page(r.heap(), style);
  if (r[kStage].small() == kAtSpaces) {
    page.AddSpaces(r[kItem]);
  } else {
    page.AddNode(r[kItem], r[kStage].small() == kNothingPrinted);
  }
  const Stage next = page.lines().empty() ? kNothingPrinted : kSomethingPrinted;
  return List(r.heap(), page.lines(), LazyLines(r.heap(), style, next, r[kItems].tl()));
}

Term PrintLines(Operation& op, Term lines) {
  return op.redex().Call(op.redex().Sibling("PRINT-LINES"), {lines});
}

Term Print(Operation& op, Style style, Term descriptor) {
  return descriptor ? PrintLines(op, LazyLines(op.heap(), style, kAtSpaces, descriptor)) : Term();
}

Term PrintGraph(Operation& op) { return Print(op, kSpacesBelow, DescribeGraph(op)); }
Term PrintSpace(Operation& op) { return Print(op, kOneSpace, DescribeSpace(op)); }

Term PrintNode(Operation& op) {
  const Term items[] = {kNil, DescribeNode(op)};
  return items[1] ? Print(op, kSpacesBelow, List(op.heap(), items)) : Term();
}

// A row for each kind of thing; its spaces are at column 24 and its values at 50.
Term PrintSwitches(Operation& op) {
  Page page(op.heap(), kSpacesBelow);
  for (const Switch top : {kS, kN, kOP, kIP}) {
    std::string line;
    const auto add = [&](size_t column, int below) {
      line.resize(column, ' ');
      line += kSwitchNames[top + below];
      line += op.graph().settings().switches.On(top, below) ? " = TRUE" : " = FALSE";
    };
    add(0, 0);
    if (top != kS) add(24, 1);
    add(50, top == kS ? 1 : 2);
    page.Add(0, line);
  }
  return PrintLines(op, List(op.heap(), page.lines()));
}

constexpr Operator kPrintNode = {PrintNode, 3};

constexpr Functor kFunctors[] = {
    {.name = "PRINT-GRAPH",
     .library = kLibrary,
     .rules = "PRINT-GRAPH g prints the spaces, then each node with its spaces and edges",
     .needs = {kReduced},
     .fire = Fire<PrintGraph>},
    {.name = "PRINT-SPACE",
     .library = kLibrary,
     .rules = "PRINT-SPACE space g prints the nodes and edges of the space, with their values",
     .needs = {kCanonical, kReduced},
     .fire = Fire<PrintSpace>},
    {.name = "PRINT-NODE",
     .library = kLibrary,
     .rules = "PRINT-NODE node ⟨spaces⟩ g prints the node with its spaces and edges",
     .needs = {kCanonical, kReduced},
     .fire = FireOperator,
     .data = &kPrintNode},
    {.name = "PRINT-SWITCHES",
     .library = kLibrary,
     .rules = "PRINT-SWITCHES g prints the eleven switches",
     .needs = {kReduced},
     .fire = Fire<PrintSwitches>},
    {.name = "%LAY-OUT",
     .library = kLibrary,
     .rules = "%LAY-OUT style stage descriptor → the lines that show the rest of a descriptor",
     .needs = {kReduced, kReduced, kReduced},
     .scratch = 2,
     .fire = LayOut},
};

}  // namespace
}  // namespace lnf::graph

namespace lnf {
Family GraphLayoutFunctors() { return graph::kFunctors; }
}  // namespace lnf
