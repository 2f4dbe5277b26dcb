#include "runtime/system/draft.h"

#include <fcntl.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <cstdio>
#include <utility>

#include "runtime/system/paths.h"

namespace lnf {
namespace {

// Drafts take the lowest free number, so they are found without listing a folder of any size. The
// search for them ends after this many free numbers in a row.
constexpr int kLongestGap = 16;

std::string DraftPath(const std::string& folder, int number) {
  return folder + ".lnf-draft-" + std::to_string(number);
}

bool IsStillAt(const FileDescriptor& file, const std::string& path) {
  struct stat opened{}, named{};
  return fstat(file.get(), &opened) == 0 && lstat(path.c_str(), &named) == 0 &&
         S_ISREG(named.st_mode) && opened.st_ino == named.st_ino && opened.st_dev == named.st_dev;
}

void ClearAbandoned(const std::string& folder) {
  for (int number = 0, gap = 0; gap < kLongestGap; ++number) {
    const std::string path = DraftPath(folder, number);
    const FileDescriptor file(open(path.c_str(), O_RDWR | O_CLOEXEC | O_NOFOLLOW | O_NONBLOCK));
    gap = file.get() < 0 ? gap + 1 : 0;
    if (gap == 0 && flock(file.get(), LOCK_EX | LOCK_NB) == 0 && IsStillAt(file, path)) {
      unlink(path.c_str());
    }
  }
}

// Some file systems have no owners or permissions, so a failure is no reason to stop.
void CopyOwnerAndMode(const std::string& from, int to) {
  struct stat old{};
  if (stat(from.c_str(), &old) != 0) return;
  // Only root may give a file away, but any member of its group may keep that.
  for (const uid_t owner : {old.st_uid, static_cast<uid_t>(-1)}) {
    if (fchown(to, owner, old.st_gid) == 0) break;
  }
  fchmod(to, old.st_mode & 0777);
}

}  // namespace

Draft::~Draft() {
  if (!path_.empty()) unlink(path_.c_str());
}

int Draft::Create(const std::string& folder, mode_t mode) {
  ClearAbandoned(folder);
  for (int number = 0;;) {
    std::string path = DraftPath(folder, number);
    FileDescriptor file(open(path.c_str(), O_RDWR | O_CREAT | O_EXCL | O_CLOEXEC, mode));
    if (file.get() < 0 && errno != EEXIST) return errno;
    // Until it is locked, another process may take it for abandoned. Where there are no locks,
    // none does.
    if (file.get() < 0 || (flock(file.get(), LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK)) {
      ++number;
    } else if (struct stat status{}; fstat(file.get(), &status) != 0 || status.st_nlink != 0) {
      path_ = std::move(path);
      file_ = std::move(file);
      return 0;
    }
  }
}

int Draft::Publish(const std::string& target) {
  CopyOwnerAndMode(target, file_.get());
  if (fsync(file_.get()) != 0 && errno != EINVAL) return errno;
  if (rename(path_.c_str(), target.c_str()) != 0) return errno;
  path_.clear();
  // The file is in place by now, and not every folder can be opened or synced.
  const FileDescriptor folder(open((FolderOf(target) + ".").c_str(), O_RDONLY | O_CLOEXEC));
  if (folder.get() >= 0) fsync(folder.get());
  return 0;
}

}  // namespace lnf
