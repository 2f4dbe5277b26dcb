// Reads the answers of tables, and waits for those that are incomplete.
//
// A row that may yet be withdrawn, and the lack of a row, are provisional. Only a table that
// depends on this one in turn may go by them; any other reader waits until the table is complete.
#pragma once

#include <span>

#include "stdlib/logic/prover/proof.h"
#include "stdlib/logic/prover/reporter.h"
#include "stdlib/logic/prover/transfer.h"
#include "stdlib/logic/prover/unifier.h"
#include "stdlib/logic/prover/wait_list.h"

namespace lnf::logic {

class TableReader : ProverPart {
 public:
  TableReader(Proof& proof, WaitList& waits, Unifier& unifier, Transfer& transfer,
              Reporter& reporter)
      : ProverPart(proof),
        waits_(waits),
        unifier_(unifier),
        transfer_(transfer),
        reporter_(reporter) {}

  // Binds the targets, which are distinct unbound variables or kNone, to each row in turn. With
  // `columns`, it takes only the rows that have the key there.
  Flow Read(Table& table, std::span<const Word> targets, Positions columns = 0, Terms key = {});
  // Goes on to the next row. The store is at the moment of its newest choice point, a kConsume.
  Flow ReadNext();

  // Succeeds if a table without variables has no answer.
  Flow Refute(Table& table);
  Flow Refute(Word frame);

  // Whether the table is complete, or depends on the branch's own table in turn.
  bool IsPastWaiting(const Table& table) const {
    return table.is_complete() || DependsOnOwner(table);
  }
  // Succeeds once that is so.
  Flow Await(Table& table);
  Flow Await(Word frame);

  // Goes on, on condition of a literal that is not known to hold.
  Flow Assume(Literal literal);

 private:
  Word Attach(Table& table);
  bool DependsOnOwner(const Table& table) const;
  Flow Starve(Table& table, Word frame, uint32_t cursor, uint32_t* sleepers);
  Word AssumeConditions(Word provided);

  WaitList& waits_;
  Unifier& unifier_;
  Transfer& transfer_;
  Reporter& reporter_;
};

}  // namespace lnf::logic
