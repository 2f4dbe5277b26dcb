// Writes the code of a group of predicates. See compile.h.
#pragma once

#include <cstdint>
#include <map>
#include <span>
#include <tuple>
#include <utility>
#include <vector>

#include "stdlib/logic/native/compile.h"
#include "stdlib/logic/native/word_emitter.h"

namespace lnf::logic {

class RuleEmitter : WordEmitter {
 public:
  using Entries = std::vector<std::pair<const Instruction*, Label>>;

  RuleEmitter(native::Assembler& assembler, const Branch& branch, const ProverServices& prover)
      : WordEmitter(assembler, branch), prover_(prover) {}

  // Every call in the group is linked, if it can be. Returns where the code can be entered.
  Entries Emit(std::span<Predicate* const> group);

 private:
  // Where a guard goes: the clause cannot hold, it may, or only the prover can tell.
  struct Verdicts {
    Label fails, passes, unsure;
  };

  // instructions.cc. At `hard`, an instruction can be done again from its start.
  void Instruct(const Rule& rule, const Instruction& i);
  Label Assisted(const Instruction& i, Label done);
  void Match(const Instruction& i, Label hard);
  void MatchHeader(const Instruction& i, Label differs, Label hard);
  void Fill(const Instruction& i, Label hard = {});
  void Unify(Operand other, Label hard);
  void UnifyWithImmediate(Word immediate, Label hard);
  void UnifyFields(Label done, Label hard);
  void BindVariables(Label done, Label hard);
  void LoadSmall(MachineRegister to, Operand operand, Label hard);
  void Operate(const Instruction& i, Label hard);
  void Test(const Instruction& i, Label fails, Label hard);
  void Apply(const Rule& rule, const Instruction& i, Label hard);
  void Pick(const Instruction& i, Label hard);
  void Branch(const Instruction& i);
  void Solve(const Instruction& i);
  void Call(const Rule& rule, const Instruction& i);
  void MoveArguments(const Rule& rule, std::span<const Operand> operands);

  // selection.cc
  Label Select(const Predicate& predicate, size_t column, uint32_t set);
  void Discriminate(const Predicate& predicate, size_t column, uint32_t set);
  void Sift(const Predicate& predicate, uint32_t set);
  void PushChoice(const Predicate& predicate, uint32_t rest, Label full);
  void Enter(const Predicate& predicate, uint32_t clause);

  // guards.cc. They bind nothing.
  void Guard(const Rule& rule, Label fails, Label unsure);
  void LookAhead(const Rule& rule, const std::vector<bool>& known, Verdicts verdicts);
  void Glance(const Instruction& i, std::vector<bool>& known, Verdicts verdicts);
  void GlanceAtImmediate(Word immediate, Verdicts verdicts);

  // rule_emitter.cc
  Label Leave(Flow flow, const void* subject = nullptr, uint32_t clauses = 0);
  void OpenFrame(Shape shape, Label otherwise);
  void Proceed();
  void Backtrack();
  void Retry(const Predicate& predicate, const Cases& sets);

  const ProverServices& prover_;
  Label exit_, proceed_, fail_;
  std::map<const Rule*, Label> starts_;
  std::map<const Instruction*, Label> skipped_to_;
  std::map<const Predicate*, Cases> retries_;  // of each member with few clauses, by set
  std::map<std::tuple<const Predicate*, size_t, uint32_t>, Label> selections_;
  Cases returns_;  // by disguised instruction
};

}  // namespace lnf::logic
