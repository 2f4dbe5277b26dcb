#include "runtime/system/whole_file.h"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <climits>
#include <cstdlib>
#include <system_error>
#include <utility>

namespace lnf {
namespace {

constexpr size_t kChunk = 1 << 16;
constexpr int kMaxLinks = 40;

// Zero, or the error.
int WriteAll(int descriptor, std::string_view text) {
  while (!text.empty()) {
    const ssize_t count = write(descriptor, text.data(), text.size());
    if (count < 0 && errno != EINTR) return errno;
    if (count > 0) text.remove_prefix(count);
  }
  return 0;
}

// With its final slash; empty for the working directory.
std::string FolderOf(const std::string& path) { return path.substr(0, path.rfind('/') + 1); }

// Unlike realpath, this also follows a link to a file that does not exist yet.
std::string FollowLinks(std::string path) {
  char text[PATH_MAX];
  for (int i = 0; i < kMaxLinks; ++i) {
    const ssize_t size = readlink(path.c_str(), text, sizeof text);
    if (size <= 0) break;
    path = (text[0] == '/' ? "" : FolderOf(path)) + std::string(text, size);
  }
  return path;
}

}  // namespace

absl::StatusOr<std::unique_ptr<WholeFile>> WholeFile::Create(std::string path) {
  std::unique_ptr<WholeFile> file(new WholeFile(std::move(path)));
  const char* name = file->path_.c_str();
  if (file->path_.empty()) return file->Failure(ENOENT);
  if (file->path_.find('\0') != std::string::npos) return file->Failure(EINVAL);
  struct stat old{};
  const bool exists = stat(name, &old) == 0;
  if (!exists && errno != ENOENT) return file->Failure(errno);
  if (exists && S_ISDIR(old.st_mode)) return file->Failure(EISDIR);
  if (exists && access(name, W_OK) != 0) return file->Failure(errno);

  // /dev/stdout may lead to a regular file, which must not be replaced under its writer.
  const bool device = exists && (!S_ISREG(old.st_mode) || file->path_.starts_with("/dev/std") ||
                                 file->path_.starts_with("/dev/fd/"));
  if (!device) file->target_ = FollowLinks(file->path_);
  const std::string stem = (device ? P_tmpdir "/" : FolderOf(file->target_)) + ".lnf-draft-" +
                           std::to_string(getpid()) + "-";
  for (int attempt = 0; file->descriptor_ < 0; ++attempt) {
    std::string draft = stem + std::to_string(attempt);
    file->descriptor_ =
        open(draft.c_str(), O_RDWR | O_CREAT | O_EXCL | O_CLOEXEC, exists ? 0600 : 0666);
    if (file->descriptor_ >= 0) {
      file->draft_ = std::move(draft);
    } else if (errno != EEXIST) {
      return file->Failure(errno);
    }
  }
  // Some file systems have no permissions, so a failure is no reason to stop.
  if (exists && !device) fchmod(file->descriptor_, old.st_mode & 0777);
  return file;
}

WholeFile::~WholeFile() {
  if (descriptor_ >= 0) close(descriptor_);
  if (!draft_.empty()) unlink(draft_.c_str());
}

void WholeFile::Append(std::string_view text) {
  if (pending_.size() + text.size() > kChunk) Flush();
  if (text.size() <= kChunk) {
    pending_.append(text);
  } else if (error_ == 0) {
    error_ = WriteAll(descriptor_, text);
  }
}

void WholeFile::Flush() {
  if (error_ == 0) error_ = WriteAll(descriptor_, pending_);
  pending_.clear();
}

void WholeFile::CopyToDevice() {
  const int device = open(path_.c_str(), O_WRONLY | O_APPEND | O_CLOEXEC);
  if (device < 0) {
    error_ = errno;
    return;
  }
  char chunk[4096];
  ssize_t count = 0;
  for (off_t at = 0; error_ == 0 && (count = pread(descriptor_, chunk, sizeof chunk, at)) != 0;
       at += count) {
    error_ = count < 0 ? errno : WriteAll(device, {chunk, static_cast<size_t>(count)});
  }
  close(device);
}

absl::Status WholeFile::Commit() {
  Flush();
  if (error_ != 0) return Failure(error_);
  if (target_.empty()) {
    CopyToDevice();
    return error_ == 0 ? absl::OkStatus() : Failure(error_);
  }
  if (fsync(descriptor_) != 0 && errno != EINVAL) return Failure(errno);
  if (rename(draft_.c_str(), target_.c_str()) != 0) return Failure(errno);
  draft_.clear();
  return absl::OkStatus();
}

absl::Status WholeFile::Failure(int error) const {
  return absl::UnavailableError("cannot write \"" + path_ +
                                "\": " + std::generic_category().message(error));
}

absl::Status WriteWholeFile(std::string path, std::string_view text) {
  const auto file = WholeFile::Create(std::move(path));
  if (!file.ok()) return file.status();
  (*file)->Append(text);
  return (*file)->Commit();
}

}  // namespace lnf
