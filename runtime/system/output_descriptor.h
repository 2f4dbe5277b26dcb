// Writing that can be stopped, however long a pipe's reader keeps away. Errors are errno's, and
// ECANCELED at a stop.
#pragma once

#include <string>
#include <string_view>

#include "runtime/system/file_descriptor.h"
#include "runtime/system/stop_check.h"

namespace lnf {

// Opens a device, or a FIFO once it has a reader. Zero, or the error.
int OpenDevice(const std::string& path, const StopCheck& should_stop, FileDescriptor& device);

// Zero, or the error.
int WriteAll(int descriptor, std::string_view text, const StopCheck& should_stop);

}  // namespace lnf
