// All the state of a session, which its parts share.
#pragma once

#include <atomic>
#include <chrono>
#include <cstdint>
#include <map>
#include <memory>
#include <new>
#include <optional>
#include <set>
#include <string>
#include <string_view>
#include <vector>

#include "absl/cleanup/cleanup.h"
#include "compiler/printer/print.h"
#include "reducer/machine.h"
#include "runtime/memory/heap.h"
#include "runtime/system/stop_check.h"
#include "shell/environment/environment.h"
#include "shell/figures.h"
#include "shell/journal.h"
#include "shell/options.h"
#include "shell/output.h"
#include "shell/status_macros.h"

namespace lnf {

// The name of the last result at the prompt.
inline constexpr std::string_view kIt = "IT";

struct Origin;

class TopLevel : public std::enable_shared_from_this<TopLevel> {
 public:
  // Commands run statements, and so lie in a layer above this one.
  using CommandRunner = absl::Status (*)(TopLevel& top, std::string_view name,
                                         std::string_view argument, const Origin& origin);

  TopLevel(Options initial, CommandRunner runner);

  // Calls `work`, which returns a status of some kind, and turns a lack of memory into one.
  template <typename Work>
  auto Guarded(Work work) -> decltype(work()) {
    try {
      return work();
    } catch (const OutOfMemory& failure) {
      ReleaseReserve();
      return MemoryStatus(failure.what());
    } catch (const std::bad_alloc&) {
      ReleaseReserve();
      return MemoryStatus("the system has no more memory");
    }
  }

  // The same for a public call that may reduce or define, of which there is one at a time.
  template <typename Work>
  auto Exclusive(Work work) -> decltype(work()) {
    if (busy_) return absl::InvalidArgumentError("a functor or a console called its own session");
    busy_ = true;
    const absl::Cleanup done = [this] { busy_ = false; };
    return Guarded([&] {
      BeginCall();
      return work();
    });
  }
  bool busy() const { return busy_; }

  // Calls `work` with a check that ends its waits at an interrupt or at the time limit.
  template <typename Work>
  auto Waiting(Work work) -> decltype(work(StopCheck())) {
    const auto start = std::chrono::steady_clock::now();
    auto result = work([this, start] { return interrupted() || IsPastTimeLimit(start); });
    if (result.ok() || interrupted() || !IsPastTimeLimit(start)) return result;
    return TimeStatus();
  }

  void Interrupt();
  bool interrupted() const { return interrupted_.load(); }

  absl::Status TimeStatus() const;
  absl::Status MemoryStatus(std::string_view cause) const;
  static bool IsMemoryStatus(const absl::Status& status);
  // Gives back the memory that is set aside for ending a statement when the system has no more.
  void ReleaseReserve() { reserve_.reset(); }
  // Lets the collector run between statements. Terms that are not in Roots become invalid.
  void CollectIfDue();
  // Collects all garbage, and says whether most of the memory is then free.
  bool Reclaim();
  // If the status is one of MemoryStatus(), frees what can be freed.
  void RecoverFrom(const absl::Status& status);

  // Whether the options ask for native code, and `ulimit` leaves room for it.
  bool MayFuse() const { return options.fused && has_room_for_code_; }

  // `text` starts with its place.
  void Warn(std::string_view text);

  // False if the user has defined `it`.
  bool MayNameIt() const;

  bool MayRead(std::string_view path) const;
  absl::Status CheckMayWrite(std::string_view path) const;

  PrintOptions Printing(Depth depth = Depth::kAsIs) const;

  const CommandRunner run_command;
  Options options;
  // Declared before the heap, whose symbols point into them.
  std::vector<std::shared_ptr<Functor>> added_functors;
  Heap heap;
  Machine machine;
  Environment environment;
  Output output;
  Journal journal;

  // Counts changes of definitions, after which unreduced terms from before must not be reduced.
  uint64_t changes = 0;
  uint64_t warnings = 0;
  double seconds_reduced = 0;
  uint64_t last_origin = 0;
  uint32_t prompt_line = 1;
  // The files that are being run, outermost first.
  struct RunningFile {
    std::string path;
    uint32_t number;
  };
  std::vector<RunningFile> running_files;
  size_t running_scripts = 0;
  // From 1, by real path.
  std::map<std::string, uint32_t> file_numbers;
  // The files that were asked for directly, the latest last; and all that were read.
  std::vector<std::string> loaded_files, read_files;
  // "file:line: " of the running statement; empty at the prompt.
  std::string place;
  // For a watcher that asks, by making them: what is being printed, and the part of it that is
  // being reduced.
  Root whole, focus;
  std::optional<Figures> figures;  // of the running statement
  std::optional<Figures> last_figures;
  std::set<std::pair<SymbolId, bool>> hinted;
  // Of the running statement, and so of a command's argument.
  Notation notation{};
  // By the name of a source: the Options::syntax that it was run under, for when it is reloaded.
  std::map<std::string, Notation> chosen_notations;
  bool collecting = true;
  bool has_quit = false;
  // What the program asked to end with. Whoever sets it sets `has_quit` too.
  std::optional<int> exit_status;

 private:
  void BeginCall();
  void RenewReserve();
  bool IsPastTimeLimit(std::chrono::steady_clock::time_point start) const;

  const MachineOptions machine_defaults_;
  size_t default_memory_ = 0, most_memory_ = 0;
  std::unique_ptr<char[]> reserve_;
  bool has_room_for_code_ = true;
  bool busy_ = false;
  std::atomic<bool> interrupted_ = false;
};

}  // namespace lnf
