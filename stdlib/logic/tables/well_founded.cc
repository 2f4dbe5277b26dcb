#include "stdlib/logic/tables/well_founded.h"

#include <algorithm>
#include <cassert>
#include <cstdint>
#include <vector>

#include "runtime/memory/hash_table.h"

namespace lnf::logic {
namespace {

Truth TruthOf(Literal literal) {
  if (!literal.is_negative()) return literal.table->truth(literal.row);
  const Truth truth = literal.table->truth();
  if (truth == Truth::kTrue) return Truth::kFalse;
  return truth == Truth::kFalse ? Truth::kTrue : truth;
}

// The ground program whose atoms are the conditional rows, and whose rules are their supports.
class ResidualProgram {
 public:
  explicit ResidualProgram(std::span<Table* const> component) {
    for (Table* table : component) {
      const Progress& progress = table->progress();
      uint32_t begin = 0;
      for (const auto [row, end] : progress.supports) {
        if (table->truth(row) == Truth::kConditional) {
          AddRule(AtomOf({table, row}), std::span(progress.literals).subspan(begin, end - begin));
        }
        begin = end;
      }
    }
  }

  // Each round draws all direct consequences, and then refutes what only positive cycles support.
  void Solve() {
    for (const Rule& rule : rules_) {
      if (rule.is_alive && rule.open == 0) Decide(rule.head, Truth::kTrue);
    }
    std::vector<uint32_t> open(atoms_.size());
    for (uint32_t i = 0; i < open.size(); ++i) {
      open[i] = i;
      if (atoms_[i].living_rules == 0) Decide(i, Truth::kFalse);
    }
    do {
      Propagate();
      std::erase_if(open, [this](uint32_t atom) { return !IsOpen(atom); });
      FindFounded(open);
      for (const uint32_t atom : open) {
        if (atoms_[atom].foundation == nullptr) Decide(atom, Truth::kFalse);
      }
    } while (!decided_.empty());

    for (const uint32_t atom : open) {
      const auto [table, row] = atoms_[atom].row;
      table->Decide(row, Truth::kUndefined);
      table->SetCause(row, CauseIn(*atoms_[atom].foundation));
    }
  }

 private:
  struct Rule {
    uint32_t head;
    std::span<const Literal> body;
    uint32_t open = 0;       // literals that are not true yet
    uint32_t unfounded = 0;  // positive ones, in FindFounded
    bool is_alive = true;    // no literal is false
  };
  struct Use {
    uint32_t rule;
    bool is_negative;
  };
  struct Atom {
    Literal row;
    std::vector<uint32_t> rules{};
    std::vector<Use> uses{};
    uint32_t living_rules = 0;
    const Rule* foundation = nullptr;  // a rule for it that rests on no positive cycle
  };

  uint32_t AtomOf(Literal literal) {
    if (literal.is_negative()) literal.row = 0;
    const auto [entry, is_new] = numbers_.try_emplace({literal.table, literal.row}, atoms_.size());
    if (is_new) atoms_.push_back({literal});
    return entry->second;
  }
  bool IsOpen(uint32_t atom) const { return TruthOf(atoms_[atom].row) == Truth::kConditional; }

  void AddRule(uint32_t head, std::span<const Literal> body) {
    const auto is_false = [](Literal literal) { return TruthOf(literal) == Truth::kFalse; };
    if (std::ranges::any_of(body, is_false)) return;
    const auto number = static_cast<uint32_t>(rules_.size());
    Rule& rule = rules_.emplace_back(Rule{head, body});
    atoms_[head].rules.push_back(number);
    ++atoms_[head].living_rules;
    for (const Literal literal : body) {
      const Truth truth = TruthOf(literal);
      if (truth != Truth::kTrue) ++rule.open;
      if (truth != Truth::kConditional) continue;
      assert(!literal.table->is_complete());
      const uint32_t atom = AtomOf(literal);
      atoms_[atom].uses.push_back({number, literal.is_negative()});
    }
  }

  void Decide(uint32_t atom, Truth truth) {
    if (!IsOpen(atom)) return;
    atoms_[atom].row.table->Decide(atoms_[atom].row.row, truth);
    decided_.push_back(atom);
  }

  void Propagate() {
    while (!decided_.empty()) {
      const Atom& atom = atoms_[decided_.back()];
      decided_.pop_back();
      const bool holds = TruthOf(atom.row) == Truth::kTrue;
      for (const auto [number, is_negative] : atom.uses) {
        Rule& rule = rules_[number];
        if (!rule.is_alive) continue;
        if (holds != is_negative) {
          if (--rule.open == 0) Decide(rule.head, Truth::kTrue);
        } else {
          rule.is_alive = false;
          if (--atoms_[rule.head].living_rules == 0) Decide(rule.head, Truth::kFalse);
        }
      }
    }
  }

  // Gives a foundation to each atom that would hold if all open negations did.
  void FindFounded(std::span<const uint32_t> open) {
    for (const uint32_t atom : open) {
      atoms_[atom].foundation = nullptr;
      for (const Use use : atoms_[atom].uses) rules_[use.rule].unfounded = 0;
      for (const uint32_t rule : atoms_[atom].rules) rules_[rule].unfounded = 0;
    }
    for (const uint32_t atom : open) {
      for (const Use use : atoms_[atom].uses) rules_[use.rule].unfounded += use.is_negative ? 0 : 1;
    }
    std::vector<uint32_t> work;
    const auto consider = [&](const Rule& rule) {
      Atom& head = atoms_[rule.head];
      if (!rule.is_alive || rule.unfounded != 0 || head.foundation != nullptr ||
          !IsOpen(rule.head)) {
        return;
      }
      head.foundation = &rule;
      work.push_back(rule.head);
    };
    for (const uint32_t atom : open) {
      for (const uint32_t rule : atoms_[atom].rules) consider(rules_[rule]);
    }
    for (size_t next = 0; next < work.size(); ++next) {
      for (const Use use : atoms_[work[next]].uses) {
        if (use.is_negative) continue;
        --rules_[use.rule].unfounded;
        consider(rules_[use.rule]);
      }
    }
  }

  static Literal CauseIn(const Rule& rule) {
    const auto cause = std::ranges::find_if(
        rule.body, [](Literal literal) { return TruthOf(literal) != Truth::kTrue; });
    assert(cause != rule.body.end());
    return *cause;
  }

  HashMap<std::pair<Table*, uint32_t>, uint32_t> numbers_;
  std::vector<Atom> atoms_;
  std::vector<Rule> rules_;
  std::vector<uint32_t> decided_;  // and not yet propagated
};

}  // namespace

void DecideConditionalRows(std::span<Table* const> component) {
  Term problem;
  bool has_conditions = false;
  for (const Table* table : component) {
    if (!problem) problem = table->problem();
    has_conditions |= !table->progress().supports.empty();
  }
  if (!problem) {
    if (has_conditions) ResidualProgram(component).Solve();
    return;
  }
  for (Table* table : component) {
    table->Report(problem);
    for (const auto [row, end] : table->progress().supports) {
      if (table->truth(row) == Truth::kConditional) table->Decide(row, Truth::kFalse);
    }
  }
}

}  // namespace lnf::logic
