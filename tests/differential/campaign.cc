#include "tests/differential/campaign.h"

#include <sys/mman.h>
#include <sys/time.h>
#include <sys/wait.h>
#include <unistd.h>

#include <csignal>
#include <cstdlib>
#include <cstring>
#include <ctime>
#include <functional>
#include <iostream>
#include <memory>
#include <new>

#include "absl/strings/str_cat.h"
#include "tests/differential/two_engines.h"

namespace lnf {
namespace {

// Sessions are made afresh at each multiple of this, so a run that starts there goes the same way.
constexpr uint64_t kBatch = 500;
constexpr int kHangSeconds = 30;  // of the processor, for one trial
constexpr int kMostShrinkings = 1500;
constexpr size_t kMostAnswerBytes = 4000;

// What a child leaves for its parent.
struct Progress {
  uint64_t seed = 0;
  std::array<Tally, kGenres.size()> tallies{};
  std::array<char, kMostAnswerBytes + 1> answers{};
};

using SharedProgress = std::unique_ptr<Progress, void (*)(Progress*)>;

SharedProgress MakeSharedProgress() {
  void* memory =
      mmap(nullptr, sizeof(Progress), PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
  if (memory == MAP_FAILED) throw std::bad_alloc();
  return {new (memory) Progress, [](Progress* progress) { munmap(progress, sizeof(Progress)); }};
}

// Gives the child's wait status, which is zero if `work` returned true.
int InChild(const std::function<bool()>& work) {
  std::cout.flush();
  const pid_t child = fork();
  if (child == 0) {
    const bool passed = work();
    std::cout.flush();
    _exit(passed ? 0 : 2);
  }
  int status = -1;
  if (child > 0) waitpid(child, &status, 0);
  return status;
}

std::string Describe(int status) {
  if (!WIFSIGNALED(status)) return WEXITSTATUS(status) == 2 ? "the engines differ" : "it aborts";
  return WTERMSIG(status) == SIGPROF
             ? "it hangs"
             : absl::StrCat("it crashes with SIG", sigabbrev_np(WTERMSIG(status)));
}

Verdict Judge(TwoEngines& engines, const Trial& trial, Progress& progress) {
  const itimerval limit = {.it_interval = {}, .it_value = {.tv_sec = kHangSeconds, .tv_usec = 0}};
  setitimer(ITIMER_PROF, &limit, nullptr);
  progress.answers[0] = 0;
  Verdict verdict = engines.Compare(trial);
  progress.answers[verdict.answers.copy(progress.answers.data(), kMostAnswerBytes)] = 0;
  return verdict;
}

void Count(const Verdict& verdict, Tally& tally) {
  ++tally.trials;
  tally.values += verdict.result == Verdict::Result::kValue;
  tally.symbolic += verdict.result == Verdict::Result::kSymbolic;
  tally.stuck += verdict.result == Verdict::Result::kStuck;
  tally.endless += verdict.result == Verdict::Result::kEndless;
  tally.native += verdict.native;
  tally.resumed += verdict.resumed;
  tally.excused_branches += verdict.excuse == Verdict::Excuse::kBranch;
  tally.excused_cycles += verdict.excuse == Verdict::Excuse::kCycle;
}

double ProcessorSeconds() {
  timespec now{};
  clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
  return static_cast<double>(now.tv_sec) + static_cast<double>(now.tv_nsec) * 1e-9;
}

// Stops at the first failure.
bool RunBatch(const Campaign& campaign, uint64_t end, Progress& progress) {
  TwoEngines engines;
  for (; progress.seed < end; ++progress.seed) {
    const double start = ProcessorSeconds();
    Dice dice(progress.seed);
    const Trial trial = RandomTrial(dice);
    if (!campaign.genre.empty() && campaign.genre != kGenres[trial.genre]) continue;
    const Verdict verdict = Judge(engines, trial, progress);
    if (verdict.failed) return false;
    Count(verdict, progress.tallies[trial.genre]);
    progress.tallies[trial.genre].seconds += ProcessorSeconds() - start;
    if (campaign.show_excused && verdict.excuse != Verdict::Excuse::kNone) {
      std::cout << "seed " << progress.seed << " is excused\n"
                << trial.Command() << verdict.answers;
    }
  }
  return true;
}

int RunAlone(const Trial& trial, Progress& progress, bool silently) {
  return InChild([&] {
    if (silently) close(STDERR_FILENO);
    TwoEngines engines;
    return !Judge(engines, trial, progress).failed;
  });
}

// Leaves out or zeroes ever shorter stretches of the rolls, as long as the trial fails in the same
// way.
Trial Shrink(std::vector<uint8_t> rolls, const std::function<bool(const Trial&)>& fails) {
  Dice original(rolls);
  Trial best = RandomTrial(original);
  int tries = 0;
  const auto improves = [&](const std::vector<uint8_t>& candidate) {
    Dice dice(candidate);
    Trial trial = RandomTrial(dice);
    const std::vector<uint8_t>& used = dice.rolls();
    const bool simpler =
        used.size() < rolls.size() || (used.size() == rolls.size() && used < rolls);
    if (!simpler || ++tries > kMostShrinkings || !fails(trial)) return false;
    best = std::move(trial);
    rolls = used;
    return true;
  };
  for (bool improved = true; improved && tries < kMostShrinkings;) {
    improved = false;
    for (const size_t length : {256, 64, 16, 6, 3, 2, 1}) {
      for (size_t at = 0; at + length <= rolls.size(); at += 1 + length / 4) {
        std::vector<uint8_t> zeroed = rolls, shorter = rolls;
        std::fill_n(zeroed.begin() + at, length, 0);
        shorter.erase(shorter.begin() + at, shorter.begin() + at + length);
        improved |= improves(shorter) || improves(zeroed);
      }
    }
  }
  return best;
}

std::string Report(int status, uint64_t batch_start, Progress& progress) {
  Dice dice(progress.seed);
  Trial trial = RandomTrial(dice);
  const std::string heading = absl::StrCat(
      "seed ", progress.seed, " (", std::string(kGenres[trial.genre]), "): ", Describe(status));
  const std::string answers = progress.answers.data();
  if (WIFSIGNALED(status) && WTERMSIG(status) == SIGPROF) return heading + "\n" + trial.Command();
  const auto fails = [&](const Trial& candidate) {
    return RunAlone(candidate, progress, true) == status;
  };
  if (!fails(trial)) {
    return absl::StrCat(heading, ", but only after the seeds from ", batch_start, " on\n",
                        trial.Command(), answers);
  }
  trial = Shrink(dice.rolls(), fails);
  RunAlone(trial, progress, true);
  return heading + "; made smaller, it is\n" + trial.Command() + progress.answers.data();
}

}  // namespace

Tally& Tally::operator+=(const Tally& other) {
  for (const auto count :
       {&Tally::trials, &Tally::values, &Tally::symbolic, &Tally::stuck, &Tally::endless,
        &Tally::native, &Tally::resumed, &Tally::excused_branches, &Tally::excused_cycles}) {
    this->*count += other.*count;
  }
  seconds += other.seconds;
  return *this;
}

Campaign::Findings Campaign::Run() const {
  Findings findings;
  const SharedProgress progress = MakeSharedProgress();
  const uint64_t end = first_seed + seeds;
  for (progress->seed = first_seed;
       progress->seed < end && findings.failed_seeds.size() < most_failures;) {
    const uint64_t start = progress->seed, stop = std::min(end, (start / kBatch + 1) * kBatch);
    const int status = InChild([&] { return RunBatch(*this, stop, *progress); });
    if (status == 0) continue;
    std::cout << Report(status, start, *progress) << '\n' << std::flush;
    findings.failed_seeds.push_back(progress->seed++);
  }
  findings.tallies = progress->tallies;
  return findings;
}

}  // namespace lnf
