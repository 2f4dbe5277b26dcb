#include "stdlib/logic/prover/normaliser.h"

#include <algorithm>
#include <array>

#include "runtime/memory/build.h"
#include "runtime/memory/canonical.h"
#include "stdlib/logic/store/marks.h"

namespace lnf::logic {
namespace {

constexpr uint64_t kRecursion = 32;  // calls

// The canonical copy of a small term that is all reduced; else null. The budget bounds the
// recursion.
Term InternSmall(Heap& heap, Term term, int& budget) {
  term = Follow(term);
  if (IsCanonical(term)) return term;
  if (term.IsNumber() || term.IsString()) return Intern(heap, term);
  std::array<Term, 8> fields;
  if (!term.IsConstruction() || term.node()->size() > fields.size() || --budget < 0) return {};
  size_t count = 0;
  for (const Term field : term.node()->span()) {
    if (!(fields[count++] = InternSmall(heap, field, budget))) return {};
  }
  return Intern(heap, Construct(heap, term.node()->id(), Terms(fields).first(count)));
}

}  // namespace

bool Normaliser::Settles(Word word, Word frame) {
  if (frame != kNone && store_.Fields(frame)[2] == WordOf(kTrue)) return false;
  std::vector<Word>& work = workspace_.work;
  std::vector<Word>& lazy = workspace_.calls;
  work.assign(1, word);
  lazy.clear();
  for (Marks marks(store_, workspace_); !work.empty();) {
    word = store_.View(work.back());
    work.pop_back();
    if (IsLeaf(word)) {
      int budget = 64;
      const Term canonical = InternSmall(heap_, store_.Leaf(word), budget);
      if (canonical) store_.Improve(word, canonical);
      if (!canonical) lazy.push_back(word);
    } else if (store_.IsCall(word)) {
      lazy.push_back(word);
    } else if (IsStructure(word) && !IsSeen(*store_.Fields(word))) {
      const Word* fields = store_.Fields(word);
      for (Cell i = SizeOf(fields[0]); i > 0; --i) work.push_back(fields[i]);
      marks.Set(CellOf(word));
    }
  }
  if (lazy.empty()) return false;
  if (frame != kNone) {
    const Word header = *store_.Fields(frame);
    work.assign(store_.Fields(frame) + 3, store_.Fields(frame) + 1 + SizeOf(header));
    store_.next = store_.Make(IdOf(header), {store_.next, WordOf(kTrue)}, work);
  }
  for (size_t i = lazy.size(); i-- > 0;) Push(kSettle, {lazy[i]});
  return true;
}

// A call that waits for a variable stays, and its parts are settled instead.
Flow Normaliser::Settle(Word word) {
  word = store_.View(word);
  if (IsLeaf(word)) {
    const Term term = store_.Leaf(word);
    if (!IsCanonical(term)) {
      Push(kCanonical, {word, store_.Import(proof_.redex.Call(Atom(known::kCanonical), {term}))});
    }
    return kProceed;
  }
  const Forced forced = evaluator_.Force(word);
  if (forced.status > Forced::kWaiting) {
    Push(kSettle, {word});
    return reporter_.Halt(forced);
  }
  word = store_.View(word);
  if (store_.IsCall(word)) {
    for (Cell i = SizeOf(*store_.NodeFields(word)); i >= kFunctionField; --i) {
      Push(kSettle, {store_.NodeFields(word)[i]});
    }
  } else {
    Settles(word, kNone);
  }
  return kProceed;
}

Flow Normaliser::Canonicalise(Word frame) {
  const Word leaf = store_.Fields(frame)[2];
  const Word copy = store_.Fields(frame)[3];
  const Forced forced = evaluator_.ForceLeaf(copy);
  if (forced.status == Forced::kWaiting) return reporter_.ReportUndecided(leaf, forced.word);
  if (forced.status != Forced::kValue) {
    store_.next = frame;
    return reporter_.Halt(forced);
  }
  store_.Improve(leaf, store_.Leaf(copy));
  return kProceed;
}

Flow Normaliser::Answer(Word frame) {
  if (store_.waiting != kNone && !waits_.Waits().empty()) {
    const Word* wait = store_.Fields(waits_.Waits().front());
    return reporter_.ReportUndecided(wait[kGoalField], wait[kVariableField]);
  }
  const Word answer = store_.View(store_.Fields(frame)[3]);
  const bool is_distinct = proof_.client.is_distinct();
  const uint32_t steps = proof_.steps;
  uint64_t chores = 0;
  if (IsImmediate(answer)) {
    proof_.term = TermOf(answer);
  } else if (!is_distinct) {
    proof_.term = IsLeaf(answer) ? store_.Leaf(answer) : transfer_.Export(answer, 1);
  } else {
    if (store_.Fields(frame)[2] == WordOf(kFalse))
      proof_.branch.chores_before_answer = proof_.branch.chores;
    if (Settles(answer, frame)) return kProceed;
    chores =
        proof_.branch.chores - std::min(proof_.branch.chores, proof_.branch.chores_before_answer);
    transfer_.Freeze({&answer, 1});
    proof_.term = workspace_.terms[0];
  }
  // Making an answer counts against a branch only where recursion may make ever larger ones.
  proof_.branch.chores -= chores;
  if (proof_.branch.calls >= kRecursion) proof_.branch.calls += chores + proof_.steps - steps;
  if (is_distinct && !proof_.client.IsNew(proof_.term)) return kFail;
  if (workspace_.IsOpen(proof_.term)) proof_.term = transfer_.Export(answer, 1);
  store_.next = kNone;
  return Leave(Outcome::kAnswer);
}

bool IsAnswering(Store& store) {
  Word frame = store.next;
  for (int i = 0; i < 64 && frame != kNone; ++i, frame = store.Fields(frame)[1]) {
    const uint32_t shape = IdOf(*store.Fields(frame));
    if (shape != kSettle && shape != kCanonical) return shape == kAnswer;
  }
  return false;
}

}  // namespace lnf::logic
