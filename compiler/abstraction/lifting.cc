#include "compiler/abstraction/lifting.h"

#include <algorithm>
#include <cassert>
#include <span>

#include "compiler/abstraction/closures.h"
#include "compiler/abstraction/core.h"

namespace lnf {
namespace {

constexpr LambdaNode kApply = LambdaNode::kApply, kLambda = LambdaNode::kLambda;

// λf.(λx.f (x x)) (λx.f (x x)) and λf.(λx.x x) (λx.f (x x))
constexpr LambdaNode kCurrysY[] = {kLambda,  kApply,   kLambda,  kApply,  Index(1),
                                   kApply,   Index(0), Index(0), kLambda, kApply,
                                   Index(1), kApply,   Index(0), Index(0)};
constexpr LambdaNode kShortY[] = {kLambda, kApply, kLambda,  kApply, Index(0), Index(0),
                                  kLambda, kApply, Index(1), kApply, Index(0), Index(0)};

// Turns a term into postfix code, and hands each function to a ClosureConverter. Whatever is closed
// becomes a graph at once.
class Lifter {
 public:
  Lifter(Heap& heap, const LambdaTerm& term, Terms constants)
      : term_(term),
        constants_(constants),
        ends_(term.Ends()),
        closures_(heap, term.memory()),
        tasks_(term.memory()),
        code_(term.memory()),
        operands_(term.memory()),
        scope_(term.memory()),
        arguments_(term.memory()) {}

  Term Lift() && {
    tasks_.push_back({Task::kVisit});
    while (!tasks_.empty()) {
      const Task task = tasks_.back();
      tasks_.pop_back();
      Run(task);
    }
    return Seal();
  }

 private:
  // Longer code becomes a function of its own, which bounds the cost of abstraction.
  static constexpr size_t kMaxCode = 200;
  static constexpr uint32_t kNoLevel = UINT32_MAX;

  struct Task {
    enum Kind : uint8_t {
      kVisit,     // the subterm at `position`
      kApply,     // the two operands on top
      kArgument,  // The operand on top is an argument of a redex.
      kEnter,     // the run of λs at `position`, which has `count` such arguments
      kLeave,     // the `count` innermost λs
      kLet,       // applies the operand on top to `count` below it
    };

    Kind kind;
    uint32_t position = 0, count = 0;
  };

  // A subterm whose code is finished. Its code and its functions run on to those of the next.
  struct Operand {
    uint32_t code_begin, first_function;
    uint32_t outermost = kNoLevel;  // among its free variables
    uint32_t head = kNoLevel;       // if it is a variable applied to `fields` arguments
    uint32_t fields = 0;
  };

  struct Binding {
    Term constant{};  // if a redex gives it a closed argument
    uint32_t uses = 0;
  };

  void Run(const Task& task) {
    switch (task.kind) {
      case Task::kVisit:
        return Visit(task.position);
      case Task::kApply:
        return Apply();
      case Task::kArgument:
        return TakeArgument();
      case Task::kEnter:
        return Enter(task.position, task.count);
      case Task::kLeave:
        return Leave(task.count);
      case Task::kLet:
        return Combine({Postfix::kLet, task.count}, task.count);
    }
  }

  void Visit(uint32_t position) {
    const LambdaNode node = term_[position];
    switch (node.kind()) {
      case LambdaNode::kApply:
        return VisitSpine(position);
      case LambdaNode::kLambda:
        return IsY(position) ? Push(Postfix(Atom(known::kY))) : Enter(position, 0);
      case LambdaNode::kVariable:
        return VisitVariable(scope_.size() - 1 - node.value());
      case LambdaNode::kName:
        return Push(Postfix(constants_[node.value()]));
      case LambdaNode::kCombinator:
        return Push(Postfix(Term::Symbol(node.value())));
    }
  }

  void VisitVariable(uint32_t level) {
    Binding& binding = scope_[level];
    if (binding.constant) return Push(Postfix(binding.constant));
    ++binding.uses;
    Push({Postfix::kVariable, level});
    operands_.back().outermost = operands_.back().head = level;
  }

  // The arguments of a redex are visited before its λs, which must know the closed ones.
  void VisitSpine(uint32_t position) {
    uint32_t head = position;
    while (term_[head] == kApply) ++head;
    const uint32_t count = head - position, bound = std::min(count, LambdasAt(head));
    const auto visit_argument = [&](uint32_t index, Task::Kind then) {
      tasks_.push_back({then});
      tasks_.push_back({Task::kVisit, ends_[head - index]});
    };
    for (uint32_t index = count; index-- > bound;) visit_argument(index, Task::kApply);
    tasks_.push_back({bound == 0 ? Task::kVisit : Task::kEnter, head, bound});
    for (uint32_t index = bound; index-- > 0;) visit_argument(index, Task::kArgument);
  }

  void TakeArgument() {
    if (operands_.back().outermost != kNoLevel) {
      Shorten(kMaxCode / 2);
      arguments_.emplace_back();
      return;
    }
    arguments_.push_back({Seal()});
    code_.pop_back();
    operands_.pop_back();
  }

  void Enter(uint32_t position, uint32_t bound) {
    const uint32_t count = LambdasAt(position);
    const auto arguments = std::span(arguments_).last(bound);
    const auto open =
        static_cast<uint32_t>(std::ranges::count(arguments, Term(), &Binding::constant));
    scope_.insert(scope_.end(), arguments.begin(), arguments.end());
    scope_.resize(scope_.size() + count - bound);
    arguments_.resize(arguments_.size() - bound);
    if (open > 0) tasks_.push_back({Task::kLet, 0, open});
    tasks_.push_back({Task::kLeave, 0, count});
    tasks_.push_back({Task::kVisit, position + count});
  }

  void Leave(uint32_t count) {
    const size_t depth = scope_.size() - count;
    std::vector<uint32_t> parameters;
    while (scope_.size() > depth) {
      parameters.clear();
      size_t uses = 0;
      for (; scope_.size() > depth && parameters.size() < ClosureConverter::kMaxParameters;
           scope_.pop_back()) {
        if (scope_.back().constant) continue;
        parameters.insert(parameters.begin(), scope_.size() - 1);
        uses += scope_.back().uses;
      }
      if (!parameters.empty() && !MakeData(parameters, uses)) Enclose(parameters, parameters[0]);
    }
  }

  // λz.z A B, where A and B lack z, is (λa b z.z a b) A B: all pairs share one body, and the fields
  // are reduced once however often they are selected.
  bool MakeData(std::span<const uint32_t> parameters, size_t uses) {
    Operand& body = operands_.back();
    const auto head = std::ranges::find(parameters, body.head);
    if (uses != 1 || head == parameters.end() || body.fields == 0 ||
        body.fields > ClosureConverter::kMaxCaptures) {
      return false;
    }
    code_[body.code_begin] =
        Postfix(closures_.Constructor(body.fields, parameters.size(), head - parameters.begin()));
    body.head = kNoLevel;
    if (body.outermost < parameters[0]) return true;
    body.outermost = kNoLevel;
    Seal();
    return true;
  }

  void Apply() {
    Shorten(kMaxCode / 2);
    const Operand function = operands_.rbegin()[1];
    Combine(Postfix::kApply, 1);
    operands_.back().head = function.head;
    operands_.back().fields = function.fields + 1;
    // A closed spine needs no abstraction, and each piece of it would copy all the earlier ones.
    if (operands_.back().outermost != kNoLevel) Shorten(kMaxCode);
  }

  // Joins the operand on top with `count` below it.
  void Combine(Postfix instruction, uint32_t count) {
    code_.push_back(instruction);
    for (; count > 0; --count, operands_.pop_back()) {
      Operand& below = operands_.rbegin()[1];
      below.outermost = std::min(below.outermost, operands_.back().outermost);
      below.head = kNoLevel;
    }
  }

  void Shorten(size_t most) {
    if (code_.size() - operands_.back().code_begin > most) Enclose({}, scope_.size());
  }

  // Makes the operand on top the body of a function.
  void Enclose(std::span<const uint32_t> parameters, uint32_t base) {
    Operand& operand = operands_.back();
    const uint32_t function = closures_.Add(std::span(code_).subspan(operand.code_begin),
                                            parameters, base, operand.first_function);
    code_.resize(operand.code_begin, Postfix::kApply);
    operand.head = kNoLevel;
    if (operand.outermost < base) return code_.push_back({Postfix::kFunction, function});
    operand.outermost = kNoLevel;
    code_.emplace_back(closures_.Finish());
  }

  // Makes the closed operand on top one constant.
  Term Seal() {
    assert(operands_.back().outermost == kNoLevel);
    Shorten(1);
    return code_.back().constant();
  }

  void Push(Postfix instruction) {
    operands_.push_back({static_cast<uint32_t>(code_.size()), closures_.size()});
    code_.push_back(instruction);
  }

  uint32_t LambdasAt(uint32_t position) const {
    uint32_t end = position;
    while (term_[end].kind() == LambdaNode::kLambda && !IsY(end)) ++end;
    return end - position;
  }

  bool IsY(uint32_t position) const {
    const auto same = [](LambdaNode node, LambdaNode wanted) {
      return wanted == kLambda ? node.kind() == LambdaNode::kLambda : node == wanted;
    };
    const auto subterm = term_.nodes().subspan(position, ends_[position] - position);
    return std::ranges::equal(subterm, kCurrysY, same) ||
           std::ranges::equal(subterm, kShortY, same);
  }

  const LambdaTerm& term_;
  const Terms constants_;
  const std::pmr::vector<uint32_t> ends_;
  ClosureConverter closures_;
  std::pmr::vector<Task> tasks_;
  std::pmr::vector<Postfix> code_;
  std::pmr::vector<Operand> operands_;
  std::pmr::vector<Binding> scope_;      // by level
  std::pmr::vector<Binding> arguments_;  // of the redexes whose λs are yet to be entered
};

}  // namespace

Term LiftLambdas(Heap& heap, const LambdaTerm& term, Terms constants) {
  return Lifter(heap, term, constants).Lift();
}

Term SimplifyCombinators(Heap& heap, const LambdaTerm& term) {
  CoreBuilder core(heap);
  return core.Build(Fold(
      term, [&](LambdaNode node, uint32_t) { return core.Leaf(Term::Symbol(node.value())); },
      [](LambdaNode, uint32_t, Core body) { return body; },
      [&](Core function, Core argument) { return core.ApplySimplified(function, argument); }));
}

}  // namespace lnf
