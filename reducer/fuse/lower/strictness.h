// Which arguments a function is certain to reduce.
//
// A call can also end by being held: IF with a stuck or free test leaves both branches alone. So an
// argument is strict only if every test before its use is sure to be decided, which is known where
// the tests are on integers.
#pragma once

#include <cstdint>
#include <map>
#include <set>
#include <tuple>
#include <vector>

#include "reducer/fuse/lower/paths.h"

namespace lnf::fuse {

class Strictness {
 public:
  // A set of arguments, by position.
  using Mask = uint64_t;

  Strictness(Unit& unit, ExprGraph& graph, Paths& paths)
      : unit_(unit), graph_(graph), paths_(paths) {}

  // Whether `call`, of a definition or a local function, reduces argument `index` or never ends,
  // given that the arguments in `integers` give integers.
  bool Reduces(Expr* call, size_t index, Mask integers);
  // The arguments that are sure to give integers.
  Mask Integers(Expr* call);

 private:
  enum class Claim : uint8_t { kReduces, kInteger, kBoolean };
  struct Clause {
    const Equation* equation;  // null for a local function
    std::vector<Expr*> bound;
    Expr* body;
  };
  struct Scope {
    Expr* subject = nullptr;  // of Claim::kReduces
    std::vector<Expr*> integers{};
  };
  using Callee = std::pair<uint64_t, size_t>;

  const std::vector<Clause>& ClausesOf(Expr* call, Callee& callee);
  bool HoldsOfCall(Claim claim, Expr* call, size_t index, Mask integers);
  bool HoldsOfClauses(Claim claim, const std::vector<Clause>& clauses, size_t index, Mask integers);
  bool Holds(Claim claim, Expr* expr, const Scope& scope);
  bool HoldsOfFunctor(Claim claim, Expr* call, const Scope& scope);
  Mask Integers(Expr* call, const Scope& scope);

  Unit& unit_;
  ExprGraph& graph_;
  Paths& paths_;  // for the expressions that a local function refers to
  int fuel_ = 0;
  int depth_ = 0;
  std::map<Callee, std::vector<Clause>> clauses_;
  std::set<std::tuple<Claim, Callee, size_t, Mask>> assumed_;
};

}  // namespace lnf::fuse
