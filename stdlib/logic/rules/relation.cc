#include "stdlib/logic/rules/relation.h"

#include <algorithm>
#include <cstddef>
#include <utility>

#include "runtime/memory/hash_table.h"
#include "stdlib/logic/rules/operator.h"
#include "stdlib/logic/rules/skeleton.h"

namespace lnf::logic {
namespace {

// A variable, or a value that takes no function call.
bool IsPlain(Term skeleton) {
  if (!IsValueSkeleton(skeleton)) return skeleton.IsSmall();
  const Term value = Follow(skeleton.hd());
  return value.IsReduced() ? !value.IsHeld() : value.Is(Kind::kConstant);
}

Positions PositionsOf(Term variable, Terms head) {
  Positions positions = 0;
  for (size_t i = 0; i < head.size(); ++i) positions |= Positions{head[i] == variable} << i;
  return positions;
}

// A view is one clause that draws its answers from a function, and tells that through %KNOWN which
// arguments are bound, as EDGE-IN does. The other arguments are its inputs.
bool IsView(const Workspace& workspace, const Predicate& predicate, Positions& inputs) {
  if (predicate.all().size() != 1 || !predicate.has_rules()) return false;
  const std::vector<Term> head = Items(predicate.clause(0).hd());
  const std::vector<Term> goals = Items(predicate.clause(0).tl());
  if (goals.size() != 1 || !IsGeneratorSkeleton(goals[0])) return false;
  Positions known = 0;
  for (const Term argument : Items(goals[0].tl())) {
    if (AppliedSymbol(argument) == workspace.known) known |= PositionsOf(argument.tl().hd(), head);
  }
  inputs = AllPositions(head.size()) & ~known;
  return known != 0;
}

// Classifies a predicate and all that it reaches. Each is taken to be pure until a clause shows
// otherwise, and then its callers are looked at again.
class Classifier {
 public:
  Classifier(Heap& heap, Workspace& workspace) : heap_(heap), workspace_(workspace) {}

  void Classify(Predicate& root) {
    Add(root);
    for (size_t next = 0; next < members_.size(); ++next) Read(next);
    RejectUntabledRecursion();
    std::vector<size_t> work(members_.size());
    for (size_t i = 0; i < work.size(); ++i) work[i] = i;
    while (!work.empty()) {
      Member& member = members_[work.back()];
      work.pop_back();
      const Relation before = member.relation;
      for (const Clause& clause : member.clauses) Examine(clause, member.relation);
      if (member.relation == before) continue;
      work.insert(work.end(), member.callers.begin(), member.callers.end());
    }
    for (const Member& member : members_) {
      member.predicate->InternFacts();
      member.predicate->set_relation(member.relation);
    }
  }

 private:
  struct Clause {
    std::vector<Term> head;
    std::vector<PlainGoal> goals{};
  };
  struct Member {
    Predicate* predicate;
    Relation relation{Relation::kPure};
    std::vector<Clause> clauses{};
    std::vector<size_t> callers{};
    size_t untabled_calls = 0;  // of members
  };

  size_t Add(Predicate& predicate) {
    const auto [entry, is_new] = numbers_.try_emplace(&predicate, members_.size());
    if (is_new) members_.push_back({&predicate});
    return entry->second;
  }

  Relation Current(const Predicate& predicate) const {
    const auto found = numbers_.find(&predicate);
    return found == numbers_.end() ? predicate.relation() : members_[found->second].relation;
  }

  void Read(size_t number) {
    const Predicate& predicate = *members_[number].predicate;
    std::vector<Clause> clauses;
    bool is_plain = predicate.arity() <= kMostPositions && predicate.order() == 0;
    if (Positions inputs = 0; is_plain && IsView(workspace_, predicate, inputs)) {
      members_[number].relation = {Relation::kPure, inputs, true};
      return;
    }
    for (size_t i = 0; is_plain && i < predicate.all().size(); ++i) {
      if (!predicate.clause(i).IsPair()) {
        is_plain = std::count(predicate.keys(i), predicate.keys(i + 1), kAnyKey) == 0;
        continue;
      }
      Clause& clause = clauses.emplace_back(Clause{Items(predicate.clause(i).hd())});
      is_plain = std::ranges::all_of(clause.head, IsPlain);
      for (const Term goal : Items(predicate.clause(i).tl())) {
        is_plain &= clause.goals.emplace_back(heap_, workspace_, goal).kind != PlainGoal::kOther;
      }
    }
    if (!is_plain) {
      members_[number].relation.kind = Relation::kOther;
      return;
    }
    for (const Clause& clause : clauses) {
      for (const PlainGoal& goal : clause.goals) {
        if (goal.callee == nullptr || goal.callee->relation().kind != Relation::kUnknown) continue;
        const size_t callee = Add(*goal.callee);
        members_[callee].callers.push_back(number);
        members_[number].untabled_calls += goal.callee->is_tabled() ? 0 : 1;
      }
    }
    members_[number].clauses = std::move(clauses);
  }

  // Recursion that passes no table may not end.
  void RejectUntabledRecursion() {
    std::vector<const Member*> ending;
    for (const Member& member : members_) {
      if (member.untabled_calls == 0) ending.push_back(&member);
    }
    for (size_t next = 0; next < ending.size(); ++next) {
      if (ending[next]->predicate->is_tabled()) continue;
      for (const size_t caller : ending[next]->callers) {
        if (--members_[caller].untabled_calls == 0) ending.push_back(&members_[caller]);
      }
    }
    for (Member& member : members_) {
      if (member.untabled_calls != 0) member.relation.kind = Relation::kOther;
    }
  }

  // A variable that no goal binds has to come from the caller.
  void Examine(const Clause& clause, Relation& relation) const {
    HashSet<uint64_t> bound;
    std::vector<Term> needed = clause.head;
    const auto require = [&](Term variable) {
      const Positions positions = PositionsOf(variable, clause.head);
      relation.inputs |= positions;
      return positions != 0;
    };
    for (const PlainGoal& goal : clause.goals) {
      const Relation callee = goal.callee ? Current(*goal.callee) : Relation{Relation::kPure};
      relation.kind = std::max(relation.kind, callee.kind);
      if (goal.kind == PlainGoal::kComparison) {
        relation.kind = std::max(relation.kind, Relation::kFallible);
      }
      if (relation.kind == Relation::kOther) return;
      for (size_t i = 0; i < goal.arguments.size(); ++i) {
        const Term argument = goal.arguments[i];
        if (goal.kind == PlainGoal::kCall && (callee.inputs >> i & 1) == 0) {
          bound.insert(argument.bits());
        } else {
          needed.push_back(argument);
        }
      }
    }
    const auto is_bound = [&](Term each) { return !each.IsSmall() || bound.contains(each.bits()); };
    for (const PlainGoal& goal : clause.goals) {
      if (goal.kind != PlainGoal::kEquation || std::ranges::none_of(goal.arguments, is_bound))
        continue;
      for (const Term side : goal.arguments) bound.insert(side.bits());
    }
    for (const Term variable : needed) {
      if (!is_bound(variable) && !require(variable)) relation.kind = Relation::kOther;
    }
  }

  Heap& heap_;
  Workspace& workspace_;
  HashMap<const Predicate*, size_t> numbers_;
  std::vector<Member> members_;
};

}  // namespace

PlainGoal::PlainGoal(Heap& heap, Workspace& workspace, Term skeleton) {
  bool is_check = false;
  std::vector<Term> wildcards;
  Word symbol = kNone;
  while (true) {
    if (!skeleton.IsPair()) return;
    const bool is_atom = IsValueSkeleton(skeleton) && skeleton.hd().IsSymbol();
    symbol = is_atom ? WordOf(skeleton.hd()) : AppliedSymbol(skeleton);
    arguments = Items(skeleton.tl());
    if (symbol == workspace.some && arguments.size() == 2) {
      wildcards = Items(arguments[0]);
    } else if ((symbol != WordOf(known::kNot) && symbol != workspace.holds) ||
               arguments.size() != 1) {
      break;
    }
    is_check = true;
    skeleton = arguments.back();
  }
  if (symbol == kNone || !std::ranges::all_of(arguments, IsPlain)) return;
  for (Term& argument : arguments) {
    if (std::ranges::count(wildcards, argument) != 0) argument = kNil;
  }
  callee = Predicate::Of(heap, workspace, TermOf(symbol).symbol());
  if (callee != nullptr) {
    if (callee->arity() == arguments.size()) kind = is_check ? kCheck : kCall;
  } else if (OrdersOf(symbol) != 0 && arguments.size() == 2) {
    kind = symbol != WordOf(known::kEqual) ? kComparison : is_check ? kCheck : kEquation;
  }
}

Relation RelationOf(Heap& heap, Workspace& workspace, Predicate& predicate) {
  if (predicate.relation().kind == Relation::kUnknown)
    Classifier(heap, workspace).Classify(predicate);
  return predicate.relation();
}

}  // namespace lnf::logic
