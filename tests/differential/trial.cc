#include "tests/differential/trial.h"

#include <algorithm>

#include "absl/strings/str_cat.h"
#include "tests/differential/lambda_program.h"
#include "tests/differential/typed_program.h"

namespace lnf {
namespace {

using Memory = Trial::Memory;

constexpr uint64_t kPlainSteps = 20000, kPlainStepsPerLevel = 250;

// Places in kGenres. The large λ-terms take long to compile, and so come half as often.
constexpr auto kShares = std::to_array<size_t>({0, 0, 1, 1, 2, 2, 3, 3, 4, 4, 5, 5, 6, 7, 8, 8});

// Few recursions are deep enough to fill a stack segment of the usual size, since those are slow.
size_t RandomDepth(Dice& dice, Memory memory) {
  if (memory == Memory::kCollectAlways) return 1 + dice.Roll(30);
  if (memory == Memory::kUsual && dice.OneIn(12))
    return 20000 + 200 * dice.Roll(256) + dice.Roll(200);
  return 1 + dice.Roll(256) + dice.Roll(256);
}

}  // namespace

Trial RandomTrial(Dice& dice) {
  Trial trial{.genre = dice.Pick(kShares), .program = {}, .plain_steps = kPlainSteps};
  trial.memory = dice.OneIn(8)   ? Memory::kCollectAlways
                 : dice.OneIn(2) ? Memory::kTiny
                                 : Memory::kUsual;
  // Late fusing compiles with what the exits have seen; early fusing compiles every path.
  trial.fuse_after = dice.OneIn(4) ? dice.Roll(4) : 0;
  trial.early_stop = dice.OneIn(3) ? 1 + dice.Roll(100) : 0;
  const std::string_view genre = kGenres[trial.genre];
  if (genre == "deep") {
    const size_t depth = RandomDepth(dice, trial.memory);
    // With a high threshold, native and plain frames take turns on the stack.
    if (depth > 100 && dice.OneIn(2))
      trial.fuse_after = dice.OneIn(2) ? 200 : dice.Roll(std::min<size_t>(depth / 2, 200));
    trial.early_stop *= 1 + depth / 50;
    trial.plain_steps += kPlainStepsPerLevel * depth;
    trial.program = DeepProgram(dice, depth);
  } else if (genre == "untyped") {
    trial.program = UntypedProgram(dice);
  } else if (genre == "higher-order") {
    trial.program = HigherOrderProgram(dice);
  } else {
    trial.program = TypedProgram(dice, static_cast<Topic>(trial.genre));
  }
  return trial;
}

std::string Trial::Command() const {
  const std::string_view flag = memory == Memory::kTiny            ? " --tiny-memory"
                                : memory == Memory::kCollectAlways ? " --collect-always"
                                                                   : "";
  const std::string note =
      early_stop == 0 ? ""
                      : absl::StrCat(";; Asked once before, with --max-steps ", early_stop, "\n");
  return absl::StrCat("lnf --max-steps ", 10 * plain_steps, " --fuse-after ", fuse_after,
                      std::string(flag), " <<'END'\n", program, note, std::string(kQuestion),
                      "\nEND\n");
}

}  // namespace lnf
