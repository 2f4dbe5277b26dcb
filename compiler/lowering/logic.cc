#include "compiler/lowering/logic.h"

#include <algorithm>
#include <iterator>
#include <optional>
#include <ranges>
#include <string_view>
#include <vector>

#include "runtime/memory/build.h"
#include "runtime/memory/canonical.h"
#include "runtime/memory/hash_table.h"
#include "runtime/system/deep_stack.h"

namespace lnf {
namespace {

// The value of an atom as it is written; null for any other expression.
Term ValueOfAtom(Desugarer& lowering, const Syntax& syntax) {
  if (syntax.kind() == Syntax::kList && syntax.size() == 0) return kNil;
  if (!syntax.is_leaf() || syntax.kind() == Syntax::kVariable) return {};
  if (syntax.kind() != Syntax::kSymbol) return lowering.AtomOf(syntax);
  return lowering.names().Refer(lowering.heap(), syntax.text());
}

Term ClosedValue(Desugarer& lowering, const Syntax& syntax) {
  const Term atom = ValueOfAtom(lowering, syntax);
  return atom ? atom : lowering.core().Build(lowering.Lower(syntax));
}

// Makes the skeletons of one clause or set.
class Encoder {
 public:
  // A set's values go to `parameters`; a clause has none.
  Encoder(Desugarer& lowering, const Syntax& variables, std::vector<Core>* parameters)
      : lowering_(lowering), heap_(lowering.heap()), parameters_(parameters) {
    for (const Syntax& variable : variables.children()) {
      numbers_.emplace(variable.variable(), numbers_.size());
    }
  }

  Term Skeleton(const Syntax& syntax) {
    const Term open = Open(syntax);
    return open ? open : Closed(syntax);
  }

  std::vector<Term> Skeletons(std::span<const Syntax> syntaxes) {
    std::vector<Term> skeletons;
    for (const Syntax& syntax : syntaxes) skeletons.push_back(Skeleton(syntax));
    return skeletons;
  }

  Term Goals(std::span<const Syntax> goals) {
    std::vector<Term> skeletons;
    for (const Syntax& goal : goals) skeletons.push_back(Goal(goal));
    return List(heap_, skeletons);
  }

 private:
  // What the solver takes apart is a skeleton even if it has no variable.
  Term Goal(const Syntax& goal) {
    if (goal.kind() == Syntax::kGenerator) {
      return Construct(heap_, known::kTuple, Skeletons(goal.children()));
    }
    if (goal.kind() != Syntax::kApply || goal[0].kind() != Syntax::kSymbol) return Skeleton(goal);
    const Term head = lowering_.AtomOf(goal[0]);
    if ((head == Atom(known::kNot) || head == Functor("HOLDS")) && goal.size() == 2) {
      return List(heap_, {{Value(head), ClosedGoal(goal[1])}});
    }
    if ((head == Atom(known::kAnd) || head == Atom(known::kOr)) && goal.size() == 3) {
      return List(heap_, {{Value(head), Goal(goal[1]), Goal(goal[2])}});
    }
    if (head == Atom(known::kIf) && goal.size() == 4) {
      return List(heap_, {{Value(head), Skeleton(goal[1]), Goal(goal[2]), Goal(goal[3])}});
    }
    const bool is_predicate = heap_.symbols()[head.symbol()].role == Role::kPredicate;
    if (!is_predicate && head != Atom(known::kEqual)) return Skeleton(goal);
    return List(heap_, Skeletons(goal.children()));
  }

  // A goal whose wildcards are its own.
  Term ClosedGoal(const Syntax& goal) {
    std::vector<Term> wildcards = {Value(Atom(known::kTuple))};
    for (const Syntax* variable : VariablesIn(goal)) {
      if (variable->text() == "?") wildcards.push_back(Open(*variable));
    }
    if (wildcards.size() == 1) return Goal(goal);
    return List(heap_, {{Value(Functor("%SOME")), List(heap_, wildcards), Goal(goal)}});
  }

  Term Functor(std::string_view name) { return heap_.symbols().FindFunctor({}, name); }

  // The first occurrence of each of the logic variables.
  std::vector<const Syntax*> VariablesIn(const Syntax& syntax) {
    HashSet<uint32_t> seen;
    std::vector<const Syntax*> variables;
    for (std::vector<const Syntax*> work = {&syntax}; !work.empty();) {
      const Syntax& next = *work.back();
      work.pop_back();
      for (const Syntax& child : next.children()) work.push_back(&child);
      if (next.kind() == Syntax::kVariable && Open(next) && seen.insert(next.variable()).second) {
        variables.push_back(&next);
      }
    }
    return variables;
  }

  // Null if the expression holds none of the logic variables.
  Term Open(const Syntax& syntax) {
    const Syntax::Kind kind = syntax.kind();
    if (kind == Syntax::kVariable) {
      const auto found = numbers_.find(syntax.variable());
      return found == numbers_.end() ? Term() : Term::Small(found->second);
    }
    if (syntax.is_leaf()) return {};
    if (kind != Syntax::kApply && kind != Syntax::kList && kind != Syntax::kDottedList) {
      return Abstracted(syntax);
    }
    std::vector<Term> parts;
    for (const Syntax& part : syntax.children()) parts.push_back(Open(part));
    if (std::ranges::count(parts, Term()) == std::ssize(parts)) return {};
    for (size_t i = 0; i < parts.size(); ++i) {
      if (!parts[i]) parts[i] = Closed(syntax[i]);
    }
    if (kind == Syntax::kApply) return List(heap_, parts);
    if (kind == Syntax::kList) parts.push_back(Value(kNil));
    const Term pair = Value(Atom(known::kPair));
    Term list = parts.back();
    for (size_t i = parts.size() - 1; i-- > 0;) list = List(heap_, {{pair, parts[i], list}});
    return list;
  }

  Term Abstracted(const Syntax& syntax) {
    std::vector<Core> variables;
    std::vector<Term> parts(1);
    for (const Syntax* variable : VariablesIn(syntax)) {
      variables.push_back(lowering_.Declare(*variable));
      parts.push_back(Open(*variable));
    }
    if (variables.empty()) return {};
    parts[0] = Computed(lowering_.core().Abstract(variables, lowering_.Lower(syntax)));
    return List(heap_, parts);
  }

  Term Closed(const Syntax& syntax) {
    const Term atom = ValueOfAtom(lowering_, syntax);
    if (atom && atom.IsReduced() && !atom.IsVariable()) return Value(atom);
    return Computed(lowering_.Lower(syntax));
  }

  Term Computed(Core value) {
    if (parameters_ == nullptr) return Value(lowering_.core().Build(value));
    parameters_->push_back(value);
    return Term::Small(std::ssize(numbers_) + std::ssize(*parameters_) - 1);
  }

  Term Value(Term term) { return Pair(heap_, term, kNil); }

  Desugarer& lowering_;
  Heap& heap_;
  std::vector<Core>* parameters_;
  HashMap<uint32_t, int64_t> numbers_;  // by Syntax::variable()
};

// A description is made canonical here, so that LO takes one step and a trace shows no others.
Term Interned(Heap& heap, Term data) {
  std::vector<Term> nodes = {data};
  for (size_t i = 0; i < nodes.size(); ++i) {
    if (nodes[i].IsConstruction())
      std::ranges::copy(nodes[i].node()->span(), std::back_inserter(nodes));
  }
  // The parts of each node come after it, and after those of the nodes before it.
  size_t end = nodes.size();
  for (Term& node : std::views::reverse(nodes)) {
    if (node.IsConstruction()) {
      const size_t count = node.node()->size();
      end -= count;
      node = Construct(heap, node.node()->id(), Terms(nodes).subspan(end, count));
    }
    if (node.IsNode()) node = Intern(heap, node);
  }
  return nodes[0];
}

Term CompileClause(Desugarer& lowering, Term predicate, const Syntax& clause,
                   std::vector<Term>& fields) {
  Heap& heap = lowering.heap();
  const std::span<const Syntax> arguments =
      clause[0].children().subspan(clause[0].is_leaf() ? 0 : 1);
  if (clause.size() == 2 && clause[1].size() == 0) {
    fields.clear();
    for (const Syntax& argument : arguments) fields.push_back(ClosedValue(lowering, argument));
    return fields.empty() ? predicate : Construct(heap, predicate.symbol(), fields);
  }
  Encoder encoder(lowering, clause[1], nullptr);
  const Term head = List(heap, encoder.Skeletons(arguments));
  return Pair(heap, head, encoder.Goals(clause.children().subspan(2)));
}

}  // namespace

Core LowerAbsolute(Desugarer& lowering, const Syntax& set) {
  Heap& heap = lowering.heap();
  CoreBuilder& core = lowering.core();
  std::vector<Core> parameters;
  Encoder encoder(lowering, set[1], &parameters);
  const Term answer = encoder.Skeleton(set[0]);
  const Term skeletons = Pair(heap, answer, encoder.Goals(set.children().subspan(2)));
  std::vector<Term> names;
  for (const Syntax& variable : set[1].children()) names.push_back(String(heap, variable.text()));

  const Term description[] = {Boolean(set.kind() == Syntax::kAbsoluteSet),
                              Term::Small(std::ssize(parameters)),
                              Interned(heap, List(heap, names)), Interned(heap, skeletons)};
  const Core query = core.Leaf(ApplyAsWritten(heap, Atom(known::kLo), description));
  Core tuple = CoreBuilder::Known(parameters.empty() ? known::kNil : known::kTuple);
  for (const Core parameter : parameters) tuple = core.Apply(tuple, parameter);
  return core.Apply(known::kListOf, {query, tuple});
}

std::unique_ptr<Definition> DefinePredicate(Heap& heap, Terms clauses, Tabling tabling) {
  const int order = (tabling == Tabling::kMax) - (tabling == Tabling::kMin);
  const Term body =
      Construct(heap, known::kTuple, {Term::Small(order), Construct(heap, known::kTuple, clauses)});
  auto definition = std::make_unique<Definition>();
  definition->equations.emplace_back().body = heap.Keep(body);
  definition->memo = tabling != Tabling::kNone;
  return definition;
}

std::unique_ptr<Definition> CompilePredicate(Heap& heap, Names& names,
                                             std::span<const Item> clauses, Tabling tabling) {
  // A Desugarer keeps all that it has made, so it is renewed now and then.
  constexpr size_t kClausesPerDesugarer = 256;
  const Term predicate = names.Resolve(clauses[0].syntax->defined_name());
  std::vector<Term> compiled;
  std::vector<Term> fields;
  std::optional<Desugarer> lowering;
  for (const Item& clause : clauses) {
    if (compiled.size() % kClausesPerDesugarer == 0) lowering.emplace(heap, names);
    WithStackFor(clause.statement->nesting, [&] {
      compiled.push_back(CompileClause(*lowering, predicate, *clause.syntax, fields));
    });
  }
  return DefinePredicate(heap, compiled, tabling);
}

}  // namespace lnf
