#include "runtime/memory/root.h"

namespace lnf {

Term* RootTable::Acquire() {
  if (free_ == nullptr) return &slots_.emplace_back();
  return std::exchange(free_, std::bit_cast<Term*>(free_->bits() - 1));
}

void RootTable::Release(Term* slot) noexcept {
  *slot = Term::FromBits(std::bit_cast<uint64_t>(free_) + 1);
  free_ = slot;
}

void RootTable::Write(Term* slot, Term term) {
  // Past this length, visiting every slot is cheaper than keeping the list.
  if (written_.size() > slots_.size()) all_written_ = true;
  if (term.IsNode() && !all_written_) written_.push_back(slot);
  *slot = term;
}

}  // namespace lnf
