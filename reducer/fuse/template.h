// Templates: graphs with holes, stored flat so that equal ones can be found.
//
// Every piece of native code computes one. So does every thunk and closure that native code builds,
// and every exit from it. Filling the holes gives back a graph for the plain engine.
#pragma once

#include <cstdint>
#include <deque>
#include <optional>
#include <vector>

#include "absl/functional/function_ref.h"
#include "reducer/fuse/expr.h"
#include "runtime/memory/hash_table.h"

namespace lnf::fuse {

struct Function;

// The heap terms that templates and native code refer to.
class ConstantPool {
 public:
  size_t Add(Term term);
  // The address does not change.
  const Term& operator[](size_t number) const { return slots_[number]; }
  size_t size() const { return slots_.size(); }
  void Trace(Tracer& tracer);

 private:
  std::deque<Term> slots_;
  size_t settled_ = 0;  // the first slots, which no minor collection changes
  // By address. An entry may be out of date, and the slots from `indexed_` on may have none.
  HashMap<uint64_t, size_t> numbers_;
  size_t indexed_ = 0;
};

// What an input has been found to be, when an exit was taken.
enum Seen : uint8_t {
  kSeenSmall = 1,
  kSeenFloat = 2,
  kSeenSymbol = 4,
  kSeenOther = 8,
  kSeenUnreduced = 16,
  kSeenString = 32,
  kSeenTuple = 64,
};

using Spelling = std::vector<uint64_t>;

struct Template {
  const Spelling* spelling = nullptr;
  size_t inputs = 0;
  int depth = 0;  // how many templates in a row were each derived from the last, to give this one
  uint32_t site = 0;
  uint32_t packed_site = 0;
  std::vector<uint8_t> seen{};
  bool loops = false;  // it holds a local recursive function, or a list functor with its producer
  bool overflows = false;  // arithmetic here has left the processor's range
  std::vector<Function*> versions{};
  std::optional<Selection> selection{};  // what its thunks are, for the collector
};

// A part of a graph, spelt out, and the expressions at which it was cut off.
struct Cutting {
  Spelling spelling{};
  std::vector<Expr*> inputs;
  bool loops = false;
  std::optional<Selection> selection{};
};

struct Scissors {
  absl::FunctionRef<Expr*(Expr*)> resolve;
  // Whether an expression other than the root becomes an input.
  absl::FunctionRef<bool(Expr*)> cuts;
};

// The inputs start with `first_inputs`.
Cutting Cut(ExprGraph& graph, ConstantPool& pool, Expr* root, const Scissors& scissors,
            Exprs first_inputs = {});

// The same for a graph that has not been rewritten, at its own inputs alone.
Cutting CutAtInputs(ExprGraph& graph, ConstantPool& pool, Expr* root, Exprs first_inputs = {});

Expr* Paste(ExprGraph& graph, const ConstantPool& pool, const Spelling& spelling, Exprs inputs);
Term Instantiate(Heap& heap, const ConstantPool& pool, const Spelling& spelling, Terms inputs);

}  // namespace lnf::fuse
