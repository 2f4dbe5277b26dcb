// Runs one branch for a few steps. It lives within one firing of a functor, and leaves all that the
// branch needs to go on in its store.
//
// Unification never reduces anything and never waits. What it cannot decide, and the goals that a
// binding wakes, become pending goals, which are proved before the next call.
#pragma once

#include <cstdint>
#include <exception>
#include <functional>
#include <span>
#include <string>
#include <string_view>

#include "reducer/functor.h"
#include "stdlib/logic/branch.h"
#include "stdlib/logic/predicate.h"
#include "stdlib/logic/workspace.h"

namespace lnf::logic {

class Search;

class Prover {
 public:
  enum class Outcome : uint8_t {
    kPaused,     // its steps are used up
    kExhausted,  // it has no alternative left
    kAnswer,     // term() is the next item of the set
    kBusy,       // the machine has to reduce leaf()
    kStarved,    // the newest choice point has used all answers of table(), which is incomplete
    kHeld,       // it needs the value of term(), a variable of an enclosing search
  };

  // What to do next. One bit each, as for Operation.
  enum Flow : uint8_t {
    kRun = 1,      // the code at next_instruction_
    kInvoke = 2,   // predicate_, whose arguments are in the registers
    kSelect = 4,   // the same, by its clauses
    kProceed = 8,  // to the first frame
    kFail = 16,
    kChoose = 32,  // among some clauses of predicate_; from native code only
    kLeave = 64,   // with outcome_
  };

  Prover(Redex& r, Workspace& workspace, Search& search, Branch& branch);

  Outcome Run(uint32_t steps);
  uint32_t steps() const { return steps_; }
  Term term() const { return term_; }
  Word leaf() const { return leaf_; }
  Table& table() const { return *table_; }

  // For native code: carries out an instruction that does not leave its rule. The result is 0 to go
  // on; else kFail, kRun to go on without native code, or kLeave if it threw.
  static uint32_t Assist(Prover* prover, const Instruction* instruction) noexcept;

 private:
  // What reducing a word came to.
  struct Forced {
    enum Status : uint8_t {
      kValue,    // in lazy normal form, or an unbound variable
      kOpaque,   // a call whose value is a function or an object that may hold variables
      kWaiting,  // for this variable, which is a leaf if it is a free one
      kBusy,     // this leaf has to be reduced first
      kStuck,    // as this leaf is
      kHeld,     // by the enclosing search's variable in this leaf
    };
    Status status;
    Word word;
  };

  // A variable within a term, and the outermost call that holds it. Either may be kNone.
  struct Occurrence {
    Word variable = kNone;
    Word call = kNone;
  };

  static Flow Succeed(bool success) { return success ? kProceed : kFail; }
  Flow Leave(Outcome outcome) {
    outcome_ = outcome;
    return kLeave;
  }
  void Push(Shape shape, std::initializer_list<Word> fields);
  std::span<const Word> Arguments() const { return {registers_, predicate_->arity()}; }
  Word CallFrame(Shape shape) {
    return store_.Make(shape, {store_.next, Disguise(predicate_)}, Arguments());
  }

  // resolution.cc: the inner loop.
  Flow Loop(Flow flow);
  Flow RunCode();
  bool Step(const Instruction& i);
  template <bool kProbing>
  Flow Execute(const Instruction* instruction);
  Word Read(Operand operand) const {
    return IsReference(operand) ? registers_[operand >> 3] : operand;
  }
  bool Match(const Instruction& instruction);
  Word Build(const Instruction& instruction, Word variable, bool& may_hold_it);
  bool UnifyQuickly(Word a, Word b);
  void Save(const Instruction& instruction);
  Flow Call(const Instruction& instruction);
  Flow Resolve();
  Flow ChooseAmongFew(uint32_t set, bool has_choice);
  uint32_t Sift(uint32_t set);
  bool Probe(uint32_t clause);
  Flow Enter(uint32_t clause) {
    const Rule* rule = predicate_->rule(clause);
    if (rule == nullptr) return Succeed(MatchFact(clause));
    branch_.calls += rule->has_goals ? 1 : 0;
    next_instruction_ = rule->start();
    return kRun;
  }
  Flow Proceed();
  Flow Backtrack();
  void LoadCall(Word frame);
  void SchedulePending();

  // instructions.cc: what the inner loop seldom needs.
  Word Ready(Word word);
  Word OperateSlowly(const Instruction& instruction);
  bool TestSlowly(const Instruction& instruction);
  Word ApplyLazily(const Instruction& instruction);
  Predicate* Link(const Instruction& call);
  Flow CallSlowly(const Instruction& instruction);
  Predicate* LoadPredicate(SymbolId symbol);
  Predicate* FindPredicate(SymbolId symbol);

  // selection.cc
  bool Inspect(Word& word, bool must, Key& key);
  Flow ResolveLater();
  Flow ResolveAmongMany();
  Flow RetryAmongMany();
  bool Narrow(Clauses& clauses, bool& is_unsure);
  Flow ChooseAmongMany(Clauses clauses, bool is_unsure, bool has_choice);
  void ReadKeys();
  bool Admits(uint32_t clause) const;
  bool MatchFact(uint32_t clause);
  // TRUE or FALSE if facts alone decide a ground goal at once, else kNone.
  Word ConsultFacts(Word goal);

  // unification.cc
  bool Unify(Word a, Word b);
  bool UnifyLarge();
  bool UnifyOnce(Word a, Word b);
  bool UnifyValues(Word a, Word b);
  bool UnifyFields(Word a, Word b);
  bool BindChecked(Word variable, Word value);
  void Bind(Word variable, Word value);
  void Defer(Word a, Word b);
  bool IsPlainlyAbsent(Word variable, Word term);
  // Finds that variable, or with kNone any.
  Occurrence FindVariable(Word term, Word wanted);
  // Of a viewed word: whether it is a call, or a leaf that is unreduced or held.
  bool IsLazy(Word word) const;
  // A leaf with fields as a structure; any other viewed word as it is.
  Word Open(Word word);

  // evaluation.cc
  Forced Force(Word word);
  Forced ForceLeaf(Word leaf);
  Term Unroll(Term range);
  Word NeededOperand(Word call);
  bool ApplyOperator(Word call);
  bool Evaluate(Word call, Forced& forced);
  bool IsStale(Word numbering);
  Word OwnVariable(Term term, Word numbering);
  Word ImportClosed(Term term, Word numbering);
  Word ImportOpen(Term value, Word call, Word numbering);
  Word Reify(Term term, Word numbering, int& budget);
  Word WithNames(Word stuck, Word numbering);
  Word ReifyGoal(Word goal);

  // transfer.cc. Each of these walks leaves the variables that it met in workspace_.variables.
  template <typename Variable, typename Leaf, typename Compound>
  void Fold(std::span<const Word> roots, Variable variable, Leaf leaf, Compound compound);
  // The graph of a word, with the term that `name` gives for each variable and its number.
  Term Export(Word word, const std::function<Term(Word, size_t)>& name);
  Term Export(Word word, uint64_t first_number);
  // Canonical terms, in workspace_.terms, that are the same for settled words that differ only in
  // their variables' names. Variable n is `open n`, and what holds a variable is `open head
  // field...`.
  void Freeze(std::span<const Word> words);
  // The inverse. It adds to workspace_.variables, so clear that first.
  Word Thaw(Term frozen);
  bool IsConstructor(Word word) const;
  Word Apply(Word function, std::span<const Word> arguments);

  // goals.cc
  Flow Perform(Word frame);
  Flow Solve(Word goal);
  Flow SolveValue(Word goal);
  Flow Equate(Word goal);
  Flow Negate(Word goal);
  Word Trial(Word goal);
  Flow Generate(Word goal);
  // Deals with any status but kValue and kOpaque on behalf of the goal.
  Flow Suspend(Word goal, Forced forced);
  Flow Halt(Forced forced);
  void Announce();

  // waiting.cc
  Flow Wait(Word goal, Word variable);
  void Wake(Word wait);
  std::vector<Word> Waits();
  Flow ReportUndecided(Word goal, Word variable);
  Flow Report(Word goal, const std::string& reason);
  Term StuckAs(Word goal, std::string_view reason);
  Term NameOf(Word variable, size_t number);

  // answers.cc
  // Whether the word is not yet fit for Freeze. Then `frame` comes after the work, marked settled.
  bool Settles(Word word, Word frame);
  Flow Settle(Word word);
  Flow Canonicalise(Word frame);
  Flow Answer(Word frame);

  // tabling.cc
  Flow CallTabled();
  Flow LookUp(Word frame);
  Flow StartTable();
  Flow Consume();
  Flow Record(Word frame);
  Word WithConditions(Word variables);
  Word AssumeConditions(Word provided);

  Redex& r_;
  Heap& heap_;
  Workspace& workspace_;
  Search& search_;
  Branch& branch_;
  Store& store_;
  Watcher* watcher_;
  Word* registers_;
  Word* spare_;  // the other bank
  Predicate* predicate_ = nullptr;
  const Instruction* next_instruction_ = nullptr;
  uint32_t steps_ = 0;
  uint32_t last_step_ = 0;
  uint64_t hot_;  // the heat at which a predicate gets native code
  std::exception_ptr thrown_;
  int trials_ = 0;  // under way, one within another
  Word verdict_ = kNone;

  Outcome outcome_ = Outcome::kPaused;
  Term term_;
  Word leaf_ = kNone;
  Table* table_ = nullptr;
};

// Whether all that is left of the current proof is to normalise its answer.
bool IsAnswering(Store& store);

// Overwrites cells for the length of a walk.
class Marks {
 public:
  Marks(Store& store, Workspace& workspace) : store_(store), overwritten_(workspace.overwritten) {
    overwritten_.clear();
  }
  Marks(const Marks&) = delete;
  Marks& operator=(const Marks&) = delete;
  ~Marks() {
    for (const auto& [cell, word] : overwritten_) store_[cell] = word;
  }

  void Set(Cell cell, uint64_t number = 0) {
    overwritten_.emplace_back(cell, store_[cell]);
    store_[cell] = Seen(number);
  }

 private:
  Store& store_;
  std::vector<std::pair<Cell, Word>>& overwritten_;
};

}  // namespace lnf::logic
