// What all searches of a session share. Only one of them runs at a time, and none keeps anything
// here from one firing to the next.
#pragma once

#include <array>
#include <cstdint>
#include <utility>
#include <vector>

#include "reducer/machine.h"
#include "stdlib/logic/store/raw_stack.h"
#include "stdlib/logic/store/word.h"

namespace lnf::logic {

// A function sees an unbound logic variable as Term::Numbered, with a number from here on.
inline constexpr uint64_t kFirstLogicNumber = 1'000'000'000;

struct Instruction;

struct Workspace {
  // Good until the next collection. See Speculator.
  struct RecentCall {
    Term call;
    uint64_t epoch = 0;
    const Instruction* site = nullptr;
  };

  // One that Transfer::Fold has entered.
  struct OpenCompound {
    Word word;
    Cell next;  // the cells of its parts that are left
    Cell end;
    size_t first_term;
    size_t variables_met;  // before it
    size_t weight;         // the same, of compounds that have no twin
  };

  static Workspace& Of(Machine& machine) {
    auto& workspace = machine.State<Workspace>();
    if (workspace.each == 0) {
      Symbols& symbols = machine.heap().symbols();
      workspace.holds = WordOf(symbols.FindFunctor("", "HOLDS"));
      workspace.known = WordOf(symbols.FindFunctor("", "%KNOWN"));
      workspace.some = WordOf(symbols.FindFunctor("", "%SOME"));
      workspace.unless = WordOf(symbols.FindFunctor("", "%UNLESS"));
      workspace.open = symbols.Add("%OPEN", Role::kConstructor);
      workspace.provided = symbols.Add("%PROVIDED", Role::kConstructor);
      workspace.each = symbols.Add("MEMBER", Role::kConstructor);
    }
    return workspace;
  }

  bool IsOpen(Term frozen) const {
    return frozen.IsConstruction() ? frozen.node()->id() == open : frozen.IsNumbered();
  }

  void ReserveRegisters(size_t count) {
    for (std::vector<Word>& bank : banks) {
      if (bank.size() < count) bank.resize(count);
    }
  }

  Word holds = kNone;
  Word known = kNone;
  Word some = kNone;
  Word unless = kNone;
  SymbolId each = 0;      // each term list: a generator as a goal
  SymbolId open = 0;      // see Transfer::Freeze
  SymbolId provided = 0;  // provided term goals: a table's answer on which goals still wait
  uint64_t next_number = kFirstLogicNumber;
  uint64_t table_serial = 0;
  size_t growth = 0;        // the bytes that tables have taken since a search last looked
  bool is_proving = false;  // a search is firing, and may be trying a function

  std::array<RecentCall, 64> recent_calls;

  std::vector<Word> banks[2];  // the registers, and the next call's arguments
  std::vector<Word> pending;   // goals to prove before the next call
  std::vector<Term> call;      // of a tabled predicate: see CallIndex
  std::vector<Word> keys;      // of the arguments of a call
  std::vector<std::pair<Word, Word>> equations;
  std::vector<std::pair<Word, uint32_t>> positions;

  // For walks over a term.
  std::vector<std::pair<Cell, Word>> overwritten;
  RawStack<Cell> marked;
  std::vector<Word> work;
  std::vector<Word> calls;
  std::vector<Word> variables;
  std::vector<Term> terms;
  std::vector<OpenCompound> compounds;
  std::vector<std::pair<Word, Term>> twins;
  std::vector<std::pair<Term, bool>> seen;
};

}  // namespace lnf::logic
