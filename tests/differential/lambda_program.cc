#include "tests/differential/lambda_program.h"

#include <array>
#include <span>
#include <string_view>
#include <vector>

#include "absl/strings/str_cat.h"

namespace lnf {
namespace {

// The type of a function from the parameters to an integer; with none, that of an integer.
struct SimpleType {
  bool operator==(const SimpleType&) const = default;

  std::vector<SimpleType> parameters;
};

SimpleType Arrow(const SimpleType& from, SimpleType to) {
  to.parameters.insert(to.parameters.begin(), from);
  return to;
}

// Its functions take a size, which is about the number of nodes that they write.
class HigherOrderWriter {
 public:
  explicit HigherOrderWriter(Dice& dice) : dice_(dice) {}

  std::string Program() {
    const size_t size = 10 + dice_.Roll(70);
    std::string program;
    for (size_t i = 0, count = dice_.Roll(4); i < count; ++i) {
      const SimpleType type = RandomType(3);
      const std::string name = absl::StrCat("f", i);
      absl::StrAppend(&program, "(define ", Definition(name, type, size), ")\n");
      scope_.push_back({name, type});
    }
    const std::string body = Within({{"?free", {}}}, {}, 2 * size);
    return absl::StrCat(program, "(define (main ?free) ", body, ")\n(define (result ?free) (main ",
                        dice_.OneIn(6) ? "?free" : "2", "))\n(define kept (map main [0,1]))\n");
  }

 private:
  struct Variable {
    std::string name;
    SimpleType type;
  };

  SimpleType RandomType(int order) {
    SimpleType type;
    for (size_t i = order == 0 ? 0 : dice_.Roll(4); i > 0; --i) {
      type.parameters.push_back(RandomType(static_cast<int>(dice_.Roll(order))));
    }
    return type;
  }

  std::string Within(const std::vector<Variable>& variables, const SimpleType& type, size_t size) {
    scope_.insert(scope_.end(), variables.begin(), variables.end());
    std::string body = Term(type, size);
    scope_.resize(scope_.size() - variables.size());
    return body;
  }

  // "(HEAD ?a ?b) body", for the first `count` parameters of the type.
  std::string Binding(std::string head, SimpleType type, size_t count, size_t size) {
    std::vector<Variable> variables;
    for (size_t i = 0; i < count; ++i) {
      variables.push_back({absl::StrCat("?v", variables_++), type.parameters.front()});
      type.parameters.erase(type.parameters.begin());
      absl::StrAppend(&head, head.empty() ? "" : " ", variables.back().name);
    }
    return absl::StrCat("(", head, ") ", Within(variables, type, size));
  }

  // It may take fewer arguments than its type has, and so be applied to more than it takes.
  std::string Definition(const std::string& name, const SimpleType& type, size_t size) {
    const size_t count = dice_.Roll(type.parameters.size() + 1);
    return count == 0 ? name + " " + Term(type, size) : Binding(name, type, count, size);
  }

  std::string Lambda(const SimpleType& type, size_t size) {
    return "(λ " + Binding("", type, 1 + dice_.Roll(type.parameters.size()), size) + ")";
  }

  std::string Call(std::string head, std::span<const SimpleType> types, size_t size) {
    for (const SimpleType& type : types) head += " " + Term(type, size / types.size());
    return types.empty() ? head : "(" + head + ")";
  }
  std::string Call(std::string head, std::initializer_list<SimpleType> types, size_t size) {
    return Call(std::move(head), std::span(types.begin(), types.size()), size);
  }

  // A variable that gives the type when it is applied to enough arguments; empty if there is none.
  std::string Use(const SimpleType& type, size_t size) {
    std::vector<const Variable*> fitting;
    for (const Variable& variable : scope_) {
      const std::vector<SimpleType>& all = variable.type.parameters;
      const size_t left = type.parameters.size();
      if (all.size() < left || (size == 0 && all.size() > left)) continue;
      if (size > 3 && all.size() == left) continue;
      if (std::ranges::equal(std::span(all).last(left), type.parameters)) {
        fitting.insert(fitting.begin(), &variable);
      }
    }
    if (fitting.empty()) return "";
    const Variable chosen = *fitting[dice_.Roll(std::min<size_t>(fitting.size(), 6))];
    const std::span<const SimpleType> all = chosen.type.parameters;
    return Call(chosen.name, all.first(all.size() - type.parameters.size()), size - (size > 0));
  }

  std::string Term(const SimpleType& type, size_t size) {
    const SimpleType number;
    const size_t way = size < 2 ? 1 : dice_.Roll(16);
    if (way == 0) size = 0;
    if (way < 7) {
      if (std::string use = Use(type, size); !use.empty()) return use;
    }
    if (size < 2 && type == number) return absl::StrCat(dice_.Roll(10));
    const size_t less = size - (size > 0);
    if (way == 7 || way == 8) {
      const SimpleType bound = RandomType(3);
      return Call(Lambda(Arrow(bound, type), less / 2), {bound}, less / 2);
    }
    if (way == 9) return Combination(type, less);
    if (way == 10) {
      constexpr std::array kIterators = {"(λ (?f ?z) (?f (?f ?z)))", "(c nth-power2 3)",
                                         "(s b (s b i))", "(λ (?f ?z) (nth 3 (iterate ?f ?z)))"};
      return Call(dice_.Pick(kIterators), {Arrow(type, type), type}, less);
    }
    if (way == 11)
      return Call("if " + Call("<", {number, number}, less / 3), {type, type}, less / 2);
    if (type != number) return Lambda(type, less);
    constexpr std::array kOperators = {"+", "-", "+", "max", "(λ (?m ?n) (rem (* ?m ?n) 1009))"};
    return Call(dice_.Pick(kOperators), {number, number}, less);
  }

  std::string Combination(const SimpleType& type, size_t size) {
    const SimpleType a = RandomType(2), b = RandomType(1);
    switch (dice_.Roll(6)) {
      case 0:
        return Call("k", {type, a}, size);
      case 1:
        return Call("s", {Arrow(a, Arrow(b, type)), Arrow(a, b), a}, size);
      case 2:
        return Call("b", {Arrow(b, type), Arrow(a, b), a}, size);
      case 3:
        return Call("c", {Arrow(a, Arrow(b, type)), b, a}, size);
      case 4:
        return Call("w", {Arrow(a, Arrow(a, type)), a}, size);
      default:
        return Call("(λ (?f ?z ?a ?b) (rreduce ?f ?z [?a,?b]))",
                    {Arrow(a, Arrow(type, type)), type, a, a}, size);
    }
  }

  Dice& dice_;
  std::vector<Variable> scope_;
  int variables_ = 0;
};

// Numerals, their arithmetic, truth values and pairs, which make a term do some work.
constexpr std::array kClassics = {"(λ (?f ?z) (?f (?f ?z)))",
                                  "(λ (?f ?z) (?f (?f (?f ?z))))",
                                  "(λ (?a ?b) ?a)",
                                  "(λ (?a ?b) ?b)",
                                  "(λ (?n ?f ?z) (?f (?n ?f ?z)))",
                                  "(λ (?m ?n ?f) (?m (?n ?f)))",
                                  "(λ (?a ?b ?f) (?f ?a ?b))",
                                  "(λ (?n ?f ?z) (?n (λ (?g ?h) (?h (?g ?f))) (k ?z) i))",
                                  "s",
                                  "c"};

class UntypedWriter {
 public:
  explicit UntypedWriter(Dice& dice) : dice_(dice) {}

  std::string Program() {
    const size_t size = 8 + dice_.Roll(70);
    std::string program =
        "(define (tree ?d ?t) (if (zerop ?d) more (if (functionp ?t)"
        " (abstraction (tree (sub1 ?d) (?t (variable ?d))))"
        " [arg 1 ?t:[tree (idiv ?d 2) (arg ?i ?t) | ?i <- [2,..,min 4 (num-args ?t)]]])))\n";
    for (size_t i = 0, count = dice_.Roll(4); i < count; ++i) {
      const std::string name = absl::StrCat("f", i);
      const std::string definition = Binding(name + " ", size / 2);
      absl::StrAppend(&program, "(define ", definition, ")\n");
      scope_.push_back(name);
    }
    const std::string first = Term(size), second = Term(2 * size);
    return absl::StrCat(program, "(define kept (tree 7 ", first, "))\n(define (result ?) (tree 7 ",
                        second, "))\n");
  }

 private:
  std::string Binding(std::string head, size_t size) {
    const size_t outer = scope_.size();
    for (size_t i = 1 + dice_.Roll(3); i > 0; --i) {
      absl::StrAppend(&head, scope_.emplace_back(absl::StrCat("?v", variables_++)),
                      i > 1 ? " " : "");
    }
    const std::string body = Term(size);
    scope_.resize(outer);
    return absl::StrCat("(", head, ") ", body);
  }

  std::string Leaf() {
    if (scope_.empty() || dice_.OneIn(6)) return dice_.Pick(kClassics);
    // A constructor at the head keeps its arguments, so that more of the term is reduced.
    if (dice_.OneIn(8)) return "(variable 0)";
    return scope_[scope_.size() - 1 - dice_.Roll(std::min<size_t>(scope_.size(), 7))];
  }

  std::string Term(size_t size) {
    const size_t way = size < 2 ? 0 : dice_.Roll(32);
    if (way == 0) return Leaf();
    if (way < 8) return "(λ " + Binding("", size - 1) + ")";
    const size_t count = 1 + dice_.Roll(3), share = size / (count + 1);
    std::string call = way < 20 ? "((λ " + Binding("", share) + ")" : "(" + Leaf();
    for (size_t i = 0; i < count; ++i) call += " " + Term(way < 20 ? share : (size - 1) / count);
    return call + ")";
  }

  Dice& dice_;
  std::vector<std::string> scope_;
  int variables_ = 0;
};

}  // namespace

std::string HigherOrderProgram(Dice& dice) { return HigherOrderWriter(dice).Program(); }
std::string UntypedProgram(Dice& dice) { return UntypedWriter(dice).Program(); }

}  // namespace lnf
