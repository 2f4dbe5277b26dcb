// Puts a LambdaTerm together in any order, with variables that know their λ instead of an index.
#pragma once

#include <cstdint>
#include <deque>
#include <string_view>

#include "compiler/lambda/lambda_term.h"

namespace lnf {

class LambdaBuilder {
 public:
  // A subterm. It may be used many times.
  enum class Part : uint32_t {};

  explicit LambdaBuilder(Memory memory) : term_(memory), cells_(memory) {}

  uint32_t Intern(std::string_view name) { return term_.Intern(name); }
  std::string_view name(uint32_t number) const { return term_.name(number); }

  // A kName or a kCombinator.
  Part Leaf(LambdaNode node) { return Add({node}); }
  // A new variable, which stands for each of its own uses.
  Part Variable(uint32_t name) { return Add({{LambdaNode::kVariable, name}}); }
  void Rename(Part variable, uint32_t name) {
    cells_[static_cast<uint32_t>(variable)].node = {LambdaNode::kVariable, name};
  }
  Part Lambda(Part variable, Part body) { return Add({LambdaNode::kLambda, variable, body}); }
  Part Apply(Part function, Part argument) { return Add({LambdaNode::kApply, function, argument}); }

  LambdaNode node(Part part) const { return at(part).node; }
  // Of a kApply.
  Part function(Part part) const { return at(part).first; }
  Part argument(Part part) const { return at(part).second; }

  // Each variable in `whole` lies within its λ.
  LambdaTerm Finish(Part whole) &&;

 private:
  struct Cell {
    LambdaNode node;
    Part first{}, second{};  // While a variable's λ is being written, `first` is its depth.
  };

  Part Add(const Cell& cell);
  const Cell& at(Part part) const { return cells_[static_cast<uint32_t>(part)]; }

  LambdaTerm term_;
  std::pmr::deque<Cell> cells_;
};

}  // namespace lnf
