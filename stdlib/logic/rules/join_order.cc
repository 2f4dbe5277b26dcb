#include "stdlib/logic/rules/join_order.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <optional>
#include <utility>
#include <vector>

#include "runtime/memory/build.h"
#include "runtime/memory/hash_table.h"
#include "stdlib/logic/rules/relation.h"
#include "stdlib/logic/rules/skeleton.h"

namespace lnf::logic {
namespace {

// Guesses at the answers of what is not a set of facts.
constexpr double kAnswersPerFreeArgument = 32;
constexpr double kAnswersOfView = 1e6;
constexpr double kAnswersOfRules = 1e12;

// Planning recurses once for each helper that calls another.
constexpr int kDeepestHelper = 64;

Plan PlanFor(Heap& heap, Workspace& workspace, Predicate& predicate, Positions mode, int depth);

class JoinPlanner {
 public:
  JoinPlanner(Heap& heap, Workspace& workspace, Predicate& predicate, Term clause, Positions mode,
              int depth)
      : heap_(heap),
        workspace_(workspace),
        predicate_(predicate),
        head_(Items(clause.hd())),
        mode_(mode),
        needed_(mode),
        depth_(depth) {
    for (size_t i = 0; i < std::min(head_.size(), kMostPositions); ++i) {
      if ((mode >> i & 1) != 0) BindAll(head_[i]);
    }
  }

  std::vector<Term> Order(Terms goals) {
    for (const Term skeleton : goals) {
      Candidate candidate{skeleton, PlainGoal(heap_, workspace_, skeleton)};
      if (candidate.goal.kind != PlainGoal::kOther && candidate.goal.callee != nullptr) {
        candidate.relation = RelationOf(heap_, workspace_, *candidate.goal.callee);
      }
      if (candidate.goal.kind != PlainGoal::kOther && candidate.relation.kind != Relation::kOther) {
        left_.push_back(std::move(candidate));
        continue;
      }
      PlaceCandidates();
      Place(skeleton);
    }
    PlaceCandidates();
    return std::move(ordered_);
  }

  // As in Plan, for this clause.
  Positions needed() const { return needed_; }

 private:
  struct Candidate {
    Term skeleton;
    PlainGoal goal;
    Relation relation{Relation::kPure};

    bool has_rules() const { return goal.kind == PlainGoal::kCall && goal.callee->has_rules(); }
  };
  // A goal that shares no variable with those before it multiplies their answers by all of its own.
  enum Tier : uint8_t { kFilter, kJoin, kProduct };
  using Cost = std::pair<Tier, double>;

  bool IsBound(Term argument) const {
    return !argument.IsSmall() || bound_.contains(argument.small());
  }

  void BindAll(Term skeleton) {
    for (std::vector<Term> work = {skeleton}; !work.empty();) {
      const Term next = work.back();
      work.pop_back();
      if (next.IsSmall()) {
        bound_.insert(next.small());
      } else if (IsGeneratorSkeleton(next)) {
        work.push_back(next.hd());
      } else if (!IsValueSkeleton(next)) {
        for (const Term part : Items(next)) work.push_back(part);
      }
    }
  }

  void Place(Term skeleton) {
    ordered_.push_back(skeleton);
    BindAll(skeleton);
  }

  void PlaceCandidates() {
    while (!left_.empty()) {
      size_t best = 0;
      std::optional<Cost> least;
      for (size_t i = 0; i < left_.size() && left_.size() > 1; ++i) {
        const std::optional<Cost> cost = CostOf(i);
        if (!cost || (least && *least <= *cost)) continue;
        best = i;
        least = cost;
      }
      if (ordered_.empty()) NoteFirst(left_[best]);
      ordered_.push_back(WithOrderedCallee(left_[best]));
      if (left_[best].goal.kind <= PlainGoal::kEquation) BindAll(left_[best].skeleton);
      left_.erase(left_.begin() + static_cast<ptrdiff_t>(best));
    }
  }

  Positions ModeOf(const PlainGoal& goal) const {
    Positions mode = 0;
    for (size_t i = 0; i < goal.arguments.size(); ++i)
      mode |= Positions{IsBound(goal.arguments[i])} << i;
    return mode;
  }

  // The rule compiler takes a Predicate in the place of a symbol.
  Term WithOrderedCallee(const Candidate& candidate) {
    const PlainGoal& goal = candidate.goal;
    if (goal.kind != PlainGoal::kCall || goal.arguments.empty() || !IsHelper(*goal.callee) ||
        depth_ == kDeepestHelper) {
      return candidate.skeleton;
    }
    const Plan plan = PlanFor(heap_, workspace_, *goal.callee, ModeOf(goal), depth_ + 1);
    if (plan.predicate == goal.callee) return candidate.skeleton;
    return Pair(heap_, Pair(heap_, plan.predicate->term(), kNil), candidate.skeleton.tl());
  }

  // Looks whether every call of this mode begins with a more general one.
  void NoteFirst(const Candidate& candidate) {
    const PlainGoal& goal = candidate.goal;
    if (goal.kind != PlainGoal::kCall || goal.callee != &predicate_ ||
        candidate.relation.kind != Relation::kPure)
      return;
    const Positions mode = ModeOf(goal);
    if ((mode & ~mode_) != 0 || (candidate.relation.inputs & ~mode) != 0) return;
    for (size_t i = 0; i < head_.size(); ++i) {
      const bool fits =
          head_[i].IsSmall() && std::ranges::count(head_, head_[i]) == 1 &&
          ((mode >> i & 1) != 0 ? goal.arguments[i] == head_[i]
                                : std::ranges::count(goal.arguments, goal.arguments[i]) == 1);
      if (!fits) return;
    }
    needed_ = mode;
  }

  // Nothing if it cannot come next.
  std::optional<Cost> CostOf(size_t number) {
    const Candidate& candidate = left_[number];
    const PlainGoal& goal = candidate.goal;
    const bool is_fallible =
        goal.kind == PlainGoal::kComparison || candidate.relation.kind == Relation::kFallible;
    if (is_fallible && number != 0) return {};
    size_t free = 0;
    bool is_joined = false;
    for (size_t i = 0; i < goal.arguments.size(); ++i) {
      const bool is_input = (candidate.relation.inputs >> i & 1) != 0;
      if (IsBound(goal.arguments[i])) {
        is_joined |= !is_input && goal.arguments[i].IsSmall();
      } else if (is_input) {
        return {};
      } else {
        ++free;
      }
    }
    const bool has_rules = goal.callee != nullptr && goal.callee->has_rules();
    if (free == 0) return Cost(kFilter, has_rules ? 1 : 0);
    if (goal.kind == PlainGoal::kEquation && free == 1) return Cost(kFilter, 0);
    if (goal.kind != PlainGoal::kCall) return {};
    if (GeneralisesHead(candidate, is_joined)) return Cost(kFilter, 2);

    const Tier tier = is_joined ? kJoin : kProduct;
    if (!has_rules) {
      const double answers = AnswersOfFacts(goal);
      return Cost(answers <= 1 ? kFilter : tier, answers);
    }
    const auto given = static_cast<double>(goal.arguments.size() - free -
                                           std::popcount(candidate.relation.inputs));
    if (candidate.relation.is_view) {
      return Cost(tier, is_joined ? static_cast<double>(free) : kAnswersOfView / (1 + given));
    }
    return Cost(tier, given == 0 ? kAnswersOfRules : std::pow(kAnswersPerFreeArgument, free));
  }

  // Whether it is a recursive call that has only what the head was given, in the same places. Then
  // its table serves this call and many others, where another order makes a table for each binding.
  bool GeneralisesHead(const Candidate& candidate, bool is_joined) const {
    const PlainGoal& goal = candidate.goal;
    if (goal.callee != &predicate_) return false;
    for (size_t i = 0; i < head_.size(); ++i) {
      const bool is_passed_on = (mode_ >> i & 1) != 0 && goal.arguments[i] == head_[i];
      if (IsBound(goal.arguments[i]) && !is_passed_on) return false;
    }
    return is_joined || ((mode_ & ~candidate.relation.inputs) == 0 &&
                         std::ranges::count_if(left_, &Candidate::has_rules) == 1);
  }

  // For each binding of its bound arguments, on average.
  double AnswersOfFacts(const PlainGoal& goal) {
    Predicate& facts = *goal.callee;
    const auto count = static_cast<double>(facts.all().size());
    double answers = count;
    for (uint32_t i = 0; i < goal.arguments.size(); ++i) {
      const Term argument = goal.arguments[i];
      if (!IsBound(argument)) continue;
      ClauseIndex& index = facts.Index(facts.all(), i);
      const Key key = argument.IsSmall() ? kAnyKey : KeyOf(Follow(argument.hd()));
      answers *= key == kAnyKey ? 1 / static_cast<double>(std::max<size_t>(index.keys(), 1))
                                : static_cast<double>(facts.Find(index, key).size()) / count;
    }
    return answers;
  }

  Heap& heap_;
  Workspace& workspace_;
  Predicate& predicate_;
  std::vector<Term> head_;
  Positions mode_;
  Positions needed_;
  int depth_;
  HashSet<int64_t> bound_;
  std::vector<Candidate> left_;
  std::vector<Term> ordered_;
};

Plan PlanFor(Heap& heap, Workspace& workspace, Predicate& predicate, Positions mode, int depth) {
  if (const Plan* known = predicate.FindPlan(mode)) return *known;
  Plan plan{mode, &predicate, mode};
  std::vector<Term> clauses;
  bool differs = false;
  for (const uint32_t number : predicate.all()) {
    Term& clause = clauses.emplace_back(predicate.clause(number));
    if (!clause.IsPair()) continue;
    const std::vector<Term> goals = Items(clause.tl());
    JoinPlanner planner(heap, workspace, predicate, clause, mode, depth);
    const std::vector<Term> ordered = planner.Order(goals);
    if (plan.needed == mode) plan.needed = planner.needed();
    if (ordered == goals) continue;
    differs = true;
    clause = Pair(heap, clause.hd(), List(heap, ordered));
  }
  if (differs) plan.predicate = Predicate::Make(heap, workspace, predicate.symbol(), clauses);
  predicate.AddPlan(plan);
  return plan;
}

}  // namespace

bool IsHelper(const Predicate& predicate) {
  const Relation relation = predicate.relation();
  return (relation.kind == Relation::kPure || relation.kind == Relation::kFallible) &&
         !relation.is_view && predicate.has_rules() && !predicate.is_tabled();
}

Plan OrderedFor(Heap& heap, Workspace& workspace, Predicate& predicate, Positions mode) {
  return PlanFor(heap, workspace, predicate, mode, 0);
}

}  // namespace lnf::logic
