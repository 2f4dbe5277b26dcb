#include "stdlib/graph/edit.h"

#include <charconv>
#include <cmath>

#include "runtime/memory/canonical.h"
#include "stdlib/graph/value.h"
#include "stdlib/stdlib.h"

namespace lnf::graph {
namespace {

constexpr int kEditsPerStep = 64;
constexpr int64_t kDigitsOfAFloat = 17;

// The parts of an edit that may be null.
constexpr Term Edit::* kParts[] = {&Edit::space, &Edit::node, &Edit::edge, &Edit::to, &Edit::value};

// TUPLE verb-and-present-parts part...
Term Pack(Heap& heap, const Edit& edit) {
  Term fields[1 + std::size(kParts)];
  int64_t code = edit.verb << std::size(kParts);
  size_t count = 1;
  for (size_t i = 0; i < std::size(kParts); ++i) {
    if (!(edit.*kParts[i])) continue;
    code |= 1 << i;
    fields[count++] = edit.*kParts[i];
  }
  fields[0] = Term::Small(code);
  return Construct(heap, known::kTuple, Terms(fields, count));
}

Edit Unpack(Term packed) {
  const Term* field = packed.node()->fields();
  const int64_t code = (field++)->small();
  Edit edit = {static_cast<Edit::Verb>(code >> std::size(kParts))};
  for (size_t i = 0; i < std::size(kParts); ++i) {
    if ((code >> i & 1) != 0) edit.*kParts[i] = *field++;
  }
  return edit;
}

class Editor {
 public:
  explicit Editor(Operation& op) : op_(op), graph_(op.graph()), heap_(op.heap()) {}

  // Carries out `edits`, then those of the list `later`.
  Term Run(std::span<const Edit> edits, Term later) {
    for (int done = 0; !stack_.empty() || !edits.empty() || later != kNil; ++done) {
      if (done == kEditsPerStep) return Suspend(edits, later);
      Edit edit{};
      if (!stack_.empty()) {
        edit = stack_.back();
        stack_.pop_back();
      } else if (!edits.empty()) {
        edit = edits.front();
        edits = edits.subspan(1);
      } else {
        edit = Unpack(later.hd());
        later = later.tl();
      }
      Carry(edit);
      if (op_.failed()) return {};
    }
    return ToTerm(graph_, op_.graph_term());
  }

 private:
  Term Suspend(std::span<const Edit> edits, Term later) {
    for (size_t i = edits.size(); i-- > 0;) later = Pair(heap_, Pack(heap_, edits[i]), later);
    for (const Edit& edit : stack_) later = Pair(heap_, Pack(heap_, edit), later);
    op_.redex().Charge(kEditsPerStep);
    return Call(heap_, FunctorNamed(heap_, "%EDIT"),
                {Word(heap_, op_.name()), later, ToTerm(graph_, op_.graph_term())});
  }

  void Carry(const Edit& edit) {
    switch (edit.verb) {
      case Edit::kPutSpace:
        return PutSpace(edit);
      case Edit::kPutNode:
        return PutNode(edit);
      case Edit::kPutEdge:
        return PutEdge(edit);
      case Edit::kDropSpace:
        return DropSpace(edit);
      case Edit::kDropNode:
        return DropNode(edit);
      case Edit::kDropEdge:
        return DropEdge(edit);
      case Edit::kVirtualizeNode:
      case Edit::kRoundNode:
        return ReviseNode(edit);
      case Edit::kVirtualizeEdge:
      case Edit::kRoundEdge:
        return ReviseEdge(edit);
    }
  }

  void PutSpace(const Edit& edit) {
    const bool universe = !edit.space || IsWord(heap_, edit.space, kUniverse);
    const Term value = edit.value ? Stored(graph_, edit.value) : Term();
    if (universe ? graph_.settings().virtual_universe : IsVirtualSpace(heap_, edit.space)) {
      op_.Fail({"a space named ", universe ? Word(heap_, kUniverse) : edit.space,
                " cannot be made: the name is that of a virtual space"});
    } else if (universe) {
      if (value) graph_.set_universe_value(value);
    } else if (IsWord(heap_, edit.space, "=")) {
      op_.Fail({"a space named = cannot be created, since descriptors use that sign"});
    } else if (value || !graph_.SpaceValue(edit.space)) {
      graph_.PutSpace(edit.space, value ? value : kNil);
    }
  }

  // The marks after a put, or nothing if they stay as they are.
  std::optional<Marks> Marked(const std::optional<Marks>& old, const SpaceView& scope, Term value) {
    if (old && scope.Holds(*old) && !value) return std::nullopt;
    Marks marks = old.value_or(Marks());
    value = value ? Stored(graph_, value) : kNil;
    if (scope.space()) {
      marks.spaces = marks.spaces.Set(heap_, scope.space(), value);
    } else {
      marks.value = value;
    }
    return marks;
  }

  void PutNode(const Edit& edit) {
    const std::optional<SpaceView> scope = op_.RealSpace(edit.space);
    if (!scope) return;
    const std::optional<Marks> old = graph_.FindNode(edit.node);
    const std::optional<Marks> marks = Marked(old, *scope, edit.value);
    if (!marks) return;
    graph_.PutNode(edit.node, *marks);
    if (scope->space() && !(old && scope->Holds(*old))) {
      graph_.SetMember(scope->space(), edit.node, true);
    }
  }

  void PutEdge(const Edit& edit) {
    const std::optional<SpaceView> scope = op_.RealSpace(edit.space);
    if (!scope || !op_.RequireNode(edit.node, *scope) || !op_.RequireNode(edit.to, *scope)) return;
    const std::optional<Marks> old = graph_.FindEdge(edit.node, edit.edge, edit.to);
    const std::optional<Marks> marks = Marked(old, *scope, edit.value);
    if (marks) graph_.PutEdge(edit.node, edit.edge, edit.to, *marks);
  }

  static bool Holds(Term space, const Marks& marks) { return !space || marks.spaces.Find(space); }

  // Takes the space off the marks. False if the thing then leaves the graph.
  bool Unmark(Term space, Marks& marks) {
    if (!space) return false;
    marks.spaces = marks.spaces.Erase(heap_, space);
    return !marks.spaces.empty() || !graph_.settings().virtual_universe;
  }

  // An edit that has others to wait for comes back once, with a value to say so.
  bool Defer(Edit edit) {
    if (edit.value) return false;
    edit.value = kTrue;
    stack_.push_back(edit);
    return true;
  }

  void DropSpace(const Edit& edit) {
    if (!graph_.SpaceValue(edit.space)) return;
    if (!Defer(edit)) return graph_.EraseSpace(edit.space);
    for (const Term node : graph_.Members(edit.space)) {
      stack_.push_back({Edit::kDropNode, edit.space, node});
    }
  }

  void DropNode(const Edit& edit) {
    std::optional<Marks> marks = graph_.FindNode(edit.node);
    if (!marks || !Holds(edit.space, *marks)) return;
    if (Defer(edit)) {
      for (const Direction direction : {kOut, kIn}) {
        for (const Link& link : graph_.Links(edit.node, direction)) {
          if (!Holds(edit.space, link.marks)) continue;
          stack_.push_back({Edit::kDropEdge, edit.space, edit.node, link.edge, link.node});
          if (direction == kIn) std::swap(stack_.back().node, stack_.back().to);
        }
      }
      return;
    }
    if (edit.space) {
      graph_.SetMember(edit.space, edit.node, false);
    } else {
      for (const auto& entry : marks->spaces.Entries()) {
        graph_.SetMember(entry.key, edit.node, false);
      }
    }
    if (Unmark(edit.space, *marks)) return graph_.PutNode(edit.node, *marks);
    graph_.EraseNode(edit.node);
  }

  void DropEdge(const Edit& edit) {
    std::optional<Marks> marks = graph_.FindEdge(edit.node, edit.edge, edit.to);
    if (!marks || !Holds(edit.space, *marks)) return;
    if (Unmark(edit.space, *marks)) return graph_.PutEdge(edit.node, edit.edge, edit.to, *marks);
    graph_.EraseEdge(edit.node, edit.edge, edit.to);
  }

  // Rounds all the values, or else takes away the universal one. False if nothing changes.
  bool Revise(bool rounding, Marks& marks) {
    const Marks old = marks;
    marks.value = rounding ? Stored(graph_, marks.value) : kNil;
    for (const auto& [space, value] : (rounding ? old.spaces : PersistentMap()).Entries()) {
      const Term stored = Stored(graph_, value);
      if (stored != value) marks.spaces = marks.spaces.Set(heap_, space, stored);
    }
    return marks.value != old.value || marks.spaces.term() != old.spaces.term();
  }

  void ReviseNode(const Edit& edit) {
    const bool rounding = edit.verb == Edit::kRoundNode;
    std::optional<Marks> marks = graph_.FindNode(edit.node);
    if (!marks) return;
    if (!rounding && marks->spaces.empty()) return DropNode({Edit::kDropNode, {}, edit.node});
    if (Revise(rounding, *marks)) graph_.PutNode(edit.node, *marks);
    const Edit::Verb verb = rounding ? Edit::kRoundEdge : Edit::kVirtualizeEdge;
    for (const Link& link : graph_.Links(edit.node, kOut)) {
      stack_.push_back({verb, {}, edit.node, link.edge, link.node});
    }
  }

  void ReviseEdge(const Edit& edit) {
    const bool rounding = edit.verb == Edit::kRoundEdge;
    std::optional<Marks> marks = graph_.FindEdge(edit.node, edit.edge, edit.to);
    if (!marks) return;
    if (!rounding && marks->spaces.empty()) return graph_.EraseEdge(edit.node, edit.edge, edit.to);
    if (Revise(rounding, *marks)) graph_.PutEdge(edit.node, edit.edge, edit.to, *marks);
  }

  Operation& op_;
  Graph& graph_;
  Heap& heap_;
  std::vector<Edit> stack_;  // edits that others gave rise to; the last comes first
};

Term GoOn(Redex& r) {
  return FireAs(r, r.heap().symbols()[r[0].symbol()].name,
                [](Operation& op) { return Editor(op).Run({}, op[1]); });
}

Term Rounded(Heap& heap, int64_t digits, Term value) {
  value = Follow(value);
  if (!value.IsReduced() || value.IsConstruction()) {
    return Call(heap, FunctorNamed(heap, "%ROUND"), {Term::Small(digits), value});
  }
  if (!value.IsFloat()) return value;
  char text[32];
  const char* end = std::to_chars(text, std::end(text), value.real(), std::chars_format::scientific,
                                  static_cast<int>(digits - 1))
                        .ptr;
  // The largest floats would round up out of range, and stay as they are.
  double rounded = value.real();
  std::from_chars(text, end, rounded);
  return rounded == value.real() ? value : Float(heap, rounded);
}

Term Round(Redex& r) {
  if (!r[1].IsConstruction()) return Rounded(r.heap(), r[0].small(), r[1]);
  std::vector<Term> fields;
  for (const Term field : r[1].node()->span()) {
    fields.push_back(Rounded(r.heap(), r[0].small(), field));
  }
  return Construct(r.heap(), r[1].node()->id(), fields);
}

constexpr Functor kFunctors[] = {
    {.name = "%EDIT",
     .library = kLibrary,
     .rules = "%EDIT operator edits g → g with the rest of the operator's edits made",
     .needs = {kReduced, kReduced, kReduced},
     .fire = GoOn},
    {.name = "%ROUND",
     .library = kLibrary,
     .rules = "%ROUND n x → x with each float in it rounded to n significant digits",
     .needs = {kReduced, kInspected},
     .fire = Round},
};

}  // namespace

Term Perform(Operation& op, std::span<const Edit> edits) { return Editor(op).Run(edits, kNil); }

Term Stored(const Graph& graph, Term value) {
  const int64_t digits = graph.settings().sizes[kNumber];
  return digits == 0 || digits >= kDigitsOfAFloat ? value : Rounded(graph.heap(), digits, value);
}

}  // namespace lnf::graph

namespace lnf {
Family GraphEditFunctors() { return graph::kFunctors; }
}  // namespace lnf
