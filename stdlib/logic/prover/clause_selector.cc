#include "stdlib/logic/prover/clause_selector.h"

#include <algorithm>

#include "runtime/memory/build.h"

namespace lnf::logic {
namespace {

// Fewer clauses than this are not worth another index.
constexpr size_t kWorthIndexing = 5;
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
  word = unifier_.Open(word);
  if (IsStructure(word)) {
    key = *store_.Fields(word) & ~kGround;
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

void ClauseSelector::ReadKeys() {
  workspace_.keys.resize(proof_.predicate->arity());
  for (uint32_t i = 0; i < proof_.predicate->arity(); ++i) {
    const Word word = store_.View(proof_.registers[i]);
    Key key = IsImmediate(word) ? word : kAnyKey;
    if (IsStructure(word)) key = *store_.Fields(word) & ~kGround;
    if (IsLeaf(word)) key = KeyOf(store_.Leaf(word));
    workspace_.keys[i] = key;
  }
}

bool ClauseSelector::Admits(uint32_t clause) const {
  const Key* key = proof_.predicate->keys(clause);
  return std::ranges::all_of(workspace_.keys, [&key](Key wanted) {
    const Key has = *key++;
    return wanted == kAnyKey || has == kAnyKey || has == wanted;
  });
}

Flow ClauseSelector::ResolveAmongMany() {
  Clauses clauses = proof_.predicate->all();
  bool is_unsure = false;
  if (!Narrow(clauses, is_unsure)) return ResolveLater();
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
  return ChooseAmongMany(clauses, is_unsure, true);
}

Flow ClauseSelector::ChooseAmongMany(Clauses clauses, bool is_unsure, bool has_choice) {
  ReadKeys();
  const auto admitted = [this](Clauses from) {
    const auto first = std::ranges::find_if(from, [this](uint32_t each) { return Admits(each); });
    proof_.steps += (first - from.begin()) / 16;
    return Clauses(first, from.end());
  };
  clauses = admitted(clauses);
  const Clauses rest = clauses.empty() ? clauses : admitted(clauses.subspan(1));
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

Word ClauseSelector::ConsultFacts(Word goal) {
  if (!IsStructure(goal) || proof_.watcher != nullptr) return kNone;
  const Word header = *store_.Fields(goal);
  if (LoadGoal(goal) == nullptr || proof_.predicate->has_rules() || proof_.predicate->order() != 0)
    return kNone;
  ReadKeys();
  if (!std::ranges::all_of(workspace_.keys, [](Key key) { return IsWord(TermOf(key)); })) {
    return kNone;
  }
  Clauses clauses = proof_.predicate->all();
  bool is_unsure = false;
  Narrow(clauses, is_unsure);
  Word truth = WordOf(kFalse);
  for (const uint32_t clause : clauses) {
    if (!Admits(clause)) continue;
    if (std::ranges::equal(workspace_.keys,
                           std::span(proof_.predicate->keys(clause), SizeOf(header)))) {
      return WordOf(kTrue);
    }
    truth = kNone;
  }
  return truth;
}

}  // namespace lnf::logic
