#include "shell/lambda/normal_form.h"

#include <utility>

#include "compiler/lambda/conversion.h"
#include "runtime/memory/build.h"
#include "runtime/memory/growth.h"
#include "shell/lambda_form.h"
#include "stdlib/core/show.h"

namespace lnf {
namespace {

constexpr uint64_t kStepsPerCheck = 4096;
// A normal form is held back up to this size, since its free variables decide the names of the
// bound.
constexpr size_t kMaxHeldNodes = 1 << 16, kStreamedNodes = 1 << 12;

// The subterms that are still to be normalised, the next on top, each with the count of λs around
// it.
class Agenda : public Foreign {
 public:
  explicit Agenda(Heap& heap) : heap_(heap) {}

  bool empty() const { return terms_.empty(); }
  uint32_t depth() const { return depths_.back(); }

  void Push(Term term, uint32_t depth) {
    RequireRoomToGrow(heap_, depths_, *this);
    Touch();
    depths_.push_back(depth);
    terms_.push_back(term);
  }
  Term Pop() {
    const Term term = terms_.back();
    terms_.pop_back();
    depths_.pop_back();
    return term;
  }

  void Trace(Tracer& tracer) override { terms_.Trace(tracer); }
  size_t Bytes() const override { return terms_.Bytes() + depths_.capacity() * sizeof(uint32_t); }

 private:
  Heap& heap_;
  TermVector terms_;
  std::vector<uint32_t> depths_;
};

// Goes through a normal form from left to right, and keeps nothing that it has passed.
class Normaliser {
 public:
  Normaliser(Reduction& reduction, Term term)
      : reduction_(reduction),
        heap_(reduction.top().heap),
        agenda_(*heap_.Make<Agenda>(heap_)),
        alive_(heap_.Keep(agenda_.term())) {
    agenda_.Push(term, 0);
  }

  bool done() const { return agenda_.empty(); }
  // About the first stuck part.
  const absl::Status& stuck() const { return stuck_; }

  // Brings the next subterm to its lazy normal form, and tells whether that is a function.
  absl::StatusOr<bool> Reduce() {
    if (++steps_ % kStepsPerCheck == 0) LNF_RETURN_IF_ERROR(reduction_.CheckLimits());
    const uint32_t depth = agenda_.depth();
    Term term = Follow(agenda_.Pop());
    if (!term.IsReduced()) {
      LNF_ASSIGN_OR_RETURN(term, reduction_.Reduce(term));
    }
    agenda_.Push(term, depth);
    return IsFunction(heap_, term);
  }

  // Replaces that by its body.
  void EnterLambda() {
    const uint32_t depth = agenda_.depth();
    agenda_.Push(Call(heap_, agenda_.Pop(), {BoundVariable(depth)}), depth + 1);
  }

  struct Spine {
    Term head;
    size_t arguments;
    uint32_t depth;
  };
  // Or, if it is no function, by its arguments.
  Spine EnterSpine() {
    const uint32_t depth = agenda_.depth();
    const Term value = agenda_.Pop();
    if (value.Is(Kind::kStuck) && stuck_.ok()) stuck_ = StuckStatus(heap_, value);
    const Term shape = Spell(heap_, value, *TraitsOfFunctors());
    const Terms arguments = Arguments(shape);
    for (size_t i = arguments.size(); i-- > 0;) agenda_.Push(arguments[i], depth);
    return {Head(shape), arguments.size(), depth};
  }

  // Adds nodes until the term has about so many, and ends after a λ or a leaf.
  absl::Status Fill(LambdaTerm& term, size_t size) {
    while (!done() && term.size() < size) {
      LNF_ASSIGN_OR_RETURN(const bool is_function, Reduce());
      if (is_function) {
        term.Add(LambdaNode::kLambda);
        EnterLambda();
        continue;
      }
      const Spine spine = EnterSpine();
      for (size_t i = 0; i < spine.arguments; ++i) term.Add(LambdaNode::kApply);
      term.Add(LeafOf(spine, term));
    }
    return absl::OkStatus();
  }

 private:
  LambdaNode LeafOf(const Spine& spine, LambdaTerm& term) {
    const Term head = spine.head;
    if (head.IsNumbered() && head.payload() - kFirstBoundVariable < spine.depth) {
      return Index(spine.depth - 1 - (head.payload() - kFirstBoundVariable));
    }
    const bool is_named = head.IsVariable() && !head.IsNumbered();
    return {LambdaNode::kName, is_named ? term.Intern(heap_.symbols()[head.symbol()].name.substr(1))
                                        : term.Intern(ShowTerm(heap_, head, SIZE_MAX))};
  }

  Reduction& reduction_;
  Heap& heap_;
  Agenda& agenda_;
  const Root alive_;
  uint64_t steps_ = 0;
  absl::Status stuck_;
};

// Writes a normal form that comes in pieces, with its variables named by depth.
class PieceWriter {
 public:
  PieceWriter(const NormalFormOptions& options, const std::set<std::string, std::less<>>& taken,
              Memory memory)
      : options_(options),
        layout_(options.style, memory),
        walk_(memory),
        names_([&taken](std::string_view name) { return taken.contains(name); }, memory) {}

  // False once it has been cut short.
  bool Write(const LambdaTerm& piece, const Reduction::Sink& sink) {
    for (const LambdaNode node : piece.nodes()) {
      if (items_ > options_.max_items && last_ != LambdaNode::kApply) return false;
      Write(last_ = node, piece);
      walk_.Pass(node);
      if (layout_.text().size() >= kMaxHeldNodes) Flush(sink);
    }
    Flush(sink);
    return true;
  }

  void Finish(const Reduction::Sink& sink) {
    if (!walk_.done() && items_ > 0) layout_.Elide();
    Flush(sink);
  }

 private:
  void Write(LambdaNode node, const LambdaTerm& piece) {
    if (!node.is_leaf()) ++items_;
    if (node.kind() == LambdaNode::kApply) {
      layout_.Apply();
    } else if (node.kind() == LambdaNode::kLambda) {
      layout_.Lambda(names_(walk_.depth()));
    } else if (node.kind() == LambdaNode::kName) {
      layout_.Atom(piece.name(node.value()));
    } else if (options_.style.dialect == Dialect::kDeBruijn) {
      layout_.Atom(std::to_string(node.value() + 1));
    } else {
      layout_.Atom(names_(walk_.depth() - 1 - node.value()));
    }
  }

  void Flush(const Reduction::Sink& sink) {
    sink(layout_.text());
    layout_.text().clear();
  }

  const NormalFormOptions& options_;
  TextbookLayout layout_;
  LambdaDepth walk_;
  DepthNames names_;
  LambdaNode last_ = LambdaNode::kLambda;
  size_t items_ = 0;
};

}  // namespace

absl::StatusOr<std::optional<LambdaTerm>> PrintNormalForm(Reduction& reduction, LambdaGraph term,
                                                          const NormalFormOptions& options,
                                                          Memory memory,
                                                          const Reduction::Sink& sink) {
  Normaliser normaliser(reduction, term.graph);
  LambdaTerm piece(memory);
  const size_t most = options.max_items < SIZE_MAX / 2 ? 2 * options.max_items + 2 : SIZE_MAX;
  const auto fill = [&](size_t size) {
    return reduction.top().Guarded([&] { return normaliser.Fill(piece, size); });
  };
  // Whether a λ stays under η is known only at the end of its body.
  absl::Status status =
      fill(options.eta ? std::max(most, kMaxHeldNodes) : std::min(most, kMaxHeldNodes));
  const bool is_whole = status.ok() && normaliser.done();
  if (options.eta && !status.ok()) return status;
  if (is_whole) {
    if (options.eta) piece = EtaNormalForm(piece);
    term.free_names.clear();
  }
  for (uint32_t name = 1; name < piece.name_count(); ++name)
    term.free_names.emplace(piece.name(name));
  PieceWriter writer(options, term.free_names, memory);
  while (writer.Write(piece, sink) && status.ok() && !normaliser.done()) {
    piece = LambdaTerm(memory);
    status = fill(std::min(most, kStreamedNodes));
  }
  writer.Finish(sink);
  LNF_RETURN_IF_ERROR(status);
  LNF_RETURN_IF_ERROR(normaliser.stuck());
  return is_whole ? std::optional(std::move(piece)) : std::nullopt;
}

absl::StatusOr<std::optional<LambdaTerm>> FindNormalForm(Reduction& reduction, Term term,
                                                         size_t max_nodes, Memory memory) {
  Normaliser normaliser(reduction, term);
  LambdaTerm form(memory);
  LNF_RETURN_IF_ERROR(normaliser.Fill(form, max_nodes));
  return normaliser.done() ? std::optional(std::move(form)) : std::nullopt;
}

absl::StatusOr<bool> AreConvertible(Reduction& reduction, Term a, Term b) {
  Heap& heap = reduction.top().heap;
  Normaliser left(reduction, a), right(reduction, b);
  while (!left.done()) {
    LNF_ASSIGN_OR_RETURN(const bool left_is_function, left.Reduce());
    LNF_ASSIGN_OR_RETURN(const bool right_is_function, right.Reduce());
    if (left_is_function || right_is_function) {
      left.EnterLambda();
      right.EnterLambda();
      continue;
    }
    const Normaliser::Spine x = left.EnterSpine(), y = right.EnterSpine();
    LNF_RETURN_IF_ERROR(left.stuck());
    LNF_RETURN_IF_ERROR(right.stuck());
    if (x.arguments != y.arguments) return false;
    if (x.head == y.head) continue;
    // Equal strings and large numbers may be two nodes.
    if (!x.head.IsNode() || !y.head.IsNode() ||
        ShowTerm(heap, x.head, SIZE_MAX) != ShowTerm(heap, y.head, SIZE_MAX)) {
      return false;
    }
  }
  return true;
}

}  // namespace lnf
