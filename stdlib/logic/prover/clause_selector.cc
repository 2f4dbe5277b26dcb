#include "stdlib/logic/prover/clause_selector.h"

#include <algorithm>

#include "runtime/memory/build.h"
#include "stdlib/logic/prover/prover.h"

namespace lnf::logic {
namespace {

// Fewer clauses than this are not worth another index.
constexpr size_t kWorthIndexing = 5;
constexpr size_t kWorthIndexingAgain = 12;
constexpr size_t kMostInspected = 256;

}  // namespace

// Gives the key of a word, and replaces the word by its view, opened. It is reduced only if it
// `must` be, as it would by every clause. False if the machine is needed for that.
bool ClauseSelector::Inspect(Word& word, bool must, Key& key) {
  word = evaluator_.Ready(word);
  if (must && unifier_.IsLazy(word)) {
    const Forced forced = evaluator_.Force(word);
    if (forced.status == Forced::kBusy) {
      proof_.leaf = forced.word;
      return false;
    }
    word = store_.View(word);
  }
  word = proof_.predicate->has_rules() ? unifier_.OpenAhead(word) : unifier_.Open(word);
  if (IsStructure(word)) {
    key = *store_.Fields(word) & ~kHeaderFlags;
  } else if (IsLeaf(word)) {
    key = KeyOf(store_.Leaf(word));
  } else {
    key = IsImmediate(word) ? word : kAnyKey;
  }
  return true;
}

bool ClauseSelector::InspectWithin(const Column& column, bool must, Key& key) {
  Word word = proof_.registers[column.argument];
  for (const uint32_t field : column.fields) {
    word = unifier_.Open(store_.View(word));
    if (!IsStructure(word) || field >= SizeOf(*store_.Fields(word))) return true;
    word = store_.Fields(word)[field + 1];
  }
  return Inspect(word, must, key);
}

Flow ClauseSelector::ResolveLater() {
  store_.next = CallFrame(kResolve);
  return Leave(Outcome::kBusy);
}

// Uses one position of the call after another, outermost first, each in an index of the clauses
// that are left. It is unsure if it had to pass over a position that was not yet reduced.
bool ClauseSelector::Narrow(Clauses& clauses, bool& is_unsure) {
  std::vector<std::pair<Word, uint32_t>>& positions = workspace_.positions;
  positions.clear();
  for (uint32_t i = 0; i < proof_.predicate->arity(); ++i)
    positions.emplace_back(proof_.registers[i], i);
  for (size_t i = 0; i < positions.size() && clauses.size() >= kWorthIndexing; ++i) {
    auto [word, position] = positions[i];
    if (store_.IsVariable(store_.View(word))) continue;
    ClauseIndex& index = proof_.predicate->Index(clauses, position);
    Key key = kAnyKey;
    if (!Inspect(word, index.is_total(), key)) return false;
    if (key == kAnyKey) {
      is_unsure |= unifier_.IsLazy(word) && !index.is_total() && !index.is_void();
      continue;
    }
    if (index.is_void()) continue;
    clauses = proof_.predicate->Find(index, key);
    if (!IsStructure(word) || clauses.size() < kWorthIndexing) continue;
    for (uint32_t field = 0; field < SizeOf(key) && positions.size() < kMostInspected; ++field) {
      positions.emplace_back(store_.Fields(word)[field + 1],
                             proof_.predicate->Position(position, field));
    }
  }
  return true;
}

// Returns whether the keys tell all: each argument is a variable or has no parts.
[[gnu::always_inline]] inline bool ClauseSelector::ReadKeys() {
  const uint32_t arity = proof_.predicate->arity();
  if (workspace_.keys.size() < arity) workspace_.keys.resize(arity);
  bool is_flat = true;
  for (uint32_t i = 0; i < arity; ++i) {
    Word word = store_.Dereference(proof_.registers[i]);
    if (IsNodeOrLeaf(word)) word = store_.View(word);
    Key key = IsImmediate(word) ? word : kAnyKey;
    if (IsStructure(word)) {
      key = *store_.Fields(word) & ~kHeaderFlags;
      is_flat = false;
    } else if (IsNodeOrLeaf(word)) {
      if (IsLeaf(word)) key = KeyOf(store_.Leaf(word));
      is_flat &= IsSeen(key);
    }
    workspace_.keys[i] = key;
  }
  return is_flat;
}

// Narrow for such a call.
[[gnu::always_inline]] inline Clauses ClauseSelector::NarrowByKeys() {
  Predicate& predicate = *proof_.predicate;
  Clauses clauses = predicate.all();
  for (uint32_t i = 0; i < predicate.arity() && clauses.size() >= kWorthIndexing; ++i) {
    if (workspace_.keys[i] == kAnyKey) continue;
    // Making an index for what a first one has left pays only for longer scans.
    if (clauses.size() < kWorthIndexingAgain && clauses.size() != predicate.all().size()) break;
    ClauseIndex& index = predicate.Index(clauses, i);
    if (!index.is_void()) clauses = predicate.Find(index, workspace_.keys[i]);
  }
  return clauses;
}

[[gnu::always_inline]] inline bool ClauseSelector::Admits(uint32_t clause) const {
  const Key* has = proof_.predicate->keys(clause);
  const Key* wanted = workspace_.keys.data();
  for (uint32_t i = 0; i < proof_.predicate->arity(); ++i) {
    if (has[i] != wanted[i] && wanted[i] != kAnyKey && has[i] != kAnyKey) return false;
  }
  return true;
}

// From the first that the keys admit.
[[gnu::always_inline]] inline Clauses ClauseSelector::Admitted(Clauses clauses) {
  size_t first = 0;
  while (first < clauses.size() && !Admits(clauses[first])) ++first;
  proof_.steps += first / 16;
  return clauses.subspan(first);
}

Flow ClauseSelector::ResolveAmongMany() {
  if (ReadKeys()) return ChooseAmongMany(NarrowByKeys(), false, false);
  Clauses clauses = proof_.predicate->all();
  bool is_unsure = false;
  if (!Narrow(clauses, is_unsure)) return ResolveLater();
  ReadKeys();
  return ChooseAmongMany(clauses, is_unsure, false);
}

Flow ClauseSelector::RetryAmongMany() {
  Clauses clauses = store_.choice().clauses;
  bool is_unsure = store_.choice().cursor != 0;
  if (is_unsure) {
    // The clause that was tried may have reduced what the indexes need.
    const Moment moment = store_.Mark();
    Clauses fewer = proof_.predicate->all();
    bool is_still_unsure = false;
    if (Narrow(fewer, is_still_unsure)) {
      clauses = {std::ranges::lower_bound(fewer, clauses[0]), fewer.end()};
      is_unsure = is_still_unsure;
    }
    proof_.branch.forcing.clear();
    store_.Restore(moment);
  }
  ReadKeys();
  return ChooseAmongMany(clauses, is_unsure, true);
}

Flow ClauseSelector::ChooseAmongMany(Clauses clauses, bool is_unsure, bool has_choice) {
  clauses = Admitted(clauses);
  Clauses rest = clauses.empty() ? clauses : Admitted(clauses.subspan(1));
  // As among few clauses, one whose guard fails is no alternative.
  for (; !rest.empty() && proof_.predicate->has_rules(); rest = Admitted(rest.subspan(1))) {
    const Rule* const rule = proof_.predicate->rule(rest[0]);
    if (rule == nullptr || prover_.Probe(*rule)) break;
    ++proof_.steps;
  }
  if (!rest.empty()) {
    Choice& choice = has_choice ? store_.choice() : store_.PushChoice(CallFrame(kResolve));
    choice.clauses = rest;
    choice.cursor = is_unsure ? 1 : 0;
  } else if (has_choice) {
    store_.PopChoiceAndFrame();
  }
  return clauses.empty() ? kFail : Enter(clauses[0]);
}

bool ClauseSelector::MatchFact(uint32_t clause) {
  const Key* keys = proof_.predicate->keys(clause);
  for (uint32_t i = 0; i < proof_.predicate->arity(); ++i) {
    const Word argument = store_.Dereference(proof_.registers[i]);
    const Word value = IsWord(TermOf(keys[i]))
                           ? keys[i]
                           : store_.Import((*proof_.predicate->clause(clause).node())[i]);
    if (IsReference(argument)) {
      store_.Set(CellOf(argument), value);
    } else if (argument != value && !unifier_.Unify(argument, value)) {
      return false;
    }
  }
  return true;
}

Word ClauseSelector::ConsultFacts() {
  const Predicate& predicate = *proof_.predicate;
  if (proof_.watcher != nullptr || predicate.has_rules() || predicate.order() != 0 || !ReadKeys())
    return kNone;
  const std::span<const Key> keys = std::span(workspace_.keys).first(predicate.arity());
  if (std::ranges::count(keys, kAnyKey) != 0) return kNone;
  // Equal keys mean equal terms only if they are words.
  const bool is_exact = std::ranges::none_of(keys, IsSeen);
  Word truth = WordOf(kFalse);
  for (const uint32_t clause : NarrowByKeys()) {
    if (!Admits(clause)) continue;
    if (is_exact && std::equal(keys.begin(), keys.end(), predicate.keys(clause)))
      return WordOf(kTrue);
    truth = kNone;
  }
  return truth;
}

}  // namespace lnf::logic
