// Steps and allocation by definition.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "runtime/memory/heap.h"
#include "shell/environment/environment.h"

namespace lnf {

// A step is charged to the definition whose right side made the redex, whoever needed its value.
class Profile {
 public:
  explicit Profile(Heap& heap) : heap_(heap) {}

  // What is allocated between the two is the step's.
  void BeginStep(SymbolId head, SymbolId owner);
  void EndStep();

  std::string Table(const Environment& environment) const;

 private:
  struct Cost {
    void operator+=(const Cost& other) {
      calls += other.calls;
      steps += other.steps;
      words += other.words;
    }

    uint64_t calls = 0, steps = 0, words = 0;
  };

  Heap& heap_;
  std::vector<Cost> costs_;  // by symbol; 0 is the statement
  SymbolId charged_ = 0;
  uint64_t words_before_ = 0;
};

}  // namespace lnf
