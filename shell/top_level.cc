#include "shell/top_level.h"

#include <algorithm>
#include <utility>

#include "runtime/system/system.h"
#include "runtime/text.h"
#include "shell/strings.h"
#include "stdlib/core/show.h"
#include "stdlib/sources.h"
#include "stdlib/stdlib.h"

namespace lnf {
namespace {

constexpr std::string_view kMemoryFlag = "--max-memory";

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
  machine.host().warn = [this](std::string_view message) {
    output.Report(Console::Topic::kWarning, Concat(place, "warning: ", message));
  };
}

void TopLevel::BeginCall() {
  interrupted_ = false;
  has_quit = false;
  exit_status.reset();
  output.Reset();
  place.clear();
  if (options.max_memory == 0 && default_memory_ == 0) default_memory_ = AvailableMemory() / 2;
  heap.set_limit(options.max_memory != 0 ? options.max_memory : default_memory_);
  if (options.collect_always) heap.set_collect_always(true);
  machine.options().fuse_after = options.fuse_after.value_or(machine_defaults_.fuse_after);
  machine.options().time_slice =
      std::max<uint64_t>(1, options.time_slice.value_or(machine_defaults_.time_slice));
  std::vector<std::string>& arguments = machine.host().arguments;
  arguments = options.arguments;
  for (std::string& argument : arguments) argument = DecodeText(std::move(argument));
}

void TopLevel::Interrupt() {
  interrupted_ = true;
  machine.Interrupt();
}

absl::Status TopLevel::MemoryStatus(std::string_view cause) const {
  return absl::ResourceExhaustedError(
      Concat(cause, " (", kMemoryFlag, " is ", ByteSize(heap.limit()), ")"));
}

void TopLevel::CollectIfDue() {
  if (heap.WantsCollection()) heap.Collect();
}

void TopLevel::RecoverFrom(const absl::Status& status) {
  if (!absl::IsResourceExhausted(status)) return;
  if (MessageOf(status).find(kMemoryFlag) == std::string_view::npos) return;
  const auto has_room_after = [this](auto let_go) {
    return Guarded([&] {
             let_go();
             heap.Collect(/*major=*/true);
             return absl::OkStatus();
           }).ok() &&
           heap.BytesInUse() <= heap.limit() / 4;
  };
  if (has_room_after([] {})) return;
  // An infinite list that has a name would leave no room for any later statement.
  ++changes;
  if (has_room_after([this] { environment.DropCachedValues(); })) return;
  has_room_after([this] {
    if (MayNameIt()) environment.Remove(kIt);
  });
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
