#include "shell/lambda/glossary.h"

#include <algorithm>
#include <utility>

#include "compiler/lambda/standard_terms.h"
#include "compiler/syntax/patterns.h"
#include "runtime/text.h"
#include "shell/lambda/definitions.h"
#include "shell/lambda/lambda_statement.h"
#include "shell/strings.h"
#include "stdlib/core/show.h"

namespace lnf {

absl::StatusOr<const LambdaTerm*> Glossary::TermOf(const Statement& statement) {
  if (statement.lambda != nullptr) {
    made_.emplace_back(memory_).Append(*statement.lambda->term);
    return &made_.back();
  }
  const std::shared_ptr<const Statement> shared(statement.program->shared_from_this(), &statement);
  made_.push_back(Translate("", {shared, &statement.items.back()}));
  LNF_RETURN_IF_ERROR(status_);
  return &made_.back();
}

const LambdaTerm* Glossary::Find(std::string_view name) {
  if (const auto known = meanings_.find(name); known != meanings_.end()) return known->second;
  const std::string canonical = CanonicalName(name);
  const std::optional<NameInfo> info = top_.environment.Describe(canonical);
  const LambdaTerm* meaning = info ? FindSpelling(info->statements, name) : nullptr;
  if (meaning == nullptr) {
    const bool is_lnf = info && info->is_users &&
                        (info->statements.empty() || info->statements[0]->lambda == nullptr);
    std::optional<LambdaTerm> made =
        is_lnf ? Translate(canonical, *info) : StandardTerm(name, Numerals::kUnary, memory_);
    if (made) meaning = &made_.emplace_back(*std::move(made));
  }
  return meanings_[std::string(name)] = meaning;
}

// One equation whose patterns are all variables is a λ-term.
std::optional<LambdaTerm> Glossary::Translate(std::string_view name, const NameInfo& info) {
  const auto is_variable = [](const Syntax& pattern) {
    return pattern.kind() == Syntax::kVariable || pattern.kind() == Syntax::kWildcard;
  };
  if (info.kind != NameInfo::kFunction || info.statements.size() != 1 ||
      info.statements[0]->items.size() != 1 ||
      !std::ranges::all_of(info.statements[0]->items[0].patterns(), is_variable)) {
    Refuse(Concat("the definition of ", name));
    return std::nullopt;
  }
  const Syntax& equation = info.statements[0]->items[0];
  const LambdaTerm used = Translate(name, {info.statements[0], &equation});
  // That has a λ only for each variable that is used.
  LambdaTerm term(memory_);
  std::vector<uint32_t> indices;  // of those, the innermost first
  for (const PatternNode& pattern : Flatten(equation.patterns())) {
    for (uint32_t& index : indices) ++index;
    if (pattern.binds()) indices.insert(indices.begin(), 0);
    term.Add(pattern.binds() ? used[indices.size() - 1] : LambdaNode::kLambda, used);
  }
  LambdaDepth walk(memory_);
  for (const LambdaNode node : used.nodes().subspan(indices.size())) {
    const bool is_outer = node.kind() == LambdaNode::kVariable && node.value() >= walk.depth();
    term.Add(is_outer ? Index(walk.depth() + indices[node.value() - walk.depth()]) : node, used);
    walk.Pass(node);
  }
  return term;
}

LambdaTerm Glossary::Translate(std::string_view owner, const Item& item) {
  std::optional<LambdaTerm> term;
  top_.environment.CompileWith(owner, [&](Names& names) {
    term = LambdaTermOf(top_.heap, names, item, memory_,
                        [&](Term constant, LambdaTerm& whole) { return Leaf(constant, whole); });
    return kNil;
  });
  return *std::move(term);
}

LambdaNode Glossary::Leaf(Term constant, LambdaTerm& term) {
  if (constant.IsSymbol() && known::IsCombinator(constant.symbol())) {
    return Combinator(constant.symbol());
  }
  std::string name = ShowTerm(top_.heap, constant);
  const std::optional<NameInfo> info = top_.environment.Describe(name);
  if (constant.IsVariable()) {
    name = LowerCase(name.substr(1));
  } else if (info && info->is_users) {
    const LambdaStatement* latest =
        info->statements.empty() ? nullptr : info->statements.back()->lambda.get();
    name = latest != nullptr ? latest->name : LowerCase(name);
  } else if (!info && constant.IsSymbol() && constant.symbol() >= known::kCount) {
    name = LowerCase(name);
  } else {
    Refuse(name);
  }
  return {LambdaNode::kName, term.Intern(name)};
}

void Glossary::Refuse(std::string_view subject) {
  status_.Update(absl::InvalidArgumentError(Concat(subject, " is no part of the pure λ-calculus")));
}

}  // namespace lnf
