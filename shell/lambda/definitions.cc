#include "shell/lambda/definitions.h"

#include <algorithm>
#include <unordered_map>
#include <utility>
#include <vector>

#include "compiler/abstraction/lifting.h"
#include "compiler/lambda/standard_terms.h"
#include "runtime/memory/build.h"
#include "runtime/text.h"
#include "shell/lambda/lambda_statement.h"
#include "shell/strings.h"

namespace lnf {
namespace {

bool IsLambda(const Statements& statements) {
  return !statements.empty() && statements.back()->lambda != nullptr;
}

// Compiles a term after the definitions that it reaches, and ties the knots among them.
class TermLinker {
 public:
  enum class Reach : uint8_t {
    // Compile them afresh, so that nothing that they compute outlives the statement.
    kCopy,
    // Refer to the environment's entries, as a definition of the lnf syntax does.
    kRefer,
  };

  TermLinker(Heap& heap, Names& names, Reach reach) : heap_(heap), names_(names), reach_(reach) {}

  LambdaGraph Link(const LambdaTerm& term) && {
    Enter(term);
    while (true) {
      Visit& visit = path_.back();
      if (visit.next < visit.names.size()) {
        const uint32_t number = visit.names[visit.next];
        const Term graph = Resolve(visit.term->name(number));
        if (!graph) continue;
        visit.constants[number] = graph;
        ++visit.next;
      } else if (const Term graph = Leave(); path_.empty()) {
        return {graph, std::move(free_names_)};
      }
    }
  }

 private:
  struct Visit {
    const LambdaTerm* term;
    std::pmr::vector<uint32_t> names;
    std::pmr::vector<Term> constants;
    size_t next = 0;
  };

  void Enter(const LambdaTerm& term) {
    graphs_.emplace(&term, Term());
    path_.push_back(
        {&term, term.FreeNames(), std::pmr::vector<Term>(term.name_count(), term.memory())});
  }

  Term Leave() {
    const Visit& visit = path_.back();
    const Term graph = LiftLambdas(heap_, *visit.term, visit.constants);
    if (const Term knot = std::exchange(graphs_[visit.term], graph))
      heap_.Store(knot.node(), 1, graph);
    path_.pop_back();
    return graph;
  }

  // Null if a definition has been entered, and must be compiled first.
  Term Resolve(std::string_view name) {
    const std::string canonical = CanonicalName(name);
    if (const std::optional<Statements> statements = names_.UsersDefinition(canonical)) {
      if (!IsLambda(*statements) ||
          (reach_ == Reach::kRefer && statements->back()->lambda->name == name)) {
        return names_.Refer(heap_, canonical);
      }
      if (const LambdaTerm* term = FindSpelling(*statements, name)) return GraphOf(*term);
    }
    const Memory memory = path_.back().term->memory();
    if (const std::optional<LambdaTerm> term = StandardTerm(name, Numerals::kCompact, memory)) {
      return LiftLambdas(heap_, *term, {});
    }
    free_names_.emplace(name);
    return FreeVariable(heap_, name);
  }

  Term GraphOf(const LambdaTerm& term) {
    const auto found = graphs_.find(&term);
    if (found == graphs_.end()) return Enter(term), Term();
    // It is recursive. Leave() fills in the argument.
    if (!found->second) found->second = Call(heap_, Atom(known::kI), {kNil});
    return found->second;
  }

  Heap& heap_;
  Names& names_;
  const Reach reach_;
  std::vector<Visit> path_;
  std::unordered_map<const LambdaTerm*, Term> graphs_;
  std::set<std::string, std::less<>> free_names_;
};

}  // namespace

const LambdaTerm* FindSpelling(const Statements& statements, std::string_view name) {
  for (const auto& statement : statements) {
    if (statement->lambda != nullptr && statement->lambda->name == name)
      return &*statement->lambda->term;
  }
  return nullptr;
}

bool HasMeaning(TopLevel& top, std::string_view name) {
  const std::optional<NameInfo> info = top.environment.Describe(CanonicalName(name));
  if (info && info->is_users &&
      (!IsLambda(info->statements) || FindSpelling(info->statements, name) != nullptr)) {
    return true;
  }
  return StandardTerm(name, Numerals::kCompact, std::pmr::new_delete_resource()).has_value();
}

bool IsLambdaDefinition(TopLevel& top, std::string_view name) {
  const std::optional<NameInfo> info = top.environment.Describe(CanonicalName(name));
  return info && IsLambda(info->statements);
}

void DefineLambda(TopLevel& top, const Statement& statement) {
  const std::string canonical = CanonicalName(statement.lambda->name);
  Statements statements;
  if (const std::optional<NameInfo> info = top.environment.Describe(canonical)) {
    std::ranges::copy_if(info->statements, std::back_inserter(statements), [&](const auto& other) {
      return other->lambda != nullptr && other->lambda->name != statement.lambda->name;
    });
  }
  const std::shared_ptr<const Statement> own(statement.program->shared_from_this(), &statement);
  statements.push_back(own);
  ++top.changes;
  top.environment.DefineCompiled(
      canonical, std::move(statements), [&heap = top.heap, own](Names& names) {
        return TermLinker(heap, names, TermLinker::Reach::kRefer).Link(*own->lambda->term).graph;
      });
}

LambdaGraph CompileLambda(TopLevel& top, const LambdaTerm& term) {
  LambdaGraph compiled;
  top.environment.CompileWith("", [&](Names& names) {
    compiled = TermLinker(top.heap, names, TermLinker::Reach::kCopy).Link(term);
    return compiled.graph;
  });
  return compiled;
}

Term FreeVariable(Heap& heap, std::string_view name) {
  return Term::Variable(heap.symbols().Intern(Concat("?", name)));
}

}  // namespace lnf
