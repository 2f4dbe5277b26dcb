#include "stdlib/logic/rules/rule.h"

#include <algorithm>
#include <map>
#include <utility>

#include "runtime/memory/build.h"
#include "stdlib/logic/rules/operator.h"
#include "stdlib/logic/rules/predicate.h"
#include "stdlib/logic/rules/skeleton.h"

namespace lnf::logic {
namespace {

// Nothing here recurses on a term: a list is a skeleton as deep as it is long.
class RuleCompiler {
 public:
  RuleCompiler(Heap& heap, RuleOwner& owner, SymbolId each, size_t arity)
      : heap_(heap), owner_(owner), each_(each), arity_(arity), registers_(arity) {
    Emit({.operation = kSolveOp});
  }

  void Head(Terms head) {
    for (uint32_t i = 0; i < head.size(); ++i) Match(Register(i), head[i]);
    UnifyCalls();
  }

  // The code up to the end of the rule. A goal that a condition decides has one way to there for
  // each truth value, and a third that leaves the whole goal to the prover.
  void Body(std::vector<Term> goals, Term answer, bool may_branch = true) {
    for (size_t i = 0; i < goals.size(); ++i) {
      const Word symbol = AppliedSymbol(goals[i]);
      const bool is_if = symbol == WordOf(known::kIf);
      const bool is_or = symbol == WordOf(known::kOr);
      std::vector<Term> parts;
      if (is_if || is_or || symbol == WordOf(known::kAnd)) parts = Items(goals[i]);
      const auto with = [&](std::vector<Term> first) {
        first.insert(first.end(), goals.begin() + static_cast<ptrdiff_t>(i) + 1, goals.end());
        return first;
      };
      const bool fits = parts.size() == (is_if ? 4 : 3) && may_branch &&
                        branches_ < kMostBranches && goals.size() - i <= kMostRepeated;
      if (!fits || ((is_if || is_or) && IsPredicateCall(parts[1]))) {
        Goal(goals[i]);
        continue;
      }
      ++branches_;
      if (IsPredicateCall(parts[1])) return Body(with({parts[1], parts[2]}), answer);
      const Operand condition = Build(parts[1]);
      const size_t branch = drafts_.size();
      Emit({.operation = kBranchOp, .x = condition});
      const std::vector<Operand> meanings = meanings_;
      Body(is_or ? with({}) : with({parts[2]}), answer);
      drafts_[branch].instruction.target = drafts_.size() - branch - 1;
      meanings_ = meanings;
      if (is_if || is_or) {
        Body(with({parts.back()}), answer);
      } else {
        Emit({.operation = kSolveOp, .is_last = true, .x = WordOf(kFalse)});
        Emit({.operation = kProceedOp});
      }
      drafts_[branch].instruction.word = drafts_.size() - branch - 1;
      meanings_ = meanings;
      std::vector<Operand> arguments = BuildAll(Terms(parts).subspan(2));
      arguments.insert(arguments.begin(), condition);
      Emit({.operation = kSolveOp, .x = Compute({.operation = kApplyOp, .x = symbol}, arguments)});
      return Body(with({}), answer, false);
    }
    if (answer) {
      Emit({.operation = kAnswerOp, .x = Build(answer)});
    } else {
      drafts_.back().instruction.is_last = drafts_.size() > 1;
      Emit({.operation = kProceedOp});
    }
  }

  void Goal(Term goal) {
    if (IsGeneratorSkeleton(goal)) {
      const std::vector<Operand> sides = BuildAll(goal.node()->span());
      Emit({.operation = kSolveOp,
            .x = Compute({.operation = kBuildOp, .word = Header(each_, 2)}, sides)});
      return;
    }
    if (Predicate* callee =
            goal.IsPair() && IsValueSkeleton(goal.hd()) ? As<Predicate>(goal.hd().hd()) : nullptr) {
      owner_.Keep(callee->term());
      Emit({.operation = kCallOp, .word = WordOf(Term::Symbol(callee->symbol())), .callee = callee},
           BuildAll(Items(goal.tl())));
      return;
    }
    const Word symbol = AppliedSymbol(goal);
    const std::vector<Term> arguments = symbol == kNone ? std::vector<Term>() : Items(goal.tl());
    if (IsPredicateCall(goal)) {
      Emit({.operation = kCallOp, .word = symbol}, BuildAll(arguments));
    } else if (symbol == WordOf(known::kEqual) && arguments.size() == 2) {
      const bool swap = IsNew(arguments[0]) || IsConstructionSkeleton(heap_, arguments[0]);
      Match(Build(arguments[swap ? 1 : 0]), arguments[swap ? 0 : 1]);
      UnifyCalls();
    } else {
      const bool negated = symbol == WordOf(known::kNot) && arguments.size() == 1;
      if (!Test(negated ? arguments[0] : goal, negated)) {
        Emit({.operation = kSolveOp, .x = Build(goal)});
      }
    }
  }

  Rule Finish() {
    FindLiveRegisters();

    Rule rule;
    rule.registers = registers_;
    size_t count = 0;
    for (const Draft& draft : drafts_) count += draft.operands.size() + draft.live.size();
    rule.operands.reserve(count);
    rule.code.reserve(drafts_.size());
    const auto place = [&](const std::vector<Operand>& operands) {
      rule.operands.insert(rule.operands.end(), operands.begin(), operands.end());
      return std::span<const Operand>(rule.operands).last(operands.size());
    };
    bool leading = true;
    for (const Draft& draft : drafts_) {
      Instruction& instruction = rule.code.emplace_back(draft.instruction);
      instruction.operands = place(draft.operands);
      instruction.live = place(draft.live);
      instruction.owner = &owner_;
      // A call writes its arguments to the other bank of registers, which is as large.
      rule.registers = std::max<uint32_t>(rule.registers, draft.operands.size());
      leading &= rule.code.size() == 1 || (instruction.operation & kLeavesRule) == 0;
      rule.is_guarded |= leading && instruction.operation == kTestOp;
    }
    return rule;
  }

 private:
  // The goals after a branch are compiled once for each way.
  static constexpr size_t kMostBranches = 12, kMostRepeated = 16;

  struct Draft {
    Instruction instruction;
    std::vector<Operand> operands;
    std::vector<Operand> live{};
  };

  void Emit(const Instruction& instruction, std::vector<Operand> operands = {}) {
    drafts_.push_back({instruction, std::move(operands)});
    written_at_.resize(registers_ - arity_, drafts_.size() - 1);
  }
  Operand Compute(Instruction instruction, std::vector<Operand> operands = {}) {
    instruction.target = registers_++;
    Emit(instruction, std::move(operands));
    return Register(instruction.target);
  }

  // kNone until the variable has occurred.
  Operand& Meaning(Term variable) {
    const auto number = static_cast<size_t>(variable.small());
    if (meanings_.size() <= number) meanings_.resize(number + 1, kNone);
    return meanings_[number];
  }
  bool IsNew(Term skeleton) { return skeleton.IsSmall() && Meaning(skeleton) == kNone; }

  bool IsPredicateCall(Term goal) const {
    const Word symbol = AppliedSymbol(goal);
    return symbol != kNone && heap_.symbols()[TermOf(symbol).symbol()].role == Role::kPredicate;
  }

  bool Test(Term goal, bool negated) {
    const Word symbol = AppliedSymbol(goal);
    const uint8_t orders = OrdersOf(symbol);
    if (orders == 0 || Items(goal.tl()).size() != 2) return false;
    const std::vector<Operand> sides = BuildAll(Items(goal.tl()));
    Emit({.operation = kTestOp,
          .orders = static_cast<uint8_t>(negated ? kAllOrders - orders : orders),
          .word = symbol,
          .x = sides[0],
          .y = sides[1]});
    return true;
  }

  // A small constant structure as the application of its constructor.
  Term Opened(Term skeleton) {
    if (!IsValueSkeleton(skeleton) || !IsSmallStructure(skeleton.hd())) return skeleton;
    Node& node = *Follow(skeleton.hd()).node();
    std::vector<Term> parts = {Pair(heap_, Term::Symbol(node.id()), kNil)};
    for (const Term field : node.span()) parts.push_back(Pair(heap_, Follow(field), kNil));
    return List(heap_, parts);
  }

  void Match(Operand subject, Term pattern) {
    std::vector<std::pair<Operand, Term>> work = {{subject, pattern}};
    for (size_t i = 0; i < work.size(); ++i) {
      const Operand operand = work[i].first;
      const Term skeleton = Opened(work[i].second);
      if (IsNew(skeleton)) {
        Meaning(skeleton) = operand;
      } else if (skeleton.IsSmall() || IsValueSkeleton(skeleton)) {
        Emit({.operation = kUnifyOp, .x = operand, .y = Build(skeleton)});
      } else if (!IsConstructionSkeleton(heap_, skeleton)) {
        calls_.emplace_back(operand, skeleton);
      } else {
        std::vector<Operand> fields;
        for (const Term field : Items(skeleton.tl())) {
          if (field.IsSmall() ? !IsNew(field) : IsValueSkeleton(field) && IsWord(field.hd())) {
            fields.push_back(Build(field));
            continue;
          }
          if (field.IsSmall()) {
            Meaning(field) = Register(registers_);
          } else {
            work.emplace_back(Register(registers_), field);
          }
          fields.push_back(NewRegister(registers_++));
        }
        const Word header = Header(TermOf(AppliedSymbol(skeleton)).symbol(), fields.size());
        Emit({.operation = kMatchOp, .word = header, .x = operand}, std::move(fields));
      }
    }
  }

  // Calls in a pattern come last, when their variables may have values.
  void UnifyCalls() {
    for (const auto& [operand, skeleton] : std::exchange(calls_, {})) {
      Emit({.operation = kUnifyOp, .x = operand, .y = Build(skeleton)});
    }
  }

  std::vector<Operand> BuildAll(Terms skeletons) {
    std::vector<Operand> operands;
    for (const Term skeleton : skeletons) operands.push_back(Build(skeleton));
    return operands;
  }

  Operand Build(Term root) {
    struct Application {
      Term skeleton;
      Term rest;
      std::vector<Operand> parts{};
    };
    if (root.IsSmall() || IsValueSkeleton(root)) return BuildAtom(root);
    std::vector<Application> open = {{root, root}};
    while (true) {
      Application& top = open.back();
      if (top.rest == kNil) {
        const Operand built = BuildApplication(top.skeleton, std::move(top.parts));
        open.pop_back();
        if (open.empty()) return built;
        open.back().parts.push_back(built);
        continue;
      }
      const Term part = std::exchange(top.rest, top.rest.tl()).hd();
      if (part.IsSmall() || IsValueSkeleton(part)) {
        top.parts.push_back(BuildAtom(part));
      } else {
        open.push_back({part, part});
      }
    }
  }

  Operand BuildAtom(Term skeleton) {
    if (IsNew(skeleton)) Meaning(skeleton) = Compute({.operation = kFreshOp});
    if (skeleton.IsSmall()) return Meaning(skeleton);
    const Term value = skeleton.hd();
    return IsWord(value) ? WordOf(value)
                         : Compute({.operation = kLoadOp, .word = owner_.Keep(value)});
  }

  Operand BuildApplication(Term skeleton, std::vector<Operand> parts) {
    const Operand function = parts[0];
    parts.erase(parts.begin());
    if (IsConstructionSkeleton(heap_, skeleton)) {
      const Word header = Header(TermOf(function).symbol(), parts.size());
      return Compute({.operation = kBuildOp, .word = header}, std::move(parts));
    }
    if (OperatorArity(function) != parts.size()) {
      return Compute({.operation = kApplyOp, .x = function}, std::move(parts));
    }
    return Compute(Operating(function, parts[0], parts.back()), {function});
  }

  void FindLiveRegisters() {
    std::vector<bool> is_live(registers_);
    std::vector<Operand> live;
    std::map<size_t, std::vector<Operand>> live_at;  // the places that branches skip to
    const auto read = [&](Operand operand) {
      if (!IsReference(operand) || is_live[CellOf(operand)]) return;
      is_live[CellOf(operand)] = true;
      live.push_back(operand);
    };
    for (size_t i = drafts_.size(); i-- > 1;) {
      Draft& draft = drafts_[i];
      if ((draft.instruction.operation & (kProceedOp | kAnswerOp)) != 0) {
        for (const Operand operand : live) is_live[CellOf(operand)] = false;
        live_at[i + 1] = std::exchange(live, {});
      } else if (draft.instruction.operation == kBranchOp) {
        std::ranges::for_each(live_at[i + 1 + draft.instruction.target], read);
        std::ranges::for_each(live_at[i + 1 + draft.instruction.word], read);
      }
      if ((draft.instruction.operation & (kCallOp | kSolveOp)) != 0) {
        std::erase_if(live, [&](Operand operand) {
          return CellOf(operand) >= arity_ && written_at_[CellOf(operand) - arity_] > i;
        });
        draft.live = live;
      }
      read(draft.instruction.x);
      read(draft.instruction.y);
      for (const Operand operand : draft.operands) read(operand);
    }
    for (uint32_t i = 0; i < arity_; ++i) drafts_[0].live.push_back(Register(i));
  }

  Heap& heap_;
  RuleOwner& owner_;
  SymbolId each_;
  uint32_t arity_;
  uint32_t registers_;
  size_t branches_ = 0;
  std::vector<Draft> drafts_;
  std::vector<size_t> written_at_;  // by register after the arguments: its instruction
  std::vector<Operand> meanings_;   // by variable
  std::vector<std::pair<Operand, Term>> calls_;
};

}  // namespace

Instruction Operating(Word function, Operand x, Operand y) {
  const auto binary = [](known::Id id, Operand left, Operand right) {
    return Instruction{.operation = kOperateOp, .word = WordOf(id), .x = left, .y = right};
  };
  if (function == WordOf(known::kAdd1)) return binary(known::kAdd, x, WordOf(Term::Small(1)));
  if (function == WordOf(known::kSub1)) return binary(known::kSubtract, x, WordOf(Term::Small(1)));
  if (function == WordOf(known::kZerop))
    return binary(known::kSameNumber, x, WordOf(Term::Small(0)));
  return {.operation = kOperateOp, .word = function, .x = x, .y = y};
}

Rule RuleOwner::Compile(Heap& heap, SymbolId each, Terms head, Terms goals, Term answer) {
  RuleCompiler compiler(heap, *this, each, head.size());
  compiler.Head(head);
  compiler.Body({goals.begin(), goals.end()}, answer);
  Rule rule = compiler.Finish();
  rule.has_goals = !goals.empty();
  code_bytes_ += sizeof(Rule) + rule.code.size() * sizeof(Instruction) +
                 rule.operands.size() * sizeof(Operand);
  return rule;
}

}  // namespace lnf::logic
