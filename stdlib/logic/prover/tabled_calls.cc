// The first call of a pattern starts its table, and every call of it, that one too, reads the
// table. A call of a Datalog predicate reads the table of a more general call instead, if there is
// one.
#include "stdlib/logic/prover/tabled_calls.h"

#include <algorithm>
#include <bit>
#include <cassert>
#include <vector>

#include "runtime/memory/build.h"
#include "stdlib/logic/rules/join_order.h"
#include "stdlib/logic/rules/relation.h"

namespace lnf::logic {
namespace {

// The predicates that may have incomplete tables. Those end with the statement, so that no later
// one pays for what this one did not need. A search that outlives it keeps its own.
class UnfinishedPredicates {
 public:
  ~UnfinishedPredicates() {
    for (const Root& root : predicates_) As<Predicate>(*root)->DropIncompleteTables();
  }
  void Add(Heap& heap, const Predicate& predicate) {
    predicates_.push_back(heap.Keep(predicate.term()));
  }

 private:
  std::vector<Root> predicates_;
};

// The plain call that has only the arguments in `mode`.
void Generalise(Terms call, Positions mode, std::vector<Term>& general) {
  general.assign(call.begin(), call.end());
  for (size_t i = 0, variables = 0; i < call.size(); ++i) {
    if ((mode >> i & 1) == 0) general[i] = Term::Numbered(variables++);
  }
}

}  // namespace

// Puts the call in Workspace::call and its variables in Workspace::variables, unless an argument
// has to be reduced or walked.
bool TabledCalls::ReadFlatCall() {
  std::vector<Term>& call = workspace_.call;
  std::vector<Word>& variables = workspace_.variables;
  call.clear();
  variables.clear();
  for (Word argument : Arguments()) {
    argument = store_.Dereference(argument);
    if (IsNodeOrLeaf(argument)) argument = evaluator_.Ready(argument);
    if (store_.IsVariable(argument)) {
      const auto found = std::ranges::find(variables, argument);
      call.push_back(Term::Numbered(found - variables.begin()));
      if (found == variables.end()) variables.push_back(argument);
    } else if (!call.emplace_back(normaliser_.CanonicalAtOnce(argument))) {
      return false;
    }
  }
  return true;
}

// The best row is chosen among all, and only then compared with what the caller has.
void TabledCalls::FreeLastArgument() {
  Word& last = proof_.registers[proof_.predicate->arity() - 1];
  const Word sides[] = {store_.MakeVariable(), last};
  last = sides[0];
  Push(kSolve, {store_.MakeCall(WordOf(known::kEqual), sides)});
}

Flow TabledCalls::Call(bool is_negated) {
  bool is_flat = ReadFlatCall();
  if (proof_.predicate->order() != 0) {
    assert(!is_negated);
    const std::vector<Term>& call = workspace_.call;
    if (!is_flat || !call.back().IsNumbered() || std::ranges::count(call, call.back()) != 1) {
      FreeLastArgument();
      is_flat = ReadFlatCall();
    }
  }
  return is_flat ? Dispatch(is_negated) : LookUp(LookUpFrame(Arguments(), is_negated));
}

Word TabledCalls::LookUpFrame(std::span<const Word> arguments, bool is_negated) {
  const Word call = store_.Make(proof_.predicate->symbol(), {}, arguments);
  return store_.Make(kLookUp, {store_.next, WordOf(kFalse), call, Disguise(proof_.predicate),
                               WordOf(Boolean(is_negated))});
}

Flow TabledCalls::LookUp(Word frame) {
  const Word call = store_.Fields(frame)[3];
  if (normaliser_.Settles(call, frame)) return kProceed;
  proof_.predicate = Reveal<Predicate>(store_.Fields(frame)[4]);
  transfer_.Freeze({store_.Fields(call) + 1, proof_.predicate->arity()});
  workspace_.call = workspace_.terms;
  for (Term& argument : workspace_.call) {
    if (argument.IsConstruction(workspace_.open, 1))
      argument = Term::Numbered(argument.hd().small());
  }
  return Dispatch(store_.Fields(frame)[5] == WordOf(kTrue));
}

Flow TabledCalls::Dispatch(bool is_negated) {
  const Terms call = workspace_.call;
  Positions mode = 0;
  bool is_plain = call.size() <= kMostPositions;
  for (size_t i = 0, variables = 0; i < std::min(call.size(), kMostPositions); ++i) {
    if (!workspace_.IsOpen(call[i])) {
      mode |= Positions{1} << i;
    } else {
      is_plain &= call[i] == Term::Numbered(variables++);
    }
  }
  Table* table = proof_.predicate->tables().Find(call);
  if (Positions general = 0; table == nullptr && is_plain) {
    Table* whole = FindGeneral(mode, proof_.trials != 0, general);
    if (whole == nullptr && proof_.trials == 0) whole = StartGeneral(mode, general);
    if (whole != nullptr && (!is_negated || whole->is_complete())) {
      return ReadPart(*whole, mode, general, is_negated);
    }
    // Only in a cycle does a negation need a table of its own, for the literal that it delays.
    if (whole != nullptr && !reader_.IsPastWaiting(*whole)) {
      std::vector<Word> arguments;
      for (const Term argument : call) arguments.push_back(store_.Import(argument));
      store_.next = LookUpFrame(arguments, true);
      return reader_.Await(*whole);
    }
  }
  if (proof_.trials != 0 && (table == nullptr || !table->is_complete())) {
    return Leave(Outcome::kPaused);
  }
  if (table == nullptr) table = &Start(call, workspace_.variables.size(), mode, is_plain);
  return is_negated ? reader_.Refute(*table) : reader_.Read(*table, workspace_.variables);
}

Table* TabledCalls::FindGeneral(Positions mode, bool must_be_complete, Positions& general) {
  CallIndex& tables = proof_.predicate->tables();
  // Else its table could be stuck on an answer that this call does not ask for.
  must_be_complete |= proof_.predicate->relation().kind != Relation::kPure;
  std::vector<Term>& call = workspace_.terms;
  for (const Positions each : tables.modes()) {
    if (each == mode || (each & ~mode) != 0) continue;
    Generalise(workspace_.call, each, call);
    Table* const table = tables.Find(call);
    if (table == nullptr || table->problem() || (must_be_complete && !table->is_complete()))
      continue;
    general = each;
    return table;
  }
  return nullptr;
}

// Reads the rows that agree with the arguments which only this call has bound.
Flow TabledCalls::ReadPart(Table& table, Positions mode, Positions general, bool is_negated) {
  std::vector<Term>& key = workspace_.terms;
  std::vector<Word>& targets = workspace_.work;
  key.clear();
  targets.clear();
  Positions columns = 0;
  for (size_t i = 0; i < workspace_.call.size(); ++i) {
    const Term argument = workspace_.call[i];
    if ((mode >> i & 1) == 0) {
      targets.push_back(workspace_.variables[argument.payload()]);
    } else if ((general >> i & 1) == 0) {
      columns |= Positions{1} << targets.size();
      key.push_back(argument);
      targets.push_back(kNone);
    }
  }
  if (key.size() == targets.size()) {
    const uint32_t row = table.Find(key);
    const Truth truth = row == kNoRow ? Truth::kFalse : table.truth(row);
    if (truth == Truth::kTrue) return Succeed(!is_negated);
    if (truth == Truth::kUndefined) return reader_.Assume({&table, row});
    if (table.is_complete()) return Succeed(is_negated);
  }
  return reader_.Read(table, targets, columns, key);
}

// A call whose own clauses would begin with a more general one needs no table but that one's.
Table* TabledCalls::StartGeneral(Positions mode, Positions& general) {
  Predicate& predicate = *proof_.predicate;
  RelationOf(heap_, workspace_, predicate);
  general = OrderedFor(heap_, workspace_, predicate, mode).needed;
  FindRegisters();
  if (general == mode) return nullptr;
  std::vector<Term> call;
  Generalise(workspace_.call, general, call);
  if (predicate.tables().Find(call) != nullptr) return nullptr;
  return &Start(call, call.size() - std::popcount(general), general, true);
}

Table& TabledCalls::Start(Terms row, size_t variables, Positions mode, bool is_plain) {
  Predicate& predicate = *proof_.predicate;
  const Relation relation = RelationOf(heap_, workspace_, predicate);
  const Predicate& generator = *OrderedFor(heap_, workspace_, predicate, mode).predicate;
  FindRegisters();

  const Term call =
      row.empty() ? Term::Symbol(predicate.symbol()) : Construct(heap_, predicate.symbol(), row);
  Table& table = *heap_.Make<Table>(generator.term(), call, variables, predicate.order());
  Pool().Start(table);
  if (!predicate.may_have_incomplete_tables()) {
    proof_.redex.machine().StatementState<UnfinishedPredicates>().Add(heap_, predicate);
  }
  predicate.AddTable(row, table);
  if (is_plain && relation.kind != Relation::kOther && (relation.inputs & ~mode) == 0) {
    predicate.tables().AddMode(mode);
  }
  return table;
}

Flow TabledCalls::CallApart(Word goal, const Predicate* predicate, bool is_negated) {
  if (proof_.trials != 0) return Leave(Outcome::kPaused);
  Table& table = *heap_.Make<Table>(Term(), Term(), 0, 0);
  const Word row = store_.Make(known::kTuple, {WordOf(kNil)});
  const Word record = store_.Make(kRecord, {kNone, WordOf(kFalse), row});
  Pool().Start(table, store_, GoalFrame(record, goal, predicate));
  return is_negated ? reader_.Refute(table) : reader_.Read(table, {});
}

Flow TabledCalls::Generate() {
  const Table& table = *proof_.branch.owner;
  proof_.predicate = static_cast<Predicate*>(Foreign::Of(table.generator()));
  workspace_.variables.clear();
  Word* argument = proof_.registers;
  for (const Term frozen : lnf::Arguments(table.call())) *argument++ = transfer_.Thaw(frozen);
  if (workspace_.variables.empty()) workspace_.variables.push_back(WordOf(kNil));
  Push(kRecord, {WordOf(kFalse), store_.Make(known::kTuple, {}, workspace_.variables)});
  return kSelect;
}

}  // namespace lnf::logic
