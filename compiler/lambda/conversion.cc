#include "compiler/lambda/conversion.h"

#include <utility>

#include "compiler/lambda/lambda_builder.h"
#include "compiler/lambda/standard_terms.h"

namespace lnf {
namespace {

using Part = LambdaBuilder::Part;

// Adds the subterm at `start`, moved under `shift` more λs.
void AddShifted(LambdaTerm& result, const LambdaTerm& term, size_t start, uint32_t shift) {
  for (LambdaDepth walk(term.memory()); !walk.done(); walk.Pass(term[start++])) {
    const LambdaNode node = term[start];
    const bool is_outer = node.kind() == LambdaNode::kVariable && node.value() >= walk.depth();
    result.Add(is_outer ? Index(node.value() + shift) : node, term);
  }
}

void AddSubstituted(LambdaTerm& result, const LambdaTerm& term, size_t body) {
  const size_t argument = term.EndOf(body);
  for (LambdaDepth walk(term.memory()); !walk.done(); walk.Pass(term[body++])) {
    const LambdaNode node = term[body];
    if (node.kind() != LambdaNode::kVariable || node.value() < walk.depth()) {
      result.Add(node, term);
    } else if (node.value() == walk.depth()) {
      AddShifted(result, term, argument, walk.depth());
    } else {
      result.Add(Index(node.value() - 1));
    }
  }
}

// Copies terms into a builder.
class Copier {
 public:
  Copier(LambdaBuilder& builder, const LambdaTerm& term)
      : builder_(builder), term_(term), variables_(term.memory()) {}

  // `name(number)` gives the part for a kName, and `lambda(variable, uses, body)` that for a λ.
  template <typename MakeName, typename MakeLambda>
  Part Copy(MakeName name, MakeLambda lambda) {
    return Fold(
        term_,
        [&](LambdaNode node, uint32_t depth) {
          if (node.kind() == LambdaNode::kName) return name(node.value());
          if (node.kind() == LambdaNode::kCombinator) return builder_.Leaf(node);
          Variable& variable = At(depth - 1 - node.value());
          ++variable.uses;
          return variable.part;
        },
        [&](LambdaNode node, uint32_t depth, Part body) {
          const Variable variable = std::exchange(At(depth), {});
          if (node.value() != LambdaNode::kNoName) builder_.Rename(variable.part, Name(node));
          return lambda(variable.part, variable.uses, body);
        },
        [&](Part function, Part argument) { return builder_.Apply(function, argument); });
  }

 private:
  struct Variable {
    bool made = false;
    Part part{};
    size_t uses = 0;
  };

  uint32_t Name(LambdaNode node) { return builder_.Intern(term_.name(node.value())); }
  Variable& At(uint32_t level) {
    if (level >= variables_.size()) variables_.resize(level + 1);
    Variable& variable = variables_[level];
    if (!variable.made) variable = {true, builder_.Variable(LambdaNode::kNoName)};
    return variable;
  }

  LambdaBuilder& builder_;
  const LambdaTerm& term_;
  std::pmr::vector<Variable> variables_;  // by level
};

// Bekić's rule takes mutual recursion apart: a definition that mentions one whose copy is still
// under way is copied within that one.
class Inliner {
 public:
  Inliner(Meanings meanings, Memory memory)
      : meanings_(meanings), builder_(memory), definitions_(memory), path_(memory), lets_(memory) {}

  LambdaTerm Inline(const LambdaTerm& term) && {
    CountUses(term);
    Enter(term);
    while (true) {
      Visit& visit = path_.back();
      if (visit.next < visit.names.size()) {
        Resolve(visit.term->name(visit.names[visit.next]));
      } else if (path_.size() > 1) {
        Leave();
      } else {
        Part whole = Copy(visit);
        for (size_t i = lets_.size(); i-- > 0;) {
          whole = builder_.Apply(builder_.Lambda(lets_[i].first, whole), lets_[i].second);
        }
        return std::move(builder_).Finish(whole);
      }
    }
  }

 private:
  static constexpr size_t kNone = SIZE_MAX;

  struct Definition {
    size_t uses = 0;
    size_t place = kNone;  // in `path_`
    std::optional<Part> finished{};
  };

  struct Visit {
    const LambdaTerm* term;
    std::pmr::vector<uint32_t> names;
    std::pmr::vector<Part> parts;  // by the number of the name
    size_t next = 0;
    std::optional<Part> self{};
    size_t outermost = kNone;  // the first place in `path_` that it mentions
  };

  void CountUses(const LambdaTerm& whole) {
    for (std::pmr::vector<const LambdaTerm*> pending({&whole}, whole.memory()); !pending.empty();) {
      const LambdaTerm& term = *pending.back();
      pending.pop_back();
      for (const LambdaNode node : term.nodes()) {
        if (node.kind() != LambdaNode::kName) continue;
        const LambdaTerm* meaning = meanings_(term.name(node.value()));
        if (meaning == nullptr) continue;
        const auto [entry, added] = definitions_.try_emplace(meaning);
        if (added) pending.push_back(meaning);
        if (meaning != &term) ++entry->second.uses;
      }
    }
  }

  void Enter(const LambdaTerm& term) {
    definitions_[&term].place = path_.size();
    path_.push_back(
        {&term, term.FreeNames(), std::pmr::vector<Part>(term.name_count(), term.memory())});
  }

  void Resolve(std::string_view name) {
    const LambdaTerm* meaning = meanings_(name);
    if (meaning == nullptr)
      return Supply(builder_.Leaf({LambdaNode::kName, builder_.Intern(name)}));
    const Definition& definition = definitions_[meaning];
    if (definition.finished) return Supply(*definition.finished);
    if (definition.place == kNone) return Enter(*meaning);
    std::optional<Part>& self = path_[definition.place].self;
    if (!self) self = builder_.Variable(builder_.Intern(name));
    Supply(*self, definition.place);
  }

  void Supply(Part part, size_t outermost = kNone) {
    Visit& visit = path_.back();
    visit.parts[visit.names[visit.next++]] = part;
    visit.outermost = std::min(visit.outermost, outermost);
  }

  void Leave() {
    const Visit visit = std::move(path_.back());
    path_.pop_back();
    Part part = Copy(visit);
    if (visit.self) {
      part =
          builder_.Apply(builder_.Leaf(Combinator(known::kY)), builder_.Lambda(*visit.self, part));
    }
    Definition& definition = definitions_[visit.term];
    definition.place = kNone;
    if (visit.outermost < path_.size()) return Supply(part, visit.outermost);
    const Visit& user = path_.back();
    const std::string_view name = user.term->name(user.names[user.next]);
    if (definition.uses > 1 && !StandardTerm(name, Numerals::kCompact, visit.term->memory())) {
      part = lets_.emplace_back(builder_.Variable(builder_.Intern(name)), part).first;
    }
    definition.finished = part;
    Supply(part);
  }

  Part Copy(const Visit& visit) {
    return Copier(builder_, *visit.term)
        .Copy([&](uint32_t name) { return visit.parts[name]; },
              [&](Part variable, size_t, Part body) { return builder_.Lambda(variable, body); });
  }

  Meanings meanings_;
  LambdaBuilder builder_;
  std::pmr::unordered_map<const LambdaTerm*, Definition> definitions_;
  std::pmr::vector<Visit> path_;
  std::pmr::vector<std::pair<Part, Part>> lets_;  // variable and value, outermost first
};

}  // namespace

std::optional<size_t> FindRedex(const LambdaTerm& term, Meanings meanings) {
  for (size_t i = 0; i < term.size(); ++i) {
    const LambdaNode::Kind kind = term[i].kind();
    if (kind == LambdaNode::kCombinator ||
        (kind == LambdaNode::kApply && term[i + 1].kind() == LambdaNode::kLambda) ||
        (kind == LambdaNode::kName && meanings(term.name(term[i].value())) != nullptr)) {
      return i;
    }
  }
  return std::nullopt;
}

LambdaTerm Contract(const LambdaTerm& term, size_t redex, Meanings meanings) {
  LambdaTerm result(term.memory());
  for (const LambdaNode node : term.nodes().first(redex)) result.Add(node, term);
  const bool is_name = term[redex].kind() == LambdaNode::kName;
  const LambdaTerm* meaning = is_name ? meanings(term.name(term[redex].value())) : nullptr;
  const LambdaNode first = is_name ? (*meaning)[0] : term[redex];
  if (first.kind() == LambdaNode::kCombinator) {
    result.Append(CombinatorTerm(first.value(), term.memory()));
  } else if (is_name) {
    result.Append(*meaning);
  } else {
    AddSubstituted(result, term, redex + 2);
  }
  for (const LambdaNode node : term.nodes().subspan(term.EndOf(redex))) result.Add(node, term);
  return result;
}

LambdaTerm WithoutDefinitions(const LambdaTerm& term, Meanings meanings) {
  return Inliner(meanings, term.memory()).Inline(term);
}

LambdaTerm WithoutCombinators(const LambdaTerm& term, absl::FunctionRef<bool(SymbolId)> keeps) {
  LambdaTerm result(term.memory());
  for (uint32_t name = 1; name < term.name_count(); ++name) result.Intern(term.name(name));
  for (const LambdaNode node : term.nodes()) {
    if (node.kind() == LambdaNode::kCombinator && !keeps(node.value())) {
      result.Append(CombinatorTerm(node.value(), term.memory()));
    } else {
      result.Add(node, term);
    }
  }
  return result;
}

LambdaTerm EtaNormalForm(const LambdaTerm& term) {
  LambdaBuilder builder(term.memory());
  const Part whole =
      Copier(builder, term)
          .Copy(
              [&](uint32_t name) {
                return builder.Leaf({LambdaNode::kName, builder.Intern(term.name(name))});
              },
              [&](Part variable, size_t uses, Part body) {
                const bool is_redex = uses == 1 && builder.node(body) == LambdaNode::kApply &&
                                      builder.argument(body) == variable;
                return is_redex ? builder.function(body) : builder.Lambda(variable, body);
              });
  return std::move(builder).Finish(whole);
}

}  // namespace lnf
