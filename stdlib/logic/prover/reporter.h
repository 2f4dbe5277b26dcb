// What a branch tells of a goal that it cannot prove, and what it shows a watcher.
#pragma once

#include <string>
#include <string_view>

#include "stdlib/logic/prover/proof.h"
#include "stdlib/logic/prover/transfer.h"

namespace lnf::logic {

class Reporter : ProverPart {
 public:
  Reporter(Proof& proof, Transfer& transfer) : ProverPart(proof), transfer_(transfer) {}

  Flow ReportUndecided(Word goal, Word variable);
  Flow Report(Word goal, const std::string& reason);
  Term StuckAs(Word goal, std::string_view reason);
  Flow Halt(Forced forced);
  void Announce();

 private:
  Term NameOf(Word variable, size_t number);

  Transfer& transfer_;
};

}  // namespace lnf::logic
