// Stands in for runtime/system/child_process.cc: there is only this process.
#include "runtime/system/child_process.h"

#include <cerrno>

namespace lnf {

std::unique_ptr<ChildProcess> ChildProcess::Start(absl::FunctionRef<std::string()> /*work*/) {
  errno = ENOSYS;
  return nullptr;
}

ChildProcess::~ChildProcess() = default;

std::optional<std::string> ChildProcess::TakeResult() { return std::nullopt; }

}  // namespace lnf
