#include "stdlib/logic/prover/generator.h"

#include <algorithm>

#include "runtime/memory/build.h"

namespace lnf::logic {
namespace {

constexpr Cell kTermField = 2, kRestField = 3, kStepField = 4, kLimitField = 5;

bool IsPast(int64_t n, int64_t step, int64_t limit) { return step > 0 ? n > limit : n < limit; }

// The next integer, the step and the limit of what is left of a finite range; else nothing.
Terms AsRange(Term rest) {
  if (!rest.Is(Kind::kCall)) return {};
  const Terms parts = rest.node()->span();
  const bool is_range =
      parts.size() == 4 && (parts[0] == Atom(known::kFbtPrime) || parts[0] == Atom(known::kFbt)) &&
      std::ranges::all_of(parts.subspan(1), &Term::IsSmall) && parts[2].small() != 0;
  return is_range ? parts.subspan(1) : Terms();
}

}  // namespace

Flow Generator::Start(Word goal) {
  const Forced forced = evaluator_.Force(store_.Fields(goal)[2]);
  if (forced.status > Forced::kOpaque) return reporter_.Suspend(goal, forced);
  if (store_.IsVariable(forced.word)) return waits_.Wait(goal, forced.word);
  if (forced.word == WordOf(kNil)) return kFail;
  const Word term = store_.Fields(goal)[1];
  if (IsLeaf(forced.word) && store_.Leaf(forced.word).IsPair()) {
    const Term list = store_.Leaf(forced.word);
    LeaveRest(term, list);
    return Yield(term, store_.Import(list.hd()));
  }
  if (!IsStructure(forced.word) || (*store_.Fields(forced.word) & ~kHeaderFlags) != kPairHeader) {
    return reporter_.Report(goal, "a generator needs a list");
  }
  if (const Word rest = store_.View(store_.Fields(forced.word)[2]); rest != WordOf(kNil)) {
    store_.PushChoice(
        store_.Make(kSolve, {store_.next, store_.Make(workspace_.each, {term, rest})}));
  }
  return Yield(term, store_.Fields(forced.word)[1]);
}

// A range is counted off, and its list is never made.
void Generator::LeaveRest(Word term, Term list) {
  const Term rest = Follow(list.tl());
  if (rest == kNil) return;
  const bool may_be_range = list.hd().IsSmall() && !rest.IsReduced() && proof_.watcher == nullptr;
  const Terms range =
      may_be_range ? AsRange(rest.Is(Kind::kThunk) ? Expose(heap_, rest) : rest) : Terms();
  if (range.empty()) {
    store_.PushChoice(store_.Make(kItems, {store_.next, term, store_.ImportLeaf(rest)}));
  } else if (!IsPast(range[0].small(), range[1].small(), range[2].small())) {
    store_.PushChoice(store_.Make(
        kRange, {store_.next, term, WordOf(range[0]), WordOf(range[1]), WordOf(range[2])}));
  }
}

Flow Generator::NextItem() {
  Choice& choice = store_.choice();
  const Word* fields = store_.Fields(choice.frame);
  const Word term = fields[kTermField];
  const Word rest = fields[kRestField];
  store_.next = fields[1];
  ++proof_.branch.chores;
  if (!store_.Leaf(rest).IsReduced()) evaluator_.ForceLeaf(rest);
  const Term list = store_.Leaf(rest);
  if (!list.IsPair()) {
    store_.PopChoice();
    if (list == kNil) return kFail;
    Push(kSolve, {store_.Make(workspace_.each, {term, rest})});
    return kProceed;
  }
  // The list may have no end, so each item counts as a choice further down.
  ++choice.moment.depth;
  store_.Improve(rest, list.tl());
  if (list.tl() == kNil) store_.PopChoice();
  return Yield(term, store_.Import(list.hd()));
}

Flow Generator::NextInteger() {
  Word* fields = store_.Fields(store_.choice().frame);
  const Word item = fields[kRestField];
  const int64_t step = TermOf(fields[kStepField]).small();
  const int64_t next = TermOf(item).small() + step;
  store_.next = fields[1];
  if (IsPast(next, step, TermOf(fields[kLimitField]).small())) {
    store_.PopChoice();
  } else {
    fields[kRestField] = WordOf(Term::Small(next));
  }
  return Yield(fields[kTermField], item);
}

Flow Generator::Yield(Word term, Word item) {
  ++proof_.branch.calls;
  term = store_.Dereference(term);
  if (!IsReference(term) || !(IsImmediate(item) || IsLeaf(item)))
    return Succeed(unifier_.Unify(term, item));
  store_.Set(CellOf(term), item);
  return kProceed;
}

}  // namespace lnf::logic
