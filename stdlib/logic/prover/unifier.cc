#include "stdlib/logic/prover/unifier.h"

#include <utility>

#include "runtime/memory/canonical.h"
#include "runtime/memory/hash_table.h"
#include "stdlib/logic/store/marks.h"

namespace lnf::logic {
namespace {

constexpr uint32_t kFewPairs = 1024;

bool HasFields(Term term) { return term.IsConstruction() || term.Is(Kind::kPartial); }

}  // namespace

bool Unifier::IsLazy(Word word) const {
  if (!IsLeaf(word)) return store_.IsCall(word);
  const Term term = store_.Leaf(word);
  return !term.IsReduced() || term.IsHeld();
}

Word Unifier::Open(Word word) {
  if (!IsLeaf(word) || !HasFields(store_.Leaf(word))) return word;
  Node& node = *store_.Leaf(word).node();
  const Cell start = store_.Allocate(node.size() + 1);
  store_[start] = Header(node.id(), node.size()) | kGround;
  Cell cell = start;
  for (const Term field : node.span()) store_[++cell] = store_.Import(field);
  return StructureAt(start);
}

// Native code cannot look into a leaf, and a clause that takes one item of a list is apt to go on.
Word Unifier::OpenAhead(Word word) {
  constexpr int kMostPairs = 8;
  const auto is_worth_it = [this](Word each) {
    return IsLeaf(each) && store_.Leaf(each).IsPair() && !IsCanonical(store_.Leaf(each));
  };
  if (!is_worth_it(word)) return Open(word);
  const Word first = word = Open(word);
  for (int i = 1; i < kMostPairs && is_worth_it(store_.Fields(word)[2]); ++i) {
    const Word rest = Open(store_.Fields(word)[2]);
    word = store_.Fields(word)[2] = rest;
  }
  return first;
}

// Settles the easy pairs at once, and leaves the others as equations.
[[gnu::always_inline]] inline bool Unifier::UnifyFields(Word a, Word b) {
  const Word* x = store_.Fields(a);
  const Word* y = store_.Fields(b);
  if (((x[0] ^ y[0]) & ~kHeaderFlags) != 0) return false;
  for (Cell i = SizeOf(x[0]); i > 0; --i) {
    a = store_.Dereference(x[i]);
    b = store_.Dereference(y[i]);
    if (a == b) continue;
    if (IsReference(b) && (!IsReference(a) || b > a)) std::swap(a, b);
    if (IsReference(a) && (IsImmediate(b) || IsReference(b))) {
      store_.Set(CellOf(a), b);
    } else if (IsImmediate(a) && IsImmediate(b)) {
      return false;
    } else {
      workspace_.equations.emplace_back(a, b);
    }
  }
  return true;
}

[[gnu::always_inline]] inline bool Unifier::UnifyOnce(Word a, Word b) {
  a = store_.View(a);
  b = store_.View(b);
  if (a == b) return true;
  if (IsStructure(a) && IsStructure(b)) return UnifyFields(a, b);
  // Of two variables, bind one that nothing waits for, else the newer.
  if (IsReference(b) ? !IsReference(a) || b > a : IsNode(b) && !store_.IsVariable(a)) {
    std::swap(a, b);
  }
  if (store_.IsVariable(a)) return BindChecked(a, b);
  if (store_.IsVariable(b)) return BindChecked(b, a);
  return UnifyValues(a, b);
}

bool Unifier::Unify(Word a, Word b) {
  std::vector<std::pair<Word, Word>>& equations = workspace_.equations;
  equations.clear();
  for (uint32_t pairs = 0; UnifyOnce(a, b); ++pairs) {
    if (equations.empty() || pairs == kFewPairs) {
      proof_.steps += pairs / 4;
      return equations.empty() || UnifyLarge();
    }
    std::tie(a, b) = equations.back();
    equations.pop_back();
  }
  return false;
}

// Solves the equations that are left, each pair of shared structures once. Those between two leaves
// are deferred, since both may be cyclic.
bool Unifier::UnifyLarge() {
  std::vector<std::pair<Word, Word>>& equations = workspace_.equations;
  HashSet<std::pair<Word, Word>> forks;
  const auto may_be_endless = [this](Word word) {
    return IsLeaf(word) && HasFields(store_.Leaf(word));
  };
  uint32_t pairs = 0;
  for (; !equations.empty(); ++pairs) {
    const Word a = store_.View(equations.back().first);
    const Word b = store_.View(equations.back().second);
    equations.pop_back();
    const size_t before = equations.size();
    if (may_be_endless(a) && may_be_endless(b)) {
      Defer(a, b);
    } else if (!UnifyOnce(a, b)) {
      return false;
    } else if (equations.size() > before + 1 && !forks.insert({a, b}).second) {
      equations.resize(before);
    }
  }
  proof_.steps += pairs / 4;
  return true;
}

bool Unifier::UnifyValues(Word a, Word b) {
  const Term left = IsLeaf(a) ? store_.Leaf(a) : Term();
  const Term right = IsLeaf(b) ? store_.Leaf(b) : Term();
  if (left == right && left && left.IsReduced() && !left.Is(Kind::kStuck)) return true;
  const auto is_object = [](Term term) { return term && term.Is(Kind::kForeign); };
  if (IsLazy(a) || IsLazy(b) || is_object(left) || is_object(right)) {
    Defer(a, b);
    return true;
  }
  if (left && right) {
    if (!HasFields(left) || !HasFields(right)) return SameAtom(left, right);
    if (left.node()->Has(Node::kCanonical) && right.node()->Has(Node::kCanonical)) return false;
  }
  a = Open(a);
  b = Open(b);
  return IsStructure(a) && IsStructure(b) && UnifyFields(a, b);
}

void Unifier::Defer(Word a, Word b) {
  const Word sides[] = {a, b};
  ++deferred_;
  workspace_.pending.push_back(store_.MakeCall(WordOf(known::kEqual), sides));
}

inline bool Unifier::BindChecked(Word variable, Word value) {
  const Occurrence found = IsAbsent(variable, value) ? Occurrence{} : FindVariable(value, variable);
  if (found.variable == kNone) {
    Bind(variable, value);
  } else if (found.call != kNone) {
    Defer(variable, value);
  }
  return found.variable == kNone || found.call != kNone;
}

void Unifier::Bind(Word variable, Word value) {
  if (!store_.IsLoose(variable)) store_.Capture(store_.Dereference(value));
  if (IsReference(variable)) {
    store_.Set(CellOf(variable), value);
    return;
  }
  store_.Set(PlaceOf(variable) + kValueField, value);
  waits_.Wake(store_.NodeFields(variable)[kWaitsField]);
  if (IsNode(value) && !store_.IsCall(value) && store_.NodeFields(value)[kWaitsField] != kNone) {
    waits_.Wake(store_.NodeFields(value)[kWaitsField]);
    store_.Set(PlaceOf(value) + kWaitsField, kNone);
  }
}

// Whether a dereferenced word is a structure or a call of atoms, leaves, ground structures and
// other variables. With kNone, it has no variable.
bool Unifier::IsFlatWithout(Word variable, Word term) {
  if (!IsStructure(term) && !store_.IsCall(term)) return false;
  const Cell cell = IsNode(term) ? PlaceOf(term) : CellOf(term);
  const Word* fields = &store_[cell];
  if ((fields[0] & kGround) != 0) return true;
  bool is_ground = true;
  for (Cell i = IsNode(term) ? kFunctionField : 1; i <= SizeOf(fields[0]); ++i) {
    const Word field = store_.Dereference(fields[i]);
    if (IsReference(field) && field != variable && variable != kNone) {
      is_ground = false;
    } else if (IsStructure(field) ? (*store_.Fields(field) & kGround) == 0
                                  : !IsImmediate(field) && !IsLeaf(field)) {
      return false;
    }
  }
  if (is_ground) store_.Set(cell, fields[0] | kGround);
  return true;
}

// Marks structures and calls as ground on the way, which also tells where it has been, and takes
// that back if it meets a variable.
bool Unifier::IsAbsent(Word variable, Word term) {
  term = store_.Dereference(term);
  if (store_.IsLoose(variable)) return term != variable;
  if (IsStructure(term) && store_.IsOutOfReach(variable, term)) return true;
  if (IsImmediate(term) || IsLeaf(term)) return true;
  if (IsFlatWithout(variable, term)) return true;
  RawStack<Cell>& marked = workspace_.marked;
  marked.Truncate(0);
  bool is_ground = true;
  bool is_absent = true;
  const auto visit = [&](Word word) __attribute__((always_inline)) {
    word = store_.Dereference(word);
    if (IsNode(word)) word = store_.View(word);
    if (IsStructure(word) || store_.IsCall(word)) {
      const Cell cell = IsNode(word) ? PlaceOf(word) : CellOf(word);
      if ((store_[cell] & kGround) == 0) store_[marked.Push(cell)] |= kGround;
    } else if (store_.IsVariable(word)) {
      is_ground = false;
      is_absent &= word != variable && variable != kNone;
    }
  };
  visit(term);
  for (size_t next = 0; next < marked.size() && is_absent; ++next) {
    const Word* fields = &store_[marked[next]];
    const Cell first = IdOf(fields[0]) == kCall ? kFunctionField : 1;
    for (Cell i = SizeOf(fields[0]); i >= first; --i) {
      if (!IsImmediate(fields[i])) visit(fields[i]);
    }
  }
  proof_.steps += marked.size() / 8;
  for (const Cell cell : marked) {
    const Word header = store_[cell];
    store_[cell] = header & ~kGround;
    if (is_ground) store_.Set(cell, header);
  }
  return is_absent;
}

// Looks outside calls first. Structures that prove to be ground are marked so, and are then not
// walked again.
Occurrence Unifier::FindVariable(Word term, Word wanted) {
  term = store_.View(term);
  if (IsImmediate(term) || IsLeaf(term) || (store_.IsLoose(wanted) && term != wanted)) return {};
  if (store_.IsVariable(term)) return {wanted == kNone || wanted == term ? term : kNone};
  if (wanted == kNone && IsAbsent(kNone, term)) return {};
  std::vector<Word>& work = workspace_.work;
  std::vector<Word>& calls = workspace_.calls;
  work.assign(1, term);
  calls.clear();
  bool is_ground = true;
  {
    Marks marks(store_, workspace_);
    Word within = kNone;
    while (!work.empty() || !calls.empty()) {
      if (work.empty()) {
        work.push_back(within = calls.back());
        calls.pop_back();
      }
      const Word word = store_.View(work.back());
      work.pop_back();
      if (IsImmediate(word) || IsLeaf(word)) continue;
      const Cell cell = IsNode(word) ? PlaceOf(word) : CellOf(word);
      const Word header = store_[cell];
      if (!IsReference(word) && (IsSeen(header) || (header & kGround) != 0)) continue;
      if (store_.IsVariable(word)) {
        if (word == wanted || wanted == kNone) return {word, within};
        is_ground = false;
      } else if (IsNode(word) && within == kNone) {
        calls.push_back(word);
      } else {
        marks.Set(cell);
        const Cell first = IsNode(word) ? kFunctionField : 1;
        for (Cell i = SizeOf(header); i >= first; --i) work.push_back(store_[cell + i]);
      }
    }
  }
  proof_.steps += workspace_.overwritten.size() / 4;
  if (is_ground) {
    for (const auto& [cell, header] : workspace_.overwritten) store_.Set(cell, header | kGround);
  }
  return {};
}

}  // namespace lnf::logic
