#include "stdlib/logic/prover/transfer.h"

#include <vector>

#include "runtime/memory/build.h"
#include "runtime/memory/canonical.h"
#include "runtime/memory/hash_table.h"
#include "stdlib/logic/store/marks.h"

namespace lnf::logic {

// Makes a term of each root from the bottom up, and visits what is shared once. `compound` gets a
// structure or a call, its header, the terms of its parts, and whether they hold a variable.
template <typename Variable, typename Leaf, typename Compound>
void Transfer::Fold(std::span<const Word> roots, Variable variable, Leaf leaf, Compound compound) {
  Workspace& w = workspace_;
  w.work.assign(roots.rbegin(), roots.rend());
  w.variables.clear();
  w.terms.clear();
  w.openness.clear();
  w.seen.clear();
  Marks marks(store_, w);
  const auto yield = [&](Term term, bool is_open) {
    w.terms.push_back(term);
    w.openness.push_back(is_open);
  };
  const auto remember = [&](Cell cell, Term term, bool is_open) {
    marks.Set(cell, w.seen.size());
    w.seen.emplace_back(term, is_open);
    yield(term, is_open);
  };
  const auto pop = [&w] {
    const Word word = w.work.back();
    w.work.pop_back();
    return word;
  };

  // Below its parts on the stack, a compound lies under kNone.
  while (!w.work.empty()) {
    Word word = pop();
    const bool has_parts = word == kNone;
    word = has_parts ? pop() : store_.View(word);
    const Cell cell = IsNode(word) ? PlaceOf(word) : CellOf(word);
    const Word header = IsNode(word) || IsStructure(word) ? store_[cell] : word;
    const Cell first = IsNode(word) ? kFunctionField : 1;
    if (IsSeen(header)) {
      yield(w.seen[header >> 8].first, w.seen[header >> 8].second);
    } else if (IsImmediate(word)) {
      yield(TermOf(word), false);
    } else if (IsLeaf(word)) {
      yield(leaf(store_.Leaf(word)), false);
    } else if (store_.IsVariable(word)) {
      remember(IsNode(word) ? cell + kValueField : cell, variable(word, w.variables.size()), true);
      w.variables.push_back(word);
    } else if (!has_parts) {
      w.work.push_back(word);
      w.work.push_back(kNone);
      for (Cell i = SizeOf(header); i >= first; --i) w.work.push_back(store_[cell + i]);
    } else {
      const size_t start = w.terms.size() - (SizeOf(header) - first + 1);
      bool is_open = false;
      for (size_t i = start; i < w.terms.size(); ++i) is_open |= w.openness[i];
      const Term term = compound(word, header, Terms(w.terms).subspan(start), is_open);
      w.terms.resize(start);
      w.openness.resize(start);
      remember(cell, term, is_open);
    }
  }
  proof_.steps += w.seen.size() / 2;
}

Term Transfer::Export(Word word, const std::function<Term(Word, size_t)>& name) {
  const auto compound = [this](Word each, Word header, Terms parts, bool is_open) {
    if (IsStructure(each)) {
      if (!heap_.symbols()[IdOf(header)].IsFunction()) return Construct(heap_, IdOf(header), parts);
      return Term::Value(MakeNode(heap_, Kind::kPartial, IdOf(header), parts));
    }
    const Term graph = lnf::Call(heap_, parts[0], parts.subspan(1));
    // What the machine makes of a call without variables is its value here too.
    if (!is_open) store_.Set(PlaceOf(each) + kValueField, store_.Import(graph));
    return graph;
  };
  Fold({&word, 1}, std::cref(name), [](Term term) { return term; }, compound);
  return workspace_.terms[0];
}

Term Transfer::Export(Word word, uint64_t first_number) {
  return Export(word, [=](Word, size_t number) { return Term::Numbered(first_number + number); });
}

void Transfer::Freeze(std::span<const Word> words) {
  const auto variable = [this](Word, size_t number) {
    const Term small = Term::Small(static_cast<int64_t>(number));
    return Intern(heap_, Construct(heap_, workspace_.open, {small}));
  };
  const auto compound = [this](Word each, Word header, Terms parts, bool& is_open) {
    is_open |= IsNode(each) || heap_.symbols()[IdOf(header)].IsFunction();
    if (!is_open) return Intern(heap_, Construct(heap_, IdOf(header), parts));
    if (IsNode(each)) return Intern(heap_, Construct(heap_, workspace_.open, parts));
    Node* node = heap_.Allocate(Kind::kConstruction, parts.size() + 1, workspace_.open);
    (*node)[0] = Term::Symbol(IdOf(header));
    std::ranges::copy(parts, node->fields() + 1);
    return Intern(heap_, Term::Construction(node));
  };
  Fold(words, variable, [this](Term term) { return Intern(heap_, term); }, compound);
}

Word Transfer::Thaw(Term frozen) {
  if (!workspace_.IsOpen(frozen)) return store_.Import(frozen);
  std::vector<Word>& variables = workspace_.variables;
  const auto variable = [&](size_t number) {
    while (variables.size() <= number) variables.push_back(store_.MakeVariable());
    return variables[number];
  };
  if (frozen.IsNumbered()) return variable(frozen.payload());
  HashMap<uint64_t, Word> thawed;
  std::vector<std::pair<Term, bool>> work = {{frozen, false}};
  std::vector<Word> words;
  while (!work.empty()) {
    const auto [term, has_parts] = work.back();
    work.pop_back();
    if (!workspace_.IsOpen(term)) {
      words.push_back(store_.Import(term));
      continue;
    }
    const Terms parts = term.node()->span();
    if (parts.size() == 1) {
      words.push_back(variable(parts[0].small()));
    } else if (has_parts) {
      const std::span<const Word> done = std::span(words).last(parts.size());
      const Word word = Apply(done[0], done.subspan(1));
      words.resize(words.size() - parts.size());
      words.push_back(word);
      if (!work.empty()) thawed[term.bits()] = word;
    } else if (const auto found = thawed.find(term.bits()); found != thawed.end()) {
      words.push_back(found->second);
    } else {
      work.emplace_back(term, true);
      for (size_t i = parts.size(); i-- > 0;) work.emplace_back(parts[i], false);
    }
  }
  return words[0];
}

bool Transfer::IsConstructor(Word word) const {
  return TermOf(word).IsSymbol() && !heap_.symbols()[TermOf(word).symbol()].IsFunction();
}

Word Transfer::Apply(Word function, std::span<const Word> arguments) {
  if (IsConstructor(function)) return store_.Make(TermOf(function).symbol(), {}, arguments);
  return store_.MakeCall(function, arguments);
}

}  // namespace lnf::logic
