#include "stdlib/logic/prover/normaliser.h"

#include <algorithm>
#include <array>

#include "runtime/memory/build.h"
#include "runtime/memory/canonical.h"
#include "stdlib/logic/store/marks.h"

namespace lnf::logic {
namespace {

constexpr int kMostInternedAtOnce = 64;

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

Term Normaliser::InternLeaf(Word leaf) {
  const Term term = store_.Leaf(leaf);
  if (IsCanonical(term)) return term;
  int budget = kMostInternedAtOnce;
  const Term canonical = InternSmall(heap_, proof_.redex.Poll(term), budget);
  if (canonical) store_.Improve(leaf, canonical);
  return canonical;
}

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
      if (!CanonicalAtOnce(word)) lazy.push_back(word);
    } else if (store_.IsCall(word)) {
      lazy.push_back(word);
    } else if (IsStructure(word) && !IsSeen(*store_.Fields(word))) {
      if (const Term twin = store_.TwinOf(word); twin && IsCanonical(twin)) continue;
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

}  // namespace lnf::logic
