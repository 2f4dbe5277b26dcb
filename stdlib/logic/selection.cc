// Choosing among many clauses, and matching facts.
#include <algorithm>

#include "runtime/memory/build.h"
#include "stdlib/logic/prover.h"

namespace lnf::logic {
namespace {

// Fewer clauses than this are not worth another index.
constexpr size_t kWorthIndexing = 5;
constexpr size_t kMostPositions = 256;

}  // namespace

// Gives the key of a word, and replaces the word by its view, opened. It is reduced only if it
// `must` be, as it would by every clause. False if the machine is needed for that.
bool Prover::Inspect(Word& word, bool must, Key& key) {
  word = Ready(word);
  if (must && IsLazy(word)) {
    const Forced forced = Force(word);
    if (forced.status == Forced::kBusy) {
      leaf_ = forced.word;
      return false;
    }
    word = store_.View(word);
  }
  word = Open(word);
  if (IsStructure(word)) {
    key = *store_.Fields(word) & ~kGround;
  } else if (IsLeaf(word)) {
    key = KeyOf(store_.Leaf(word));
  } else {
    key = IsImmediate(word) ? word : kAnyKey;
  }
  return true;
}

Prover::Flow Prover::ResolveLater() {
  store_.next = CallFrame(kResolve);
  return Leave(Outcome::kBusy);
}

// Uses one position of the call after another, outermost first, each in an index of the clauses
// that are left. It is unsure if it had to pass over a position that was not yet reduced.
bool Prover::Narrow(Clauses& clauses, bool& is_unsure) {
  std::vector<std::pair<Word, uint32_t>>& positions = workspace_.positions;
  positions.clear();
  for (uint32_t i = 0; i < predicate_->arity(); ++i) positions.emplace_back(registers_[i], i);
  for (size_t i = 0; i < positions.size() && clauses.size() >= kWorthIndexing; ++i) {
    auto [word, position] = positions[i];
    if (store_.IsVariable(store_.View(word))) continue;
    ClauseIndex& index = predicate_->Index(clauses, position);
    Key key = kAnyKey;
    if (!Inspect(word, index.is_total(), key)) return false;
    if (key == kAnyKey) {
      is_unsure |= IsLazy(word) && !index.is_total() && !index.is_void();
      continue;
    }
    if (index.is_void()) continue;
    clauses = predicate_->Find(index, key);
    if (!IsStructure(word) || clauses.size() < kWorthIndexing) continue;
    for (uint32_t field = 0; field < SizeOf(key) && positions.size() < kMostPositions; ++field) {
      positions.emplace_back(store_.Fields(word)[field + 1], predicate_->Position(position, field));
    }
  }
  return true;
}

void Prover::ReadKeys() {
  workspace_.keys.resize(predicate_->arity());
  for (uint32_t i = 0; i < predicate_->arity(); ++i) {
    const Word word = store_.View(registers_[i]);
    Key key = IsImmediate(word) ? word : kAnyKey;
    if (IsStructure(word)) key = *store_.Fields(word) & ~kGround;
    if (IsLeaf(word)) key = KeyOf(store_.Leaf(word));
    workspace_.keys[i] = key;
  }
}

bool Prover::Admits(uint32_t clause) const {
  const Key* key = predicate_->keys(clause);
  return std::ranges::all_of(workspace_.keys, [&key](Key wanted) {
    const Key has = *key++;
    return wanted == kAnyKey || has == kAnyKey || has == wanted;
  });
}

Prover::Flow Prover::ResolveAmongMany() {
  Clauses clauses = predicate_->all();
  bool is_unsure = false;
  if (!Narrow(clauses, is_unsure)) return ResolveLater();
  return ChooseAmongMany(clauses, is_unsure, false);
}

Prover::Flow Prover::RetryAmongMany() {
  Clauses clauses = store_.choice().clauses;
  bool is_unsure = store_.choice().cursor != 0;
  if (is_unsure) {
    // The clause that was tried may have reduced what the indexes need.
    const Moment moment = store_.Mark();
    Clauses fewer = predicate_->all();
    bool is_still_unsure = false;
    if (Narrow(fewer, is_still_unsure)) {
      clauses = {std::ranges::lower_bound(fewer, clauses[0]), fewer.end()};
      is_unsure = is_still_unsure;
    }
    branch_.forcing.clear();
    store_.Restore(moment);
  }
  return ChooseAmongMany(clauses, is_unsure, true);
}

Prover::Flow Prover::ChooseAmongMany(Clauses clauses, bool is_unsure, bool has_choice) {
  ReadKeys();
  const auto admitted = [this](Clauses from) {
    const auto first = std::ranges::find_if(from, [this](uint32_t each) { return Admits(each); });
    steps_ += (first - from.begin()) / 16;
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

bool Prover::MatchFact(uint32_t clause) {
  const Key* keys = predicate_->keys(clause);
  for (uint32_t i = 0; i < predicate_->arity(); ++i) {
    const Word argument = store_.Dereference(registers_[i]);
    const Word value =
        IsWord(TermOf(keys[i])) ? keys[i] : store_.Import((*predicate_->fact(clause).node())[i]);
    if (IsReference(argument)) {
      store_.Set(CellOf(argument), value);
    } else if (argument != value && !Unify(argument, value)) {
      return false;
    }
  }
  return true;
}

Word Prover::ConsultFacts(Word goal) {
  if (!IsStructure(goal) || watcher_ != nullptr) return kNone;
  const Word header = *store_.Fields(goal);
  predicate_ = FindPredicate(IdOf(header));
  if (predicate_ == nullptr || predicate_->has_rules() || predicate_->arity() != SizeOf(header)) {
    return kNone;
  }
  std::copy_n(store_.Fields(goal) + 1, predicate_->arity(), registers_);
  ReadKeys();
  if (!std::ranges::all_of(workspace_.keys, [](Key key) { return IsWord(TermOf(key)); })) {
    return kNone;
  }
  Clauses clauses = predicate_->all();
  bool is_unsure = false;
  Narrow(clauses, is_unsure);
  Word truth = WordOf(kFalse);
  for (const uint32_t clause : clauses) {
    if (!Admits(clause)) continue;
    if (std::ranges::equal(workspace_.keys, std::span(predicate_->keys(clause), SizeOf(header)))) {
      return WordOf(kTrue);
    }
    truth = kNone;
  }
  return truth;
}

}  // namespace lnf::logic
