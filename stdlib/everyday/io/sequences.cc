// Actions that are made of other actions, and recovery from failure.
#include <string>
#include <utility>

#include "runtime/text.h"
#include "stdlib/core/action.h"
#include "stdlib/core/show.h"
#include "stdlib/everyday/io/io.h"
#include "stdlib/stdlib.h"

namespace lnf::everyday {
namespace {

enum class Compound : uint8_t { kDo, kThen, kAttempt };

template <Compound>
absl::Status RunCompound(ActionCall& call);

constexpr Action kDo = {.run = RunCompound<Compound::kDo>, .has_effect = false};
constexpr Action kThen = {.run = RunCompound<Compound::kThen>, .has_effect = false};
constexpr Action kAttempt = {.run = RunCompound<Compound::kAttempt>, .has_effect = false};

// Carries out a compound action. What remains to be done is kept in the heap, so that nesting is
// bounded by memory alone, and an action in last place takes none.
class Sequencer {
 public:
  explicit Sequencer(ActionCall& call)
      : call_(call),
        heap_(call.heap()),
        next_(heap_.Keep({})),
        result_(heap_.Keep(kNil)),
        frames_(heap_.Keep(kNil)) {}

  void Enter(Compound compound, Term first, Term last) {
    result_.Set(kNil);
    if (compound != Compound::kDo) next_.Set(first);
    Push(compound, compound == Compound::kAttempt ? kNil : last);
  }

  absl::Status Run() {
    // A cycle of actions may reduce nothing, and so meet no limit by itself.
    constexpr uint64_t kMovesPerCheck = 64;
    for (uint64_t moves = 1; (*next_ || *frames_ != kNil) && !call_.has_exited(); ++moves) {
      absl::Status status = moves % kMovesPerCheck == 0 ? call_.CheckLimits() : absl::OkStatus();
      if (status.ok()) status = *next_ ? Begin() : GoOn();
      if (!status.ok() && !Recover(status)) return status;
    }
    return absl::OkStatus();
  }

 private:
  // A frame is TUPLE compound term outer-frames. The term is the rest of DO's list, or THEN's
  // function.
  void Push(Compound compound, Term term) {
    const Term kind = Term::Small(static_cast<int64_t>(compound));
    frames_.Set(Construct(heap_, known::kTuple, {kind, term, *frames_}));
  }
  std::pair<Compound, Term> Pop() {
    const Terms frame = Arguments(*frames_);
    frames_.Set(frame[2]);
    return {static_cast<Compound>(frame[0].small()), frame[1]};
  }

  absl::Status Begin() {
    const Term next = *next_;
    next_.Set({});
    const absl::StatusOr<Term> action = call_.Reduce(next);
    if (!action.ok()) return action.status();
    const Functor* functor = ActionFunctor(heap_, *action);
    if (functor == nullptr) return call_.Error(ShowTerm(heap_, *action) + " is not an action");
    const Terms arguments = Arguments(*action);
    for (const auto& [record, compound] : {std::pair(&kDo, Compound::kDo),
                                           {&kThen, Compound::kThen},
                                           {&kAttempt, Compound::kAttempt}}) {
      if (functor->data != record || arguments.size() != functor->arity()) continue;
      Enter(compound, arguments.front(), arguments.back());
      return absl::OkStatus();
    }
    const absl::StatusOr<Term> result = call_.Perform(*action);
    if (result.ok()) result_.Set(*result);
    return result.status();
  }

  absl::Status GoOn() {
    const auto [compound, term] = Pop();
    switch (compound) {
      case Compound::kDo:
        return GoOnWith(term);
      case Compound::kThen:
        next_.Set(Call(heap_, term, {*result_}));
        result_.Set(kNil);
        break;
      case Compound::kAttempt:
        result_.Set(Succeeded(heap_, *result_));
        break;
    }
    return absl::OkStatus();
  }

  // The list's tail is not reduced before its head is carried out, since it may wait for input.
  absl::Status GoOnWith(Term actions) {
    const absl::StatusOr<Term> list = call_.Reduce(actions);
    if (!list.ok() || *list == kNil) return list.status();
    if (!list->IsPair()) return call_.Error(ShowTerm(heap_, *list) + " is not a list of actions");
    next_.Set(list->hd());
    if (Follow(list->tl()) != kNil) Push(Compound::kDo, list->tl());
    return absl::OkStatus();
  }

  // Leaves the innermost ATTEMPT, if there is one and the failure is of a kind that it catches.
  bool Recover(const absl::Status& failure) {
    if (!absl::IsFailedPrecondition(failure) && !absl::IsUnavailable(failure) &&
        !absl::IsPermissionDenied(failure)) {
      return false;
    }
    while (*frames_ != kNil) {
      if (Pop().first != Compound::kAttempt) continue;
      result_.Set(Failed(heap_, DecodeText(std::string(failure.message()))));
      return true;
    }
    return false;
  }

  ActionCall& call_;
  Heap& heap_;
  Root next_;  // the action to carry out now, or null
  Root result_;
  Root frames_;
};

template <Compound kCompound>
absl::Status RunCompound(ActionCall& call) {
  Sequencer sequencer(call);
  const Term first = call.Take(0);
  sequencer.Enter(kCompound, first, call.size() > 1 ? call.Take(1) : first);
  return sequencer.Run();
}

absl::Status Return(ActionCall& call) {
  call.Return(call[0]);
  return absl::OkStatus();
}

constexpr Action kReturn = {.run = Return, .has_effect = false};

// The reason leaves out the stuck call's arguments: how far they are reduced is not a pure
// function.
Term Try(Redex& r) {
  constexpr size_t kNormal = 1, kAsked = 2;
  if (r[kAsked] == kNil) {
    r[kNormal] = r.Call(Atom(known::kNormalise), {r[0]});
    r[kAsked] = kTrue;
    return Redex::Reduce(kNormal);
  }
  const Term value = r[kNormal];
  if (!value.IsHeld()) return Succeeded(r.heap(), value);
  if (!value.Is(Kind::kStuck)) return r.HeldBy(value);
  const Term head = Head(Culprit(value));
  if (!head.IsSymbol() || r.heap().symbols()[head.symbol()].role != Role::kDefinition) {
    return Failed(r.heap(), Reason(value));
  }
  const std::string name(r.heap().symbols()[head.symbol()].name);
  return Failed(r.heap(), name + ": " + std::string(Reason(value)));
}

constexpr Functor kFunctors[] = {
    {.name = "TRY",
     .library = kIo,
     .rules =
         "TRY e → OK v if e has the normal form v, or FAILED reason if any part of it is stuck",
     .needs = {kInspected},
     .scratch = 2,
     .fire = Try},
    {.name = "DO",
     .library = kIo,
     .rules = "DO actions carries out the actions of a lazy list in turn; its result is the last "
              "one's",
     .needs = {kLazy},
     .fire = MakeAction,
     .data = &kDo},
    {.name = "THEN",
     .library = kIo,
     .rules = "THEN action f carries out the action, and then the action f result",
     .needs = {kLazy, kLazy},
     .fire = MakeAction,
     .data = &kThen},
    {.name = "RETURN",
     .library = kIo,
     .rules = "RETURN x is the action that does nothing, and whose result is x",
     .needs = {kLazy},
     .fire = MakeAction,
     .data = &kReturn},
    {.name = "ATTEMPT",
     .library = kIo,
     .rules = "ATTEMPT action carries out the action; its result is OK result, or FAILED reason",
     .needs = {kLazy},
     .fire = MakeAction,
     .data = &kAttempt},
};

}  // namespace
}  // namespace lnf::everyday

namespace lnf {
Family SequenceFunctors() { return everyday::kFunctors; }
}  // namespace lnf
