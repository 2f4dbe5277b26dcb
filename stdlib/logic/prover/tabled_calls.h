// Calls of tabled predicates: finding or starting their tables, and reading those.
#pragma once

#include <span>

#include "stdlib/logic/prover/evaluator.h"
#include "stdlib/logic/prover/normaliser.h"
#include "stdlib/logic/prover/proof.h"
#include "stdlib/logic/prover/table_reader.h"
#include "stdlib/logic/prover/transfer.h"

namespace lnf::logic {

class TabledCalls : ProverPart {
 public:
  TabledCalls(Proof& proof, Transfer& transfer, Evaluator& evaluator, Normaliser& normaliser,
              TableReader& reader)
      : ProverPart(proof),
        transfer_(transfer),
        evaluator_(evaluator),
        normaliser_(normaliser),
        reader_(reader) {}

  // Proves the call in the registers, or its negation. A negated call is ground, and its table
  // keeps all answers.
  Flow Call(bool is_negated);
  // Goes on with that from a kLookUp frame.
  Flow LookUp(Word frame);
  // Proves a goal, or its negation, through a table of its own. It binds none of its variables.
  // `predicate` is as for GoalFrame.
  Flow CallApart(Word goal, const Predicate* predicate, bool is_negated);
  // Begins to prove the call of the branch's table.
  Flow Generate();

 private:
  bool ReadFlatCall();
  void FreeLastArgument();
  Word LookUpFrame(std::span<const Word> arguments, bool is_negated);
  Flow Dispatch(bool is_negated);
  Table* FindGeneral(Positions mode, bool must_be_complete, Positions& general);
  Flow ReadPart(Table& table, Positions mode, Positions general, bool is_negated);
  Table* StartGeneral(Positions mode, Positions& general);
  Table& Start(Terms row, size_t variables, Positions mode, bool is_plain);

  Transfer& transfer_;
  Evaluator& evaluator_;
  Normaliser& normaliser_;
  TableReader& reader_;
};

}  // namespace lnf::logic
