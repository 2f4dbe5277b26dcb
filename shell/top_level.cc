#include "shell/top_level.h"

#include <algorithm>
#include <charconv>
#include <utility>

#include "runtime/system/available_memory.h"
#include "runtime/text.h"
#include "shell/environment/linker.h"
#include "shell/strings.h"
#include "stdlib/core/show.h"
#include "stdlib/libraries/words.h"
#include "stdlib/sources.h"
#include "stdlib/stdlib.h"

namespace lnf {
namespace {

constexpr std::string_view kMemoryFlag = "--max-memory";
// Native code sets these addresses aside when it is first made. If that left the rest of the
// process less than this, the plain engine does all the work.
constexpr size_t kCodeAddresses = size_t{128} << 20, kLeastBesideCode = size_t{128} << 20;
// Room to put a stack away and to word a message. It is never touched, so it takes addresses only.
constexpr size_t kReserveBytes = size_t{4} << 20;

// Once the system refuses memory, the collector has no room to copy, and nothing can be freed. So
// under `ulimit` a limit is only a part of what the process may have: the allocator keeps the
// addresses of a deep stack, in large pieces, and the heap maps its own beside them.
size_t MostMemoryWithin(size_t allowance) {
  constexpr size_t kAllocatorsSlack = size_t{64} << 20;
  return std::max(allowance / 6 + 1, (allowance - std::min(allowance, kAllocatorsSlack)) / 3);
}

Heap& WithFunctors(Heap& heap) {
  InstallFunctors(heap);
  return heap;
}

}  // namespace

TopLevel::TopLevel(Options initial, CommandRunner runner)
    : run_command(runner),
      options(std::move(initial)),
      machine(heap),
      environment(WithFunctors(heap), EmbeddedSources()),
      output(options),
      machine_defaults_(machine.options()) {
  machine.host().may_read = [this](std::string_view path) { return MayRead(path); };
  machine.State<Vocabulary>().function_named = [this](std::string_view name) {
    return environment.linker().FunctionNamed(name);
  };
  machine.host().warn = [this](std::string_view message) {
    Warn(Concat(place, "warning: ", message));
  };
}

void TopLevel::BeginCall() {
  interrupted_ = false;
  has_quit = false;
  exit_status.reset();
  output.Reset();
  place.clear();
  journal.Clear();
  RenewReserve();
  if (options.max_memory == 0 && default_memory_ == 0) default_memory_ = AvailableMemory() / 2;
  if (most_memory_ == 0) {
    const size_t all = MemoryAllowance(), beside_code = MemoryAllowance(kCodeAddresses);
    has_room_for_code_ = beside_code >= std::min(all, kLeastBesideCode);
    most_memory_ = MostMemoryWithin(has_room_for_code_ ? beside_code : all);
  }
  heap.set_limit(
      std::min(options.max_memory != 0 ? options.max_memory : default_memory_, most_memory_));
  if (options.tiny_memory) heap.MakeTiny();
  if (options.collect_always) heap.set_collect_always(true);
  machine.options().fuse_after = options.fuse_after.value_or(machine_defaults_.fuse_after);
  machine.options().time_slice =
      std::max<uint64_t>(1, options.time_slice.value_or(machine_defaults_.time_slice));
  machine.host().arguments = options.arguments;
}

void TopLevel::RenewReserve() {
  if (reserve_ == nullptr) reserve_.reset(new (std::nothrow) char[kReserveBytes]);
}

bool TopLevel::IsPastTimeLimit(std::chrono::steady_clock::time_point start) const {
  const std::chrono::duration<double> elapsed = std::chrono::steady_clock::now() - start;
  return options.timeout_seconds > 0 && elapsed.count() > options.timeout_seconds;
}

absl::Status TopLevel::TimeStatus() const {
  char text[32];
  char* const end = std::to_chars(text, std::end(text), options.timeout_seconds).ptr;
  return absl::ResourceExhaustedError(
      Concat("the time limit was reached (--timeout is ", std::string_view(text, end), " s)"));
}

void TopLevel::Interrupt() {
  interrupted_ = true;
  machine.Interrupt();
}

absl::Status TopLevel::MemoryStatus(std::string_view cause) const {
  return absl::ResourceExhaustedError(
      Concat(cause, " (", kMemoryFlag, " is ", ByteSize(heap.limit()),
             heap.limit() == most_memory_ ? ", the most that ulimit leaves room for)" : ")"));
}

void TopLevel::CollectIfDue() {
  if (heap.WantsCollection()) heap.Collect();
}

bool TopLevel::IsMemoryStatus(const absl::Status& status) {
  return absl::IsResourceExhausted(status) &&
         MessageOf(status).find(kMemoryFlag) != std::string_view::npos;
}

bool TopLevel::Reclaim() {
  const absl::Status status = Guarded([this] {
    machine.EndStatement();
    heap.Collect(/*major=*/true);
    return absl::OkStatus();
  });
  return status.ok() && heap.BytesInUse() <= heap.limit() / 4;
}

void TopLevel::RecoverFrom(const absl::Status& status) {
  if (!IsMemoryStatus(status)) return;
  const absl::Cleanup renew = [this] { RenewReserve(); };
  const auto has_room_after = [this](auto let_go) {
    return Guarded([&] { return let_go(), absl::OkStatus(); }).ok() && Reclaim();
  };
  if (Reclaim()) return;
  // An infinite list that has a name would leave no room for any later statement.
  ++changes;
  if (has_room_after([this] { environment.DropCachedValues(); })) return;
  has_room_after([this] {
    if (MayNameIt()) environment.Remove(kIt);
  });
}

void TopLevel::Warn(std::string_view text) {
  ++warnings;
  output.Report(Console::Topic::kWarning, text);
}

bool TopLevel::MayNameIt() const {
  const std::optional<NameInfo> info = environment.Describe(kIt);
  return !info || info->kind == NameInfo::kValue;
}

bool TopLevel::MayRead(std::string_view path) const {
  return options.file_access || std::ranges::count(options.readable_files, path) > 0;
}

absl::Status TopLevel::CheckMayWrite(std::string_view path) const {
  if (options.file_access) return absl::OkStatus();
  return absl::PermissionDeniedError(
      Concat("cannot write \"", path, "\": file access is turned off"));
}

PrintOptions TopLevel::Printing(Depth depth) const {
  return {.functors = TraitsOfFunctors(), .depth = depth, .ascii = options.ascii};
}

}  // namespace lnf
