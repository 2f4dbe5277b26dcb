// What a branch tells of a goal that it cannot prove, and what it shows a watcher.
#pragma once

#include <string>
#include <string_view>

#include "stdlib/logic/prover/proof.h"
#include "stdlib/logic/prover/transfer.h"
#include "stdlib/logic/prover/wait_list.h"

namespace lnf::logic {

class Reporter : ProverPart {
 public:
  Reporter(Proof& proof, WaitList& waits, Transfer& transfer)
      : ProverPart(proof), waits_(waits), transfer_(transfer) {}

  Flow ReportUndecided(Word goal, Word variable);
  Flow Report(Word goal, const std::string& reason);
  Term StuckAs(Word goal, std::string_view reason);
  Flow Halt(Forced forced);
  // Deals with any status but kValue and kOpaque on behalf of the goal.
  Flow Suspend(Word goal, Forced forced);
  // Fails with the problem of a table that it has read.
  Flow Inherit(Term problem);
  Flow ReportUndefined(Literal literal);
  void Announce();

 private:
  bool has_problem() const;
  void Note(Term stuck);
  Term NameOf(Word variable, size_t number);

  WaitList& waits_;
  Transfer& transfer_;
};

}  // namespace lnf::logic
