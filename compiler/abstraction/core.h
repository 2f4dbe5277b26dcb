// The λ core: applications of atoms and variables, from which abstraction removes the variables.
#pragma once

#include <cstdint>
#include <initializer_list>
#include <span>
#include <string_view>
#include <unordered_map>
#include <utility>
#include <vector>

#include "absl/functional/function_ref.h"
#include "compiler/lambda/lambda_term.h"
#include "runtime/known.h"
#include "runtime/memory/counted_memory.h"
#include "runtime/memory/heap.h"
#include "runtime/term.h"

namespace lnf {

// An expression in a CoreBuilder. A λ never exists as such: it is abstracted as soon as its body
// is known.
enum class Core : uint32_t {};

// Holds heap terms, so it must not outlive a collection. Nothing here recurses.
class CoreBuilder {
 public:
  // Without `memory`, it has its own, which counts against the heap's limit.
  explicit CoreBuilder(Heap& heap, Memory memory = nullptr);

  // Forgets all expressions.
  void Clear();

  // Any term as a constant.
  Core Leaf(Term term);
  static Core Known(known::Id id) { return Core{id}; }
  Core Integer(int64_t small) { return Leaf(Term::Small(small)); }

  // Make variables from the outside in, and abstract them from the inside out.
  Core Variable();

  Core Apply(Core function, Core argument);
  Core Apply(Core function, std::initializer_list<Core> arguments);
  Core Apply(known::Id function, std::initializer_list<Core> arguments) {
    return Apply(Known(function), arguments);
  }

  // λ variable. body, by Turner's rules. `body` holds no variable newer than `variable`. The cost
  // is that of the paths to the variable's occurrences.
  Core Abstract(Core variable, Core body);
  Core Abstract(std::span<const Core> variables, Core body);

  // The same with S, K and I alone, and without η.
  Core AbstractPlainly(Core variable, Core body);

  // Apply(), but S f g becomes the smaller form that Turner's rules give for it.
  Core ApplySimplified(Core function, Core argument);

  // From now on, remembers the λ that each result of Abstract() stands for.
  void KeepLambdas() { keeps_lambdas_ = true; }
  void NameVariable(Core variable, std::string_view name);
  // The expression with those λs. `constant` gives the leaf for each term.
  LambdaTerm AsWritten(Core core, Memory memory,
                       absl::FunctionRef<LambdaNode(Term, LambdaTerm&)> constant) const;

  // A constant or a variable, which can be used twice without losing any sharing.
  bool IsLeaf(Core core) const { return !at(core).is_application; }

  // The graph of an expression without variables.
  Term Build(Core core);

 private:
  struct Cell {
    Term constant{};
    Core function{};
    Core argument{};
    uint32_t newest = 0;  // The number of the newest variable within, or 0.
    bool is_application = false;
  };

  static constexpr size_t kMaxCells = size_t{1} << 31;

  // The known symbols are numbered first, and need no cells.
  Cell at(Core core) const;
  Core Add(const Cell& cell);

  // Whether `core` is `head` applied to `count` arguments.
  bool IsCall(Core core, known::Id head, int count) const;
  Core Argument(Core call, int from_end) const;

  // Rewrites the applications that hold the variable, innermost first, by `rule(cell, function,
  // argument)`. Each of the last two is abstracted already, or nothing if it lacks the variable.
  template <typename Rule>
  Core Eliminate(Core variable, Core body, Rule rule);

  // B, C and S, or a primed form where that is smaller.
  Core Compose(Core f, Core g);
  Core Distribute(known::Id plain, known::Id primed, Core f, Core g);

  Heap& heap_;
  CountedMemory memory_;
  std::pmr::vector<Cell> cells_;
  uint32_t variables_ = 0;
  // Scratch space.
  std::pmr::vector<std::pair<Core, size_t>> pending_;
  std::pmr::vector<Core> done_;
  std::pmr::vector<Term> built_;

  bool keeps_lambdas_ = false;
  std::pmr::unordered_map<Core, std::pair<Core, Core>> lambdas_;  // variable and body
  std::pmr::unordered_map<Core, std::string_view> variable_names_;
};

}  // namespace lnf
