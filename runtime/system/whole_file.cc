#include "runtime/system/whole_file.h"

#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <cstdlib>
#include <system_error>

#include "runtime/system/output_descriptor.h"

namespace lnf {
namespace {

constexpr size_t kChunk = 1 << 16;

std::string TemporaryFolder() {
  const char* folder = std::getenv("TMPDIR");
  return std::string(folder != nullptr && access(folder, W_OK) == 0 ? folder : "/tmp") + "/";
}

}  // namespace

absl::StatusOr<std::unique_ptr<WholeFile>> WholeFile::Create(std::string path,
                                                             StopCheck should_stop) {
  std::unique_ptr<WholeFile> file(new WholeFile(std::move(path), std::move(should_stop)));
  const char* name = file->path_.c_str();
  if (file->path_.empty()) return file->Failure(ENOENT);
  if (file->path_.find('\0') != std::string::npos) return file->Failure(EINVAL);
  file->target_ = FollowLinks(file->path_);
  const bool is_own = file->target_.descriptor >= 0;
  struct stat old{};
  const bool exists = (is_own ? fstat(file->target_.descriptor, &old) : stat(name, &old)) == 0;
  if (!exists && errno != ENOENT) return file->Failure(errno);
  if (exists && S_ISDIR(old.st_mode)) return file->Failure(EISDIR);
  if (exists && !is_own && access(name, W_OK) != 0) return file->Failure(errno);

  file->is_device_ = is_own || (exists && !S_ISREG(old.st_mode));
  const std::string folder = file->is_device_ ? TemporaryFolder() : FolderOf(file->target_.path);
  if (const int error = file->draft_.Create(folder, exists ? 0600 : 0666); error != 0) {
    return file->Failure(error);
  }
  return file;
}

void WholeFile::Append(std::string_view text) {
  if (pending_.size() + text.size() > kChunk) {
    Write(pending_);
    pending_.clear();
  }
  if (text.size() <= kChunk) {
    pending_.append(text);
  } else {
    Write(text);
  }
}

void WholeFile::Write(std::string_view text) {
  if (error_ == 0) error_ = WriteAll(draft_.descriptor(), text, should_stop_);
}

int WholeFile::CopyToDevice() {
  // Opening /dev/stdout anew would give a place of its own in a redirected file.
  FileDescriptor opened;
  int error = target_.descriptor >= 0 ? 0 : OpenDevice(path_, should_stop_, opened);
  const int device = target_.descriptor >= 0 ? target_.descriptor : opened.get();
  std::string chunk(kChunk, '\0');
  for (off_t at = 0; error == 0;) {
    const ssize_t count = pread(draft_.descriptor(), chunk.data(), chunk.size(), at);
    if (count <= 0) return count == 0 ? 0 : errno;
    error = WriteAll(device, {chunk.data(), static_cast<size_t>(count)}, should_stop_);
    at += count;
  }
  return error;
}

absl::Status WholeFile::Commit() {
  Write(std::exchange(pending_, {}));
  if (error_ == 0) error_ = is_device_ ? CopyToDevice() : draft_.Publish(target_.path);
  return error_ == 0 ? absl::OkStatus() : Failure(error_);
}

absl::Status WholeFile::Failure(int error) const {
  if (error == ECANCELED) return absl::CancelledError("interrupted");
  return absl::UnavailableError("cannot write \"" + path_ +
                                "\": " + std::generic_category().message(error));
}

absl::Status WriteWholeFile(std::string path, std::string_view text, StopCheck should_stop) {
  const auto file = WholeFile::Create(std::move(path), std::move(should_stop));
  if (!file.ok()) return file.status();
  (*file)->Append(text);
  return (*file)->Commit();
}

}  // namespace lnf
