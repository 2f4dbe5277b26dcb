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
#include "runtime/system/stop_check.h"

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
  // Reduces an argument that names a file to write. Fails if file access is off. Pending output is
  // flushed, since the file may be the same.
  virtual absl::StatusOr<std::string> PathToWrite(size_t index) = 0;

  // To the session's output.
  virtual absl::Status Print(std::string_view text) = 0;
  virtual absl::Status PrintLines(Term list) = 0;
  virtual absl::Status Flush() = 0;
  // A line for standard error.
  virtual void Warn(std::string_view line) = 0;

  // What THEN passes on. It is [] unless this is called.
  virtual void Return(Term result) = 0;
  // Carries out another action, which is reduced, and gives its result. It may collect.
  virtual absl::StatusOr<Term> Perform(Term action) = 0;
  // For long work that takes no steps. It fails at a limit, and may collect.
  virtual absl::Status CheckLimits() = 0;
  // Fails if file access is off.
  virtual absl::Status CheckMayLookAtSystem() const = 0;
  // Ends the run after this statement, and then nothing more should be done.
  virtual void Exit(int status) = 0;
  virtual bool has_exited() const = 0;

  // For reading and writing that may wait.
  StopCheck stop_check();
  // The error "NAME: cause".
  absl::Status Error(std::string_view cause) const;
};

struct Action {
  absl::Status (*run)(ActionCall& call);
  size_t optional_arguments = 0;  // beyond the functor's arity
  // Of its own. One that only arranges other actions is carried out again in a second run.
  bool has_effect = true;
};

// The `fire` of every action.
Term MakeAction(Redex& r);

// The functor of the action that a reduced term calls for, or null.
const Functor* ActionFunctor(Heap& heap, Term term);

}  // namespace lnf
