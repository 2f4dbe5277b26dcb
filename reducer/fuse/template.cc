#include "reducer/fuse/template.h"

#include <algorithm>

#include "runtime/memory/build.h"

namespace lnf::fuse {
namespace {

// A spelling lists nodes in pre-order, each a word of operand << 3 | Letter. The count of inputs
// follows.
enum Letter : uint8_t {
  kInput,      // operand: which
  kImmediate,  // the term follows
  kPooled,     // operand: which
  kApply,      // operand: the number of arguments; the head and they follow
  kKnot,       // the body follows
  kShared,     // operand: which of the applications and knots so far
};

class Speller {
 public:
  Speller(ExprGraph& graph, ConstantPool& pool, const Scissors& scissors, Cutting& cutting)
      : pool_(pool), scissors_(scissors), cutting_(cutting), visit_(graph.NewVisit()) {}

  void Part(Expr* expr) {
    expr = scissors_.resolve(expr);
    const bool begun = expr->visit == visit_;
    const bool within_itself = begun && !finished_[expr->number] && !expr->Is(Expr::Tag::kKnot);
    // Only a knot can refer to itself. A function is spelt again, and anything else is an input.
    if (within_itself ? !expr->IsLambda() : !begun && scissors_.cuts(expr)) return Hole(expr);
    if (begun && !within_itself) return Put(kShared, expr->number);
    Whole(expr);
  }

  void Whole(Expr* expr) {
    if (expr->Is(Expr::Tag::kInput)) return Hole(expr);
    if (expr->Is(Expr::Tag::kConstant)) return Leaf(expr->term);
    const size_t number = finished_.size();
    expr->visit = visit_;
    expr->number = static_cast<uint32_t>(number);
    finished_.push_back(false);
    const bool knot = expr->Is(Expr::Tag::kKnot);
    cutting_.loops |= knot && expr->IsLambda();
    Put(knot ? kKnot : kApply, expr->arguments.size());
    if (knot || expr->head->IsSymbol()) {
      Whole(expr->head);
    } else {
      Part(expr->head);
    }
    for (Expr* argument : expr->arguments) Part(argument);
    finished_[number] = true;
  }

 private:
  void Put(Letter letter, size_t operand) { cutting_.spelling.push_back(operand << 3 | letter); }

  void Hole(Expr* expr) {
    std::vector<Expr*>& inputs = cutting_.inputs;
    const auto index = static_cast<size_t>(std::ranges::find(inputs, expr) - inputs.begin());
    if (index == inputs.size()) inputs.push_back(expr);
    Put(kInput, index);
  }

  void Leaf(Term term) {
    if (term.IsNode()) return Put(kPooled, pool_.Add(term));
    Put(kImmediate, 0);
    cutting_.spelling.push_back(term.bits());
  }

  ConstantPool& pool_;
  const Scissors& scissors_;
  Cutting& cutting_;
  uint32_t visit_;
  std::vector<bool> finished_;
};

// Builds what a spelling says, in whatever a Maker makes.
template <typename Maker, typename Made>
class Reader {
 public:
  Reader(Maker maker, const ConstantPool& pool, const Spelling& spelling,
         std::span<const Made> inputs)
      : maker_(maker), pool_(pool), next_(spelling.data()), inputs_(inputs) {}

  Made Read() {
    const uint64_t word = *next_++;
    const size_t operand = word >> 3;
    switch (word & 7) {
      case kInput:
        return inputs_[operand];
      case kImmediate:
        return maker_.Constant(Term::FromBits(*next_++));
      case kPooled:
        return maker_.Constant(pool_[operand]);
      case kShared:
        return made_[operand];
      case kKnot: {
        const Made knot = made_.emplace_back(maker_.Knot());
        maker_.Tie(knot, Read());
        return knot;
      }
      default: {
        const size_t number = made_.size();
        made_.emplace_back();
        const bool settled = (*next_ & 7) == kPooled;
        const Made head = Read();
        const size_t first = pending_.size();
        for (size_t i = 0; i < operand; ++i) pending_.push_back(Read());
        made_[number] = maker_.Apply(head, std::span(pending_).subspan(first), settled);
        pending_.resize(first);
        return made_[number];
      }
    }
  }

 private:
  Maker maker_;
  const ConstantPool& pool_;
  const uint64_t* next_;
  std::span<const Made> inputs_;
  std::vector<Made> made_;
  std::vector<Made> pending_;
};

struct ExprMaker {
  Expr* Constant(Term term) const { return graph.Constant(term); }
  Expr* Knot() const { return graph.Knot(); }
  static void Tie(Expr* knot, Expr* body) { fuse::Tie(knot, body); }
  // A constant that was left at the head of a call is recursive; it is not opened again. Nor is a
  // function that is applied to itself, which would unfold further at each reading.
  Expr* Apply(Expr* head, Exprs arguments, bool settled) const {
    settled |= head->Is(Expr::Tag::kPartial) && std::ranges::count(arguments, head) != 0;
    return settled ? graph.Join(head, arguments) : graph.Apply(head, arguments);
  }

  ExprGraph& graph;
};

struct TermMaker {
  static Term Constant(Term term) { return term; }
  Term Knot() const { return Call(heap, kNil, {}); }
  void Tie(Term knot, Term body) const { heap.Update(knot.node(), body); }
  Term Apply(Term head, Terms arguments, bool /*settled*/) const {
    // In this form the collector knows a selection.
    if (head == Atom(known::kArg) && arguments.size() == 2) {
      return Call(heap, lnf::Apply(heap, head, arguments.first(1)), {arguments[1]});
    }
    return lnf::Apply(heap, head, arguments);
  }

  Heap& heap;
};

}  // namespace

size_t ConstantPool::Add(Term term) {
  if (indexed_ == 0) numbers_.clear();
  for (; indexed_ < slots_.size(); ++indexed_) numbers_[slots_[indexed_].bits()] = indexed_;
  const auto found = numbers_.find(term.bits());
  if (found != numbers_.end() && slots_[found->second] == term) return found->second;
  slots_.push_back(term);
  return slots_.size() - 1;
}

void ConstantPool::Trace(Tracer& tracer) {
  const size_t first = tracer.major() ? 0 : settled_;
  settled_ = slots_.size();
  indexed_ = std::min(indexed_, first);
  for (size_t i = first; i < slots_.size(); ++i) {
    if (!tracer.Visit(slots_[i])) settled_ = std::min(settled_, i);
  }
}

Cutting Cut(ExprGraph& graph, ConstantPool& pool, Expr* root, const Scissors& scissors,
            Exprs first_inputs) {
  Cutting cutting{.inputs = {first_inputs.begin(), first_inputs.end()}};
  Speller(graph, pool, scissors, cutting).Whole(root);
  cutting.spelling.push_back(cutting.inputs.size());  // some may go unused
  return cutting;
}

Cutting CutAtInputs(ExprGraph& graph, ConstantPool& pool, Expr* root, Exprs first_inputs) {
  return Cut(graph, pool, root, {[](Expr* expr) { return expr; }, [](Expr*) { return false; }},
             first_inputs);
}

Expr* Paste(ExprGraph& graph, const ConstantPool& pool, const Spelling& spelling, Exprs inputs) {
  return Reader<ExprMaker, Expr*>({graph}, pool, spelling, inputs).Read();
}

Term Instantiate(Heap& heap, const ConstantPool& pool, const Spelling& spelling, Terms inputs) {
  return Follow(Reader<TermMaker, Term>({heap}, pool, spelling, inputs).Read());
}

}  // namespace lnf::fuse
