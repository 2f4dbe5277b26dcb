// Micro-benchmarks of reduction, abstraction and collection: bazel run //bench:machine_benchmark
#include <benchmark/benchmark.h>

#include <string>

#include "compiler/lowering/compile.h"
#include "compiler/syntax/reader.h"
#include "reducer/machine.h"
#include "runtime/memory/build.h"
#include "shell/environment/environment.h"
#include "stdlib/stdlib.h"

namespace lnf {
namespace {

// A program of definitions and one last expression, on a heap of its own.
class Loaded {
 public:
  explicit Loaded(const std::string& source) : program_(*ReadProgram("benchmark", source)) {
    InstallFunctors(heap);
    for (const Statement& statement : program_->statements()) {
      if (statement.kind != Statement::kExpression) environment_.Define(statement, 1).value();
    }
  }

  Term Compile() { return environment_.Compile(program_->statements().back()); }

  Heap heap;
  Machine machine{heap};

 private:
  Environment environment_{heap, {}};
  std::shared_ptr<const Program> program_;
};

// Items are rules fired by the plain engine.
void Reduction(benchmark::State& state, const char* source) {
  Loaded loaded(source);
  loaded.machine.options().fused = false;
  int64_t reductions = 0;
  for (auto _ : state) {
    loaded.machine.BeginStatement({});
    if (!loaded.machine.Reduce(loaded.Compile()).IsSmall()) state.SkipWithError("no number");
    reductions += static_cast<int64_t>(loaded.machine.statistics().reductions);
    loaded.machine.EndStatement();
  }
  state.SetItemsProcessed(reductions);
}
BENCHMARK_CAPTURE(Reduction, arithmetic,
                  "f ?n = if (< ?n 2) 1 (+ (f (- ?n 1)) (f (- ?n 2)))\nf 22");
BENCHMARK_CAPTURE(Reduction, combinators, "two = s b i\ntwo two two two i 0");
BENCHMARK_CAPTURE(Reduction, patterns,
                  "count [] = 0\ncount [?•?xs] = add1 (count ?xs)\ncount (map box [1,..,50000])");

// A λ of n variables whose body uses them in reverse order.
void Abstraction(benchmark::State& state) {
  std::string variables, body;
  for (int64_t i = 0; i < state.range(0); ++i) {
    variables += " ?x" + std::to_string(i);
    body += " ?x" + std::to_string(state.range(0) - 1 - i);
  }
  Loaded loaded("(λ (" + variables + ") (f" + body + "))");
  for (auto _ : state) {
    benchmark::DoNotOptimize(loaded.Compile());
    if (loaded.heap.WantsCollection()) loaded.heap.Collect();
  }
  state.SetComplexityN(state.range(0));
}
BENCHMARK(Abstraction)->Range(8, 512)->Complexity();

// Items are pairs allocated, of which one in range(0) survives.
void MinorCollection(benchmark::State& state) {
  Heap heap;
  int64_t pairs = 0;
  for (auto _ : state) {
    Term kept = kNil;
    while (!heap.WantsCollection()) {
      for (int64_t i = 1; i < state.range(0); ++i) benchmark::DoNotOptimize(Pair(heap, kNil, kNil));
      kept = Pair(heap, kNil, kept);
      pairs += state.range(0);
    }
    const Root root = heap.Keep(kept);
    heap.Collect();
  }
  state.SetItemsProcessed(pairs);
}
BENCHMARK(MinorCollection)->Arg(1)->Arg(10)->Arg(100);

// Items are live pairs.
void MajorCollection(benchmark::State& state) {
  Heap heap;
  Term list = kNil;
  for (int64_t i = 0; i < state.range(0); ++i) list = Pair(heap, Term::Small(i), list);
  const Root root = heap.Keep(list);
  for (auto _ : state) heap.Collect(/*major=*/true);
  state.SetItemsProcessed(state.iterations() * state.range(0));
}
BENCHMARK(MajorCollection)->Range(1 << 12, 1 << 21);

}  // namespace
}  // namespace lnf
