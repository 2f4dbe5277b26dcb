// A file under a hidden name, until it is complete.
#pragma once

#include <sys/types.h>

#include <string>

#include "runtime/system/file_descriptor.h"

namespace lnf {

// A draft is locked while its process lives. One that is not locked was left by a killed process,
// and the next draft in that folder clears it away. Methods give zero, or errno's error.
class Draft {
 public:
  Draft() = default;
  Draft(const Draft&) = delete;
  Draft& operator=(const Draft&) = delete;
  // Removes the file, unless it was published.
  ~Draft();

  // `folder` is empty, or ends in a slash.
  int Create(const std::string& folder, mode_t mode);
  // Puts it in the place of `target`, in the same folder, so that it outlasts a power failure. It
  // takes on the permissions of a file that was there, and its owner as far as the system allows.
  int Publish(const std::string& target);

  const std::string& path() const { return path_; }
  int descriptor() const { return file_.get(); }

 private:
  std::string path_;
  FileDescriptor file_;
};

}  // namespace lnf
