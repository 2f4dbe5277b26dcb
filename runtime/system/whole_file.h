// Files that are written whole or not at all.
#pragma once

#include <memory>
#include <string>
#include <string_view>

#include "absl/status/statusor.h"

namespace lnf {

// Writes to a draft beside the file, which takes the file's place in Commit(). Until then, and
// after any failure, the old file is as it was. A symbolic link is followed, and permissions are
// kept. A device or a pipe gets the text at Commit(). Errors are kUnavailable, and name the path.
class WholeFile {
 public:
  static absl::StatusOr<std::unique_ptr<WholeFile>> Create(std::string path);

  WholeFile(const WholeFile&) = delete;
  WholeFile& operator=(const WholeFile&) = delete;
  // Removes the draft, unless it was committed.
  ~WholeFile();

  // Buffered. A failure is reported by Commit().
  void Append(std::string_view text);
  // For a library or a program that writes the draft itself, in place; it exists and is empty.
  const std::string& draft_path() const { return draft_; }
  absl::Status Commit();

 private:
  explicit WholeFile(std::string path) : path_(std::move(path)) {}

  void Flush();
  void CopyToDevice();
  absl::Status Failure(int error) const;

  std::string path_;
  std::string target_;  // empty for a device
  std::string draft_;
  std::string pending_;
  int descriptor_ = -1;
  int error_ = 0;
};

absl::Status WriteWholeFile(std::string path, std::string_view text);

}  // namespace lnf
