#include "compiler/lambda/standard_terms.h"

#include <algorithm>
#include <charconv>
#include <utility>
#include <vector>

#include "absl/strings/ascii.h"
#include "compiler/lambda/lambda_builder.h"
#include "runtime/combinators.h"
#include "runtime/out_of_memory.h"

namespace lnf {
namespace {

using Part = LambdaBuilder::Part;

constexpr LambdaNode kApply = LambdaNode::kApply;

struct NamedCombinator {
  std::string_view name;
  known::Id id;
};
// The first kCapitals may be typed.
constexpr NamedCombinator kCombinators[] = {
    {"S", known::kS},       {"K", known::kK},         {"I", known::kI},
    {"B", known::kB},       {"C", known::kC},         {"W", known::kW},
    {"Y", known::kY},       {"R", known::kR},         {"S^", known::kSPrime},
    {"B^", known::kBPrime}, {"NB^", known::kNbPrime}, {"C^", known::kCPrime},
};
constexpr std::string_view kCapitals = "SKIBCWY";

// For FireCombinator.
struct RuleWriter {
  template <typename... Arguments>
  Part Go(Part head, Arguments... arguments) {
    ((head = builder.Apply(head, arguments)), ...);
    return head;
  }
  Part Delay(Part function, Part argument) { return builder.Apply(function, argument); }
  // (λx.f (x x)) (λx.f (x x))
  Part Knot(Part function) {
    const Part x = builder.Variable(builder.Intern("x"));
    const Part half = builder.Lambda(x, Delay(function, Delay(x, x)));
    return Delay(half, half);
  }

  LambdaBuilder& builder;
};

void AddIterates(LambdaTerm& term, uint32_t function, uint64_t count) {
  for (; count > 0; --count) term.Add({kApply, Index(function)});
}

LambdaTerm Numeral(std::string_view digits, Numerals numerals, Memory memory) {
  LambdaTerm term(memory);
  const LambdaNode f(LambdaNode::kLambda, term.Intern("f")),
      x(LambdaNode::kLambda, term.Intern("x"));
  if (numerals == Numerals::kUnary) {
    uint32_t count = 0;
    if (std::from_chars(digits.data(), digits.data() + digits.size(), count).ec != std::errc() ||
        count > LambdaNode::kMaxValue / 2) {
      throw OutOfMemory("the numeral is too large to write out");
    }
    term.Add({f, x});
    AddIterates(term, 1, count);
    term.Add(Index(0));
    return term;
  }
  // 10 m + d is λf x.fᵈ (m (λx.f¹⁰ x) x).
  for (size_t i = digits.size(); i-- > 0;) {
    term.Add({f, x});
    AddIterates(term, 1, digits[i] - '0');
    if (i > 0) term.Add({kApply, kApply});
  }
  term.Add(Index(0));
  for (size_t i = 1; i < digits.size(); ++i) {
    term.Add(x);
    AddIterates(term, 2, 10);
    term.Add({Index(0), Index(0)});
  }
  return term;
}

}  // namespace

std::optional<LambdaTerm> StandardTerm(std::string_view name, Numerals numerals, Memory memory) {
  if (std::ranges::all_of(name, absl::ascii_isdigit)) return Numeral(name, numerals, memory);
  if (name.find_first_not_of(kCapitals) != name.npos) return std::nullopt;
  LambdaTerm term(memory);
  for (size_t i = 1; i < name.size(); ++i) term.Add(kApply);
  for (const char capital : name) term.Add(Combinator(kCombinators[kCapitals.find(capital)].id));
  return term;
}

LambdaTerm CombinatorTerm(SymbolId id, Memory memory) {
  const size_t arity = CombinatorArity(id);
  const std::string_view letters = id == known::kY ? "f" : arity == 4 ? "wxyz" : "xyz";
  LambdaBuilder builder(memory);
  std::vector<Part> variables;
  for (size_t i = 0; i < arity; ++i) {
    variables.push_back(builder.Variable(builder.Intern(letters.substr(i, 1))));
  }
  RuleWriter writer{builder};
  Part term = FireCombinator(id, writer, variables);
  for (size_t i = arity; i-- > 0;) term = builder.Lambda(variables[i], term);
  return std::move(builder).Finish(term);
}

std::string_view CombinatorName(SymbolId id) {
  return std::ranges::find(kCombinators, id, &NamedCombinator::id)->name;
}

std::optional<uint64_t> ChurchValue(const LambdaTerm& term) {
  if (term.size() < 3 || term[0].kind() != LambdaNode::kLambda ||
      term[1].kind() != LambdaNode::kLambda) {
    return std::nullopt;
  }
  size_t at = 2;
  while (term[at] == kApply && term[at + 1] == Index(1)) at += 2;
  return term[at] == Index(0) ? std::optional(at / 2 - 1) : std::nullopt;
}

}  // namespace lnf
