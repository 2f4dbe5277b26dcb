// If the heap is still full once the statement has ended, names keep it, and they are weighed.
// Otherwise the statement is reduced again under watch, where each suspended call bears the name of
// its maker, until it has filled enough to tell.
#include "shell/diagnosis/full_heap.h"

#include <algorithm>
#include <functional>
#include <vector>

#include "shell/diagnosis/heap_census.h"
#include "shell/diagnosis/places.h"
#include "shell/diagnosis/second_run.h"

namespace lnf {
namespace {

constexpr double kSeconds = 5;
constexpr size_t kMostSampled = size_t{48} << 20;
constexpr size_t kMostLines = 3;
constexpr size_t kLeastPercent = 15;

size_t SampleBytes(const Heap& heap) { return std::min(heap.limit() / 6, kMostSampled); }

HashMap<SymbolId, const Entry*> EntriesBySymbol(const Scopes& scopes) {
  HashMap<SymbolId, const Entry*> entries;
  scopes.ForEachOfProgram([&](const Entry& entry) {
    for (const SymbolId symbol : entry.symbols) entries[symbol] = &entry;
  });
  return entries;
}

// Visits the graph or the table that each of the program's definitions keeps.
void ForEachKept(TopLevel& top, absl::FunctionRef<void(const Entry&, SymbolId, Term)> visit) {
  top.environment.scopes().ForEachOfProgram([&](const Entry& entry) {
    for (const SymbolId symbol : entry.symbols) {
      const Definition* definition = top.heap.symbols()[symbol].definition.get();
      if (definition == nullptr) continue;
      if (definition->memo_table) visit(entry, symbol, *definition->memo_table);
      if (entry.arity == 0) visit(entry, symbol, *definition->equations[0].body);
    }
  });
}

std::string WhatNamesKeep(TopLevel& top) {
  const size_t sample = SampleBytes(top.heap);
  HeapCensus census(top.heap);
  std::vector<std::string> lines;
  ForEachKept(top, [&](const Entry& entry, SymbolId symbol, Term term) {
    // A blackhole leads to a stack, which only the second run can look into.
    if (lines.size() == kMostLines || census.Count(term, symbol, sample) < sample) return;
    lines.push_back(Concat("\n  ", entry.arity > 0 ? "the table of " : "",
                           NameAndPlace(top.heap.symbols(), entry), " keeps over ",
                           ByteSize(sample)));
  });
  return Join(lines, "");
}

class Accountant : public Watcher {
 public:
  explicit Accountant(TopLevel& top)
      : top_(top),
        heap_(top.heap),
        entries_(EntriesBySymbol(top.environment.scopes())),
        sample_(SampleBytes(top.heap)),
        next_look_(top.heap.BytesInUse() + sample_),
        steps_(top.heap.symbols().size()) {}

  void OnStep(Term /*head*/, Terms /*arguments*/, SymbolId owner) override {
    if (owner < steps_.size()) ++steps_[owner];
    if (!account_.empty() || std::exchange(epoch_, heap_.epoch()) == heap_.epoch()) return;
    if (heap_.BytesInUse() >= next_look_) Look();
  }

  const std::string& account() const { return account_; }

 private:
  void Look() {
    using Class = HeapCensus::Class;
    next_look_ = heap_.BytesInUse() + heap_.BytesInUse() / 2;
    // The snapshot turns the stack into a chain of calls without a maker.
    const uint64_t words_before = heap_.WordsAllocated();
    const Term whole = top_.machine.Snapshot().whole;
    const size_t stack = (heap_.WordsAllocated() - words_before) * sizeof(Term);
    HeapCensus census(heap_);
    size_t total = 0;
    ForEachKept(top_, [&](const Entry&, SymbolId symbol, Term term) {
      total += census.Count(term, symbol, 2 * sample_);
    });
    const size_t rest = census.Count(whole, 0, 2 * sample_ + stack);
    total += rest;
    // The rest was garbage.
    if (total < sample_ / 2) return;
    size_t& unowned = census.bytes()[{Class::kChain, 0}];
    const size_t frames =
        stack >= total / 8 ? std::min(unowned, std::max(stack, unowned * (stack > rest / 2))) : 0;
    unowned -= frames;

    std::map<std::string, size_t> shares;
    shares["calls that wait for a result, in " + Maker(0) +
           "; the recursion is too deep, or has no end"] = frames;
    for (const auto [key, bytes] : census.bytes()) shares[Describe(key.first, key.second)] += bytes;
    std::vector<std::pair<size_t, std::string>> order;
    for (const auto& [text, bytes] : shares) order.emplace_back(100 * bytes / total, text);
    std::ranges::sort(order, std::greater());
    for (size_t i = 0; i < std::min(order.size(), kMostLines); ++i) {
      if (i > 0 && order[i].first < kLeastPercent) break;
      account_ +=
          Concat("\n  ", std::to_string(order[i].first), "% of the heap is ", order[i].second);
    }
    top_.machine.Interrupt();
  }

  std::string Describe(HeapCensus::Class kind, SymbolId symbol) const {
    switch (kind) {
      case HeapCensus::Class::kChain:
        return Concat("a chain of suspended calls, made by ", Maker(symbol),
                      "; reduce the value as it grows, with LREDUCE! or SEQ");
      case HeapCensus::Class::kKept:
        return "kept by " + Maker(symbol);
      case HeapCensus::Class::kData:
        return "data that is still needed, made by " + Maker(0);
    }
  }

  // For what a built-in has made, it is the program's code that has taken the most steps.
  std::string Maker(SymbolId symbol) const {
    if (!entries_.contains(symbol)) {
      symbol = 0;
      for (SymbolId other = 1; other < steps_.size(); ++other) {
        if (entries_.contains(other) && steps_[other] > steps_[symbol]) symbol = other;
      }
    }
    return symbol == 0 ? "the statement" : NameAndPlace(heap_.symbols(), *entries_.at(symbol));
  }

  TopLevel& top_;
  Heap& heap_;
  const HashMap<SymbolId, const Entry*> entries_;
  const size_t sample_;
  size_t next_look_;
  std::vector<uint64_t> steps_;  // by owner
  uint64_t epoch_ = 0;
  std::string account_;
};

std::string WhatTheStatementKeeps(TopLevel& top, const Statement& statement,
                                  absl::FunctionRef<Term()> compile) {
  const SecondRun second(top, kSeconds);
  const Term graph = compile();
  Accountant accountant(top);
  Reduction reduction(top, top.options.mode, &accountant);
  SecondRun::Reduce(reduction, statement, graph).IgnoreError();
  return accountant.account();
}

}  // namespace

std::string AccountForMemory(TopLevel& top, const Statement& statement, const absl::Status& status,
                             absl::FunctionRef<Term()> compile) {
  const auto attempt = [&](auto account) {
    const auto text = top.Guarded([&]() -> absl::StatusOr<std::string> { return account(); });
    top.RecoverFrom(status);
    return text.value_or("");
  };
  if (!top.Reclaim()) {
    if (std::string text = attempt([&] { return WhatNamesKeep(top); }); !text.empty()) return text;
  }
  return attempt([&] { return WhatTheStatementKeeps(top, statement, compile); });
}

}  // namespace lnf
