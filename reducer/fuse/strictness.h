// Which arguments a function is certain to reduce.
//
// A call can also end by being held: IF with a stuck or free test leaves both branches alone. So an
// argument is strict only if every test before its use is sure to be decided, which is known where
// the tests are on integers.
#pragma once

#include <cstdint>
#include <functional>
#include <map>
#include <set>
#include <tuple>
#include <vector>

#include "reducer/fuse/unit.h"

namespace lnf::fuse {

class Strictness {
 public:
  // A set of arguments, by position.
  using Mask = uint64_t;

  // What is known on the path at hand, of expressions that a local function refers to.
  struct Facts {
    std::function<Expr*(Expr*)> resolve;
    std::function<bool(Expr*)> is_computed;
    std::function<bool(Expr*)> is_small;
  };

  Strictness(Unit& unit, Graph& graph, Facts facts)
      : unit_(unit), graph_(graph), facts_(std::move(facts)) {}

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
  Graph& graph_;
  Facts facts_;
  int fuel_ = 0;
  int depth_ = 0;
  std::map<Callee, std::vector<Clause>> clauses_;
  std::set<std::tuple<Claim, Callee, size_t, Mask>> assumed_;
};

}  // namespace lnf::fuse
