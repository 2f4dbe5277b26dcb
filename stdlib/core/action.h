// Actions: constructions that the top level carries out when one is a statement's whole result.
//
// An action is declared in a family like any functor, so that it has its documentation and its
// library. Its rule only turns the call into a construction:
//
//   constexpr Action kBeep = {[](ActionCall& call) { return call.Print("\a"); }};
//   {.name = "BEEP", .rules = "...", .needs = {kLazy}, .fire = MakeAction, .data = &kBeep}
#pragma once

#include <cstddef>
#include <string>
#include <string_view>

#include "absl/status/statusor.h"
#include "reducer/functor.h"

namespace lnf {

// What an action may ask of the top level. An action returns any failed status as it is.
class ActionCall {
 public:
  virtual ~ActionCall() = default;

  virtual Machine& machine() = 0;
  virtual Heap& heap() = 0;
  virtual const Functor& functor() const = 0;

  // The arguments as they stand. There may be more than the functor's arity only if the action
  // allows it.
  virtual size_t size() const = 0;
  virtual Term operator[](size_t index) const = 0;
  // The same, and the call lets go of it, so that a long list can be consumed in constant space.
  virtual Term Take(size_t index) = 0;

  // The lazy normal form, and the normal form. Both may collect, so keep other terms in Roots. They
  // fail at a limit, and if the value is stuck or symbolic.
  virtual absl::StatusOr<Term> Reduce(Term term) = 0;
  virtual absl::StatusOr<Term> Normalise(Term term) = 0;
  // Reduces an argument that names a file to write. Fails if file access is off.
  virtual absl::StatusOr<std::string> PathToWrite(size_t index) = 0;

  // To the session's output.
  virtual absl::Status Print(std::string_view text) = 0;
  virtual absl::Status PrintLines(Term list) = 0;

  // The error "NAME: cause".
  absl::Status Error(std::string_view cause) const;
};

struct Action {
  absl::Status (*run)(ActionCall& call);
  size_t optional_arguments = 0;  // beyond the functor's arity
};

// The `fire` of every action.
Term MakeAction(Redex& r);

// The functor of the action that a reduced term calls for, or null.
const Functor* ActionFunctor(Heap& heap, Term term);

}  // namespace lnf
