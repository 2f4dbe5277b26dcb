// The searches of a statement that wait for the machine, by their processes.
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

namespace lnf::logic {

class ProofSearch;

// It does not keep them: a search removes itself when it wakes or is deleted.
class SleepingSearches {
 public:
  size_t size() const { return size_; }
  ProofSearch* In(uint32_t process) const {
    return process < by_process_.size() ? by_process_[process] : nullptr;
  }
  void Add(uint32_t process, ProofSearch& search) {
    if (process >= by_process_.size()) by_process_.resize(size_t{process} + 1);
    size_ += by_process_[process] == nullptr ? 1 : 0;
    by_process_[process] = &search;
  }
  void Remove(uint32_t process, const ProofSearch& search) {
    if (In(process) != &search) return;
    by_process_[process] = nullptr;
    --size_;
  }

  // The step of the machine before which none should look for a deadlock again.
  uint64_t next_check = 0;
  // How often in a row one has woken to find that the machine had nothing to do.
  size_t stalls = 0;

 private:
  std::vector<ProofSearch*> by_process_;
  size_t size_ = 0;
};

}  // namespace lnf::logic
