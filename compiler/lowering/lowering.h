// Syntax tree to λ core: all of the language's sugar is explained here, in terms of functors.
#pragma once

#include <span>
#include <utility>
#include <vector>

#include "absl/functional/function_ref.h"
#include "compiler/abstraction/core.h"
#include "compiler/lowering/compile.h"
#include "compiler/syntax/patterns.h"
#include "compiler/syntax/syntax.h"
#include "runtime/memory/hash_table.h"

namespace lnf {

// Lowers equations, clauses or expressions, one at a time. It recurses once for each level of
// nesting, so call it inside WithStackFor.
class Desugarer {
 public:
  Desugarer(Heap& heap, Names& names) : heap_(heap), names_(names), core_(heap) {}

  Core Lower(const Syntax& expression);
  // λ variables. body
  Core LowerFunction(std::span<const Syntax* const> variables, const Syntax& body);

  // Makes a new core variable the meaning of a kVariable, for what is lowered from now on. A part
  // of the tree may be lowered more than once, with other meanings.
  Core Declare(const Syntax& variable);
  void Mean(const Syntax& variable, Core meaning);

  // The symbol, number or string of a leaf or a pattern node. A symbol is an atom even where it
  // names a definition without arguments.
  Term AtomOf(const Syntax& leaf);
  Term AtomOf(const PatternNode& node);

  Heap& heap() { return heap_; }
  Names& names() { return names_; }
  CoreBuilder& core() { return core_; }

 private:
  // Abstracting n variables from one expression makes up to n² combinators. More than this many are
  // passed as one tuple instead.
  static constexpr size_t kMaxSeparate = 64;

  // Values that are named so as to be shared: each variable and its value, outermost first.
  using Lets = std::vector<std::pair<Core, Core>>;

  // That `subject` is `head` applied to `fields`.
  struct Test {
    Core head;
    Core subject;
    std::vector<Core> fields;
  };
  using Tests = std::vector<Test>;

  // lowering.cc
  Core LowerChain(known::Id link, std::span<const Syntax> items, Core last);
  Core LowerRange(const Syntax& range);

  // lowering_steps.cc
  Core LowerCall(const Syntax& call);
  Core LowerQuote(const Syntax& quote);
  Core LowerQprog(const Syntax& qprog);
  Core LowerStep(const Syntax& step, std::span<const Syntax> own);
  Core LibraryName(std::string_view library, std::string_view name);
  bool IsQlisps(const Syntax& statement);

  // lowering_matches.cc
  Core Function(size_t arity, absl::FunctionRef<Core(std::span<const Core>)> body);
  Core LowerLambda(const Syntax& lambda);
  Core LowerCase(const Syntax& expression);
  Core LowerRows(std::span<const Syntax> rows, std::span<const Core> subjects);
  Core LowerComprehension(const Syntax& comprehension);
  Core LowerZfSet(const Syntax& set);
  Core LowerGuards(std::span<const Syntax> guards);
  // Gives the patterns' variables their meaning. Lower what sees them, then Guard it.
  Tests Match(std::span<const Syntax> patterns, std::span<const Core> subjects);
  // `body` if all tests hold. If not: stuck, or `otherwise`, which may be copied.
  Core Guard(const Tests& tests, Core body);
  Core Guard(const Tests& tests, Core body, Core otherwise);

  // lowering_bindings.cc
  Core LowerWhere(const Syntax& where);
  void Bind(const Syntax& binding, Lets& lets);
  void BindTogether(std::span<const Syntax> bindings, Lets& lets);
  void BindRecursively(std::span<const Syntax> bindings, Lets& lets);
  void BindCycle(std::span<const Syntax* const> bindings, Lets& lets);
  Core Pack(const Syntax& binding);
  void Unpack(const Syntax& binding, Core packed);
  Core Tuple(std::span<const Core> fields);
  Core Select(size_t index, Core tuple);
  // A leaf that stands for `value`. Lower what uses it, then Close the lets around that.
  Core Share(Core value, Lets& lets);
  Core Close(const Lets& lets, Core body);

  Heap& heap_;
  Names& names_;
  CoreBuilder core_;
  std::vector<Core> meanings_;  // by the number of the variable

  HashSet<uint32_t> pattern_variables_;  // of the qprogs around what is being lowered
  const Syntax* statement_ = nullptr;    // the innermost call around it that may be QLISP's
  HashSet<const Syntax*> bodies_;        // the arguments that such calls run as steps
};

using Lowering = Desugarer;

}  // namespace lnf
