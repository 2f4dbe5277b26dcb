#include "stdlib/files/lnfg_file.h"

#include <sqlite3.h>

#include <cctype>

namespace lnf::graph {
namespace {

// Where things are in the header of any SQLite database.
constexpr size_t kPageSizeAt = 16, kPageCountAt = 28, kVersionAt = 60, kApplicationAt = 68;
constexpr size_t kHeaderBytes = 100;
constexpr size_t kCacheBytes = 2 << 20;  // SQLite's default

uint64_t BigEndian(std::string_view bytes, size_t at, size_t count) {
  uint64_t number = 0;
  for (const unsigned char byte : bytes.substr(at, count)) number = number << 8 | byte;
  return number;
}

// Empty if there is none.
std::string HeaderFault(std::string_view header, int64_t size) {
  if (header.size() < kHeaderBytes) return "the file is truncated";
  if (BigEndian(header, kApplicationAt, 4) != kLnfgApplicationId) {
    return "this is an SQLite database, but not a graph file";
  }
  const uint64_t version = BigEndian(header, kVersionAt, 4);
  if (version > kLnfgVersion) {
    return "the file has format version " + std::to_string(version) +
           ", and needs a newer lnf; this one reads up to version " + std::to_string(kLnfgVersion);
  }
  if (version == 0) return "the file is damaged";
  const uint64_t expected = BigEndian(header, kPageSizeAt, 2) * BigEndian(header, kPageCountAt, 4);
  return static_cast<uint64_t>(size) < expected ? "the file is truncated" : "";
}

// Tells SQLite that the file never changes, so that it takes no lock and looks for no journal.
std::string ImmutableUri(std::string_view path) {
  std::string uri = path.starts_with('/') ? "file://" : "file:./";
  for (const unsigned char c : path) {
    if (std::isalnum(c) != 0 || c == '/') {
      uri += static_cast<char>(c);
    } else {
      uri += {'%', "0123456789ABCDEF"[c >> 4], "0123456789ABCDEF"[c & 15]};
    }
  }
  return uri + "?immutable=1";
}

}  // namespace

std::unique_ptr<LnfgFile> LnfgFile::Open(Reading& reading, FileDescriptor file, std::string start) {
  std::unique_ptr<LnfgFile> self(new LnfgFile(reading.path));
  fstat(file.get(), &self->opened_);
  const bool whole = !S_ISREG(self->opened_.st_mode) || self->opened_.st_size <= std::ssize(start);
  self->size_ = whole ? std::ssize(start) : self->opened_.st_size;
  if (const std::string fault = HeaderFault(start, self->size_); !fault.empty()) {
    reading.FailAt(0, fault);
    return nullptr;
  }
  if (whole) {
    self->image_ = std::move(start);
  } else {
    self->file_ = std::move(file);
  }
  if (self->Connect()) return self;
  reading.error = self->failure_;
  return nullptr;
}

bool LnfgFile::Connect() {
  sqlite3* opened = nullptr;
  const bool in_memory = !image_.empty();
  int status =
      sqlite3_open_v2(in_memory ? ":memory:" : ImmutableUri(path_).c_str(), &opened,
                      SQLITE_OPEN_READONLY | SQLITE_OPEN_URI | SQLITE_OPEN_NOMUTEX, nullptr);
  database_.reset(opened);
  if (status == SQLITE_OK && in_memory) {
    status = sqlite3_deserialize(opened, "main", reinterpret_cast<unsigned char*>(image_.data()),
                                 size_, size_, SQLITE_DESERIALIZE_READONLY);
  }
  struct stat now{};
  if (!in_memory && (stat(path_.c_str(), &now) != 0 || now.st_ino != opened_.st_ino)) {
    failure_ = path_ + ": the file was replaced while it was being opened";
    return false;
  }
  if (status != SQLITE_OK) {
    failure_ = path_ + ": " + sqlite3_errstr(status);
    return false;
  }
  // The file may come from anywhere: it gets to run no SQL of its own.
  sqlite3_db_config(opened, SQLITE_DBCONFIG_ENABLE_VIEW, 0, nullptr);
  sqlite3_db_config(opened, SQLITE_DBCONFIG_TRUSTED_SCHEMA, 0, nullptr);
  sqlite3_exec(opened, "PRAGMA cell_size_check = ON; BEGIN", nullptr, nullptr, nullptr);
  reads_[kGraph] = PrepareStatement(database_, "SELECT record FROM graph WHERE id = ?");
  reads_[kSpaces] = PrepareStatement(database_, "SELECT record FROM spaces WHERE id = ?");
  reads_[kMembers] = PrepareStatement(database_, "SELECT record FROM members WHERE id = ?");
  reads_[kNodes] = PrepareStatement(database_, "SELECT record FROM nodes WHERE id = ?");
  look_up_ = PrepareStatement(database_, "SELECT id FROM nodes WHERE name = ?");
  for (const Statement& read : reads_) {
    if (!read || !look_up_) Fail();
  }
  return failure_.empty();
}

// A file that is renamed over leaves this one as it is; one that is copied over does not.
bool LnfgFile::WasOverwritten() const {
  struct stat now{};
  return file_.get() >= 0 && fstat(file_.get(), &now) == 0 &&
         (now.st_size != opened_.st_size || now.st_mtim.tv_sec != opened_.st_mtim.tv_sec ||
          now.st_mtim.tv_nsec != opened_.st_mtim.tv_nsec);
}

void LnfgFile::Fail() {
  if (!failure_.empty()) return;
  failure_ = path_ + (WasOverwritten() ? ": the file was overwritten while its graph was open"
                                       : ": the file is damaged");
}

bool LnfgFile::Step(const Statement& statement) {
  const int status = sqlite3_step(statement.get());
  if (status == SQLITE_NOMEM) throw OutOfMemory();
  if (status != SQLITE_ROW && status != SQLITE_DONE) Fail();
  return status == SQLITE_ROW;
}

std::string LnfgFile::Read(Table table, int64_t id) {
  if (!failure_.empty()) return {};
  sqlite3_stmt* statement = reads_[table].get();
  sqlite3_reset(statement);
  sqlite3_bind_int64(statement, 1, id);
  std::string record;
  if (Step(reads_[table])) {
    const auto* bytes = static_cast<const char*>(sqlite3_column_blob(statement, 0));
    if (bytes != nullptr) record.assign(bytes, sqlite3_column_bytes(statement, 0));
  }
  sqlite3_reset(statement);
  // Only a read that went to the disk can have seen a change.
  int misses = 0, most = 0;
  sqlite3_db_status(database_.get(), SQLITE_DBSTATUS_CACHE_MISS, &misses, &most, 1);
  if (Unseal(id, record) && (misses == 0 || !WasOverwritten())) return record;
  Fail();
  return {};
}

std::optional<int64_t> LnfgFile::LookUp(std::string_view name) {
  if (!failure_.empty()) return std::nullopt;
  sqlite3_reset(look_up_.get());
  sqlite3_bind_blob64(look_up_.get(), 1, name.data(), name.size(), SQLITE_STATIC);
  std::optional<int64_t> id;
  if (Step(look_up_)) id = sqlite3_column_int64(look_up_.get(), 0);
  sqlite3_reset(look_up_.get());
  return id;
}

size_t LnfgFile::Bytes() const { return image_.empty() ? kCacheBytes : 2 * image_.size() + 50000; }

}  // namespace lnf::graph
