#include "compiler/syntax/scope_resolver.h"

#include <algorithm>
#include <utility>

#include "compiler/syntax/qlisp_forms.h"

namespace lnf {
namespace {

// Sets a variable until the end of the block.
template <typename T>
class Setting {
 public:
  Setting(T& variable, std::type_identity_t<T> value)
      : variable_(variable), saved_(std::exchange(variable, value)) {}
  Setting(const Setting&) = delete;
  Setting& operator=(const Setting&) = delete;
  ~Setting() { variable_ = saved_; }

 private:
  T& variable_;
  T saved_;
};

void CollectVariableNames(const Syntax& node, HashSet<const std::string*>& names) {
  if (node.kind() == Syntax::kVariable) names.insert(&node.text());
  for (const Syntax& child : node.children()) CollectVariableNames(child, names);
}

std::string NotAPattern(const Syntax& node) {
  switch (node.kind()) {
    case Syntax::kApply:
      return "a pattern can apply only an atom, as in (pair ?a ?b)";
    case Syntax::kSet:
      return "a set is not a pattern; match it as a list, in square brackets";
    case Syntax::kOpenRange:
    case Syntax::kClosedRange:
      return "a range is not a pattern";
    default:
      return "this is not a pattern: a variable, `?`, an atom, a list or a construction";
  }
}

}  // namespace

void ScopeResolver::Resolve(Syntax& item) {
  next_number_ = 0;
  allows_free_ = item.kind() != Syntax::kEquation && item.kind() != Syntax::kClause;
  Expression(item);
}

void ScopeResolver::Expression(Syntax& node) {
  const std::span<Syntax> children = Children(node);
  switch (node.kind()) {
    case Syntax::kVariable:
      return Use(node);
    case Syntax::kWildcard:
      return Wildcard(node);
    case Syntax::kApply:
      return Call(node);
    case Syntax::kQuote:
      return Quote(node);
    case Syntax::kLambda: {
      const Setting repeated(repeats_, repeats_ + 1);
      for (Syntax& row : children) Expression(row);
      return;
    }
    case Syntax::kRow:
      return Row(children.first(children.size() - 1), children.back());
    case Syntax::kEquation:
      return Row(children.subspan(1, children.size() - 2), children.back());
    case Syntax::kWhere:
      return Where(node);
    case Syntax::kComprehension:
    case Syntax::kZfSet:
      return Comprehension(node);
    case Syntax::kAbsoluteList:
    case Syntax::kAbsoluteSet:
    case Syntax::kClause:
      return Relation(node);
    case Syntax::kQprog:
      return Qprog(node);
    default:
      for (Syntax& child : children) Expression(child);
  }
}

void ScopeResolver::Use(Syntax& variable) {
  if (const uint32_t index = Find(variable.text_); index != kUnbound) {
    const Binding& binding = bindings_[index];
    variable.size_ = binding.number;
    if (binding.binder == nullptr) return;
    const bool once = binding.binder->uses() == Syntax::kNever && binding.repeats == repeats_;
    binding.binder->uses_ = once ? Syntax::kOnce : Syntax::kMany;
  } else if (surveyed_ != nullptr) {
    if (surveyed_->names.insert(variable.text_).second) surveyed_->variables.push_back(variable);
  } else if (allows_free_) {
    variable.kind_ = Syntax::kFreeVariable;
  } else {
    FailAsFree(variable);
  }
}

void ScopeResolver::FailAsFree(const Syntax& variable) const {
  std::string message = variable.text() + " is free in this definition: nothing binds it";
  HashSet<Name> neighbours;
  if (local_group_ != nullptr) {
    for (const Syntax& binding : local_group_->children()) {
      CollectVariableNames(binding[0], neighbours);
    }
  }
  if (neighbours.contains(variable.text_)) {
    message += "; local definitions see themselves and each other only after `whererec`";
  } else if (owner_ != nullptr) {
    message += "; make it the set's own with exists (" + variable.text() + ")";
  }
  throw SyntaxError{variable.offset(), std::move(message)};
}

void ScopeResolver::Wildcard(Syntax& wildcard) {
  if (surveyed_ != nullptr) return;
  if (owner_ == nullptr && in_template_) {
    wildcard.kind_ = Syntax::kFreeVariable;
    return;
  }
  if (owner_ == nullptr) {
    throw SyntaxError{wildcard.offset(),
                      "`?` has no value: it can stand only in a pattern, a goal or a qprog"};
  }
  wildcard.kind_ = Syntax::kVariable;
  wildcard.uses_ = Syntax::kMany;
  wildcard.size_ = next_number_++;
  owner_->variables.push_back(wildcard);
}

void ScopeResolver::Call(Syntax& call) {
  if (IsOpenQlambda(call)) {
    // A lone ordinary variable is not a parameter, but holds the pattern.
    const uint32_t lone = call[1].kind() == Syntax::kVariable ? Find(call[1].text_) : kUnbound;
    if (lone == kUnbound || bindings_[lone].binder == nullptr) {
      call = EncloseQlambda(program_, call);
      return Expression(call);
    }
  }
  const Setting within(in_statement_, in_statement_ || IsQlispStatement(call));
  for (Syntax& child : Children(call)) Expression(child);
}

void ScopeResolver::Quote(Syntax& quote) {
  std::vector<Syntax> parts = {quote[0]};
  if (in_statement_) {
    for (Syntax& variable : VariablesIn(quote[0], /*with_wildcard=*/owner_ != nullptr)) {
      const bool unbound = variable.kind() == Syntax::kVariable && Find(variable.text_) == kUnbound;
      if (unbound && surveyed_ == nullptr) continue;
      Expression(parts.emplace_back(variable));
    }
  }
  if (surveyed_ != nullptr) return;
  if (parts.size() > 1) quote = program_.Node(Syntax::kQuote, quote.offset(), parts);
  const Setting pattern(in_template_, in_statement_ && owner_ != nullptr);
  const Setting quoted(in_statement_, false);
  const Setting inert(first_visible_, bindings_.size());
  const Setting free(allows_free_, true);
  const Setting unowned(owner_, nullptr);
  Expression(Children(quote)[0]);
}

void ScopeResolver::Row(std::span<Syntax> patterns, Syntax& body) {
  const size_t first = bindings_.size();
  for (Syntax& pattern : patterns) Pattern(pattern, first);
  Expression(body);
  Unbind(first);
}

void ScopeResolver::Where(Syntax& where) {
  const size_t outermost = bindings_.size();
  const std::span<Syntax> parts = Children(where);
  for (size_t i = parts.size() - 1; i > 0; --i) {
    const Syntax::Kind kind = parts[i].kind();
    const std::span<Syntax> group = Children(parts[i]);
    const auto bind_all = [&, first = bindings_.size()] {
      for (Syntax& binding : group) Pattern(Children(binding)[0], first);
    };
    const Setting defining(local_group_, kind == Syntax::kRecursive ? local_group_ : &parts[i]);
    if (kind == Syntax::kRecursive) bind_all();
    for (Syntax& binding : group) {
      Expression(Children(binding)[1]);
      if (kind == Syntax::kSequential) Pattern(Children(binding)[0], bindings_.size());
    }
    if (kind == Syntax::kParallel) bind_all();
  }
  Expression(parts[0]);
  Unbind(outermost);
}

void ScopeResolver::Comprehension(Syntax& comprehension) {
  const size_t first = bindings_.size();
  const Setting restored(repeats_, repeats_);
  for (Syntax& qualifier : Children(comprehension).subspan(1)) {
    if (qualifier.kind() != Syntax::kGenerator) {
      Expression(qualifier);
      continue;
    }
    Expression(Children(qualifier)[1]);
    ++repeats_;
    Pattern(Children(qualifier)[0], bindings_.size());
  }
  Expression(Children(comprehension)[0]);
  Unbind(first);
}

void ScopeResolver::Relation(Syntax& relation) {
  if (surveyed_ != nullptr) return;
  const Setting repeated(repeats_, repeats_ + 1);
  const std::span<Syntax> parts = Children(relation);
  Owner owner = Declared(parts[1]);
  Survey(parts[0], owner);
  const size_t declared = owner.variables.size();
  for (Syntax& goal : parts.subspan(2)) Survey(goal, owner);

  // An outermost set does not own what only its goals mention: that is free.
  if (owner_ == nullptr && relation.kind() != Syntax::kClause) {
    HashSet<Name> in_template;
    CollectVariableNames(parts[0], in_template);
    owner.variables.erase(
        std::remove_if(
            owner.variables.begin() + static_cast<ptrdiff_t>(declared), owner.variables.end(),
            [&](const Syntax& variable) { return !in_template.contains(variable.text_); }),
        owner.variables.end());
  }
  const size_t first = bindings_.size();
  Own(owner, parts, parts[1]);
  Unbind(first);
}

void ScopeResolver::Qprog(Syntax& qprog) {
  if (surveyed_ != nullptr) return;
  const Setting repeated(repeats_, repeats_ + 1);
  const size_t first = bindings_.size();
  for (Syntax& step : Children(qprog)) {
    const std::span<Syntax> parts = Children(step);
    Owner owner = Declared(parts[1]);
    Survey(parts[2], owner);
    Own(owner, parts.subspan(2), parts[1]);
    Pattern(parts[0], bindings_.size());
  }
  Unbind(first);
}

ScopeResolver::Owner ScopeResolver::Declared(const Syntax& list) {
  Owner owner;
  for (const Syntax& variable : list.children()) {
    owner.variables.push_back(variable);
    owner.names.insert(variable.text_);
  }
  return owner;
}

void ScopeResolver::Survey(Syntax& node, Owner& owner) {
  const Setting surveying(surveyed_, &owner);
  const Setting renumbered(next_number_, next_number_);
  Expression(node);
}

void ScopeResolver::Own(Owner& owner, std::span<Syntax> parts, Syntax& list) {
  const size_t first = bindings_.size();
  for (Syntax& variable : owner.variables) Bind(variable, first, /*count_uses=*/false);
  const Setting owning(owner_, &owner);
  for (Syntax& part : parts) {
    if (&part != &list) Expression(part);
  }
  list = program_.Node(Syntax::kVariables, list.offset(), owner.variables);
}

void ScopeResolver::Pattern(Syntax& pattern, size_t first) {
  if (pattern.kind() == Syntax::kVariable) return Bind(pattern, first, /*count_uses=*/true);
  const bool is_construction = pattern.kind() == Syntax::kApply && pattern[0].is_leaf() &&
                               pattern[0].kind() != Syntax::kVariable &&
                               pattern[0].kind() != Syntax::kWildcard;
  if (!pattern.is_leaf() && !is_construction && pattern.kind() != Syntax::kList &&
      pattern.kind() != Syntax::kDottedList) {
    throw SyntaxError{pattern.offset(), NotAPattern(pattern)};
  }
  for (Syntax& part : Children(pattern)) Pattern(part, first);
}

void ScopeResolver::Bind(Syntax& variable, size_t first, bool count_uses) {
  uint32_t& innermost = innermost_.try_emplace(variable.text_, kUnbound).first->second;
  if (innermost != kUnbound && innermost >= first) {
    throw SyntaxError{variable.offset(), variable.text() +
                                             " is bound twice here; give one of them "
                                             "another name"};
  }
  variable.size_ = next_number_++;
  variable.uses_ = count_uses ? Syntax::kNever : Syntax::kMany;
  bindings_.push_back(
      {variable.text_, variable.variable(), count_uses ? &variable : nullptr, repeats_, innermost});
  innermost = bindings_.size() - 1;
}

void ScopeResolver::Unbind(size_t first) {
  for (; bindings_.size() > first; bindings_.pop_back()) {
    innermost_[bindings_.back().name] = bindings_.back().hidden;
  }
}

uint32_t ScopeResolver::Find(Name name) const {
  const auto found = innermost_.find(name);
  return found == innermost_.end() || found->second < first_visible_ ? kUnbound : found->second;
}

}  // namespace lnf
