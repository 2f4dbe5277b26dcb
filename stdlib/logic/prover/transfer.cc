#include "stdlib/logic/prover/transfer.h"

#include <vector>

#include "runtime/memory/build.h"
#include "runtime/memory/canonical.h"
#include "runtime/memory/hash_table.h"
#include "stdlib/logic/rules/operator.h"
#include "stdlib/logic/store/marks.h"

namespace lnf::logic {

// Makes a term of each root from the bottom up, and visits what is shared once. `compound` gets a
// structure or a call, its header, the terms of its parts, and whether they hold a variable.
template <bool kCanonical, typename Variable, typename Compound>
void Transfer::Fold(std::span<const Word> roots, bool keeps_twins, Variable variable,
                    Compound compound) {
  // A ground structure gets a twin when that saves so many.
  constexpr size_t kTwinWeight = 12;
  Workspace& w = workspace_;
  w.variables.clear();
  w.terms.clear();
  w.seen.clear();
  w.compounds.clear();
  w.twins.clear();
  {
    Marks marks(store_, w);
    size_t variables_met = 0;
    size_t weight = 0;
    const auto remember = [&](Cell cell, Term term, bool is_open) {
      marks.Set(cell, w.seen.size());
      w.seen.emplace_back(term, is_open);
      w.terms.push_back(term);
      variables_met += is_open ? 1 : 0;
    };
    const auto enter = [&](Word word) __attribute__((always_inline)) {
      word = store_.View(word);
      if (IsImmediate(word) && !IsSeen(word)) return w.terms.push_back(TermOf(word));
      if (IsLeaf(word)) {
        return w.terms.push_back(kCanonical ? Intern(heap_, store_.Leaf(word)) : store_.Leaf(word));
      }
      const Cell cell = IsNode(word) ? PlaceOf(word) : CellOf(word);
      const Word header = IsNode(word) || IsStructure(word) ? store_[cell] : word;
      if (IsSeen(header)) {
        w.terms.push_back(w.seen[header >> 8].first);
        variables_met += w.seen[header >> 8].second ? 1 : 0;
      } else if (store_.IsVariable(word)) {
        remember(IsNode(word) ? cell + kValueField : cell, variable(word, w.variables.size()),
                 true);
        w.variables.push_back(word);
      } else if (const Term twin = IsStructure(word) ? store_.TwinOf(word) : Term();
                 twin && (!kCanonical || IsCanonical(twin))) {
        w.terms.push_back(twin);
      } else {
        w.compounds.push_back({word, cell + (IsNode(word) ? kFunctionField : 1),
                               cell + 1 + SizeOf(header), w.terms.size(), variables_met, weight++});
      }
    };
    for (const Word root : roots) {
      for (enter(root); !w.compounds.empty();) {
        Workspace::OpenCompound& top = w.compounds.back();
        if (top.next != top.end) {
          enter(store_[top.next++]);
          continue;
        }
        const Cell cell = IsNode(top.word) ? PlaceOf(top.word) : CellOf(top.word);
        bool is_open = variables_met != top.variables_met;
        const Term term =
            compound(top.word, store_[cell], Terms(w.terms).subspan(top.first_term), is_open);
        w.terms.resize(top.first_term);
        remember(cell, term, is_open);
        if (!is_open && IsStructure(top.word) && weight - top.weight >= kTwinWeight) {
          w.twins.emplace_back(top.word, term);
          weight = top.weight;
        }
        w.compounds.pop_back();
      }
    }
  }
  if (!w.twins.empty() && keeps_twins) store_.AddTwins(w.twins);
  proof_.steps += w.seen.size() / 2;
}

template <typename Name>
Term Transfer::Rebuild(Word word, bool keeps_twins, Name name) {
  const auto compound = [this](Word each, Word header, Terms parts, bool is_open) {
    if (IsStructure(each)) {
      if (!heap_.symbols()[IdOf(header)].IsFunction()) return Construct(heap_, IdOf(header), parts);
      return Term::Value(MakeNode(heap_, Kind::kPartial, IdOf(header), parts));
    }
    Word value = kNone;
    if (OperatorArity(WordOf(parts[0])) == parts.size() - 1 && parts[1].IsSmall() &&
        parts.back().IsSmall()) {
      value = Operate(WordOf(parts[0]), WordOf(parts[1]), WordOf(parts.back()));
    }
    const Term graph =
        value != kNone ? TermOf(value) : lnf::Call(heap_, parts[0], parts.subspan(1));
    // What the machine makes of a call without variables is its value here too.
    if (!is_open) store_.Set(PlaceOf(each) + kValueField, store_.Import(graph));
    return graph;
  };
  Fold<false>({&word, 1}, keeps_twins, name, compound);
  return workspace_.terms[0];
}

Term Transfer::Export(Word word, const std::function<Term(Word, size_t)>& name) {
  return Rebuild(word, false, std::cref(name));
}

Term Transfer::Export(Word word, uint64_t first_number) {
  return Rebuild(word, true,
                 [=](Word, size_t number) { return Term::Numbered(first_number + number); });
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
  Fold<true>(words, true, variable, compound);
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
