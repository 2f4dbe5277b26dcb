// Files that are written whole or not at all.
#pragma once

#include <memory>
#include <string>
#include <string_view>
#include <utility>

#include "absl/status/statusor.h"
#include "runtime/system/draft.h"
#include "runtime/system/paths.h"
#include "runtime/system/stop_check.h"

namespace lnf {

// Writes to a draft beside the file, which takes the file's place in Commit(). Until then, and
// after any failure, the old file is as it was. A symbolic link is followed, and the owner and
// permissions are kept. A device or a pipe gets the text at Commit(). So does a descriptor of this
// process, such as /dev/stdout, at the place that it has reached: flush what is buffered for it
// first. Errors are kUnavailable and name the path, or kCancelled.
class WholeFile {
 public:
  static absl::StatusOr<std::unique_ptr<WholeFile>> Create(std::string path,
                                                           StopCheck should_stop = NeverStop);

  // Buffered. A failure is reported by Commit().
  void Append(std::string_view text);
  // Whether Commit() is already sure to fail, so that more text is of no use.
  bool failed() const { return error_ != 0; }
  // For a library that writes the draft itself, in place and without locks; it exists and is empty.
  const std::string& draft_path() const { return draft_.path(); }
  absl::Status Commit();

 private:
  WholeFile(std::string path, StopCheck should_stop)
      : path_(std::move(path)), should_stop_(std::move(should_stop)) {}

  void Write(std::string_view text);
  int CopyToDevice();
  absl::Status Failure(int error) const;

  std::string path_;
  StopCheck should_stop_;
  LinkTarget target_;
  bool is_device_ = false;
  Draft draft_;
  std::string pending_;
  int error_ = 0;
};

absl::Status WriteWholeFile(std::string path, std::string_view text,
                            StopCheck should_stop = NeverStop);

}  // namespace lnf
