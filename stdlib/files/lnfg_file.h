// An open .lnfg file, as rows of checked bytes.
#pragma once

#include <sys/stat.h>

#include <memory>
#include <optional>
#include <string>
#include <string_view>

#include "runtime/system/file_descriptor.h"
#include "stdlib/files/lnfg_format.h"
#include "stdlib/files/readers/reading.h"
#include "stdlib/graph/graph.h"

namespace lnf::graph {

inline constexpr std::string_view kSqliteMagic("SQLite format 3\0", 16);

class LnfgFile {
 public:
  enum Table : uint8_t { kGraph, kSpaces, kMembers, kNodes };

  // `start` is the file's first bytes. If they are all of it, `file` is closed and they are used.
  static std::unique_ptr<LnfgFile> Open(Reading& reading, FileDescriptor file, std::string start);

  // The record without its checksum. Empty after any failure.
  std::string Read(Table table, int64_t id);
  // What the index says; no checksum covers it.
  std::optional<int64_t> LookUp(std::string_view name);

  // Records that the content is not as it should be.
  void Fail();
  // "path: cause", or empty.
  const std::string& failure() const { return failure_; }
  int64_t size() const { return size_; }
  size_t Bytes() const;

 private:
  explicit LnfgFile(std::string path) : path_(std::move(path)) {}

  bool Connect();
  bool Step(const Statement& statement);
  bool WasOverwritten() const;

  std::string path_;
  std::string image_;
  FileDescriptor file_;
  struct stat opened_{};
  int64_t size_ = 0;
  Database database_;
  Statement reads_[kNodes + 1], look_up_;
  std::string failure_;
};

// In paged.cc.
std::optional<Graph> OpenLnfg(Reading& reading, FileDescriptor file, std::string start);

}  // namespace lnf::graph
