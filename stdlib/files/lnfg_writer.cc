// Writes a .lnfg file.
#include <sqlite3.h>

#include <algorithm>
#include <system_error>

#include "stdlib/core/show.h"
#include "stdlib/files/export.h"
#include "stdlib/files/lnfg_format.h"
#include "stdlib/graph/names.h"

namespace lnf::graph {
namespace {

// The draft is thrown away after any failure, so it needs no journal.
constexpr const char* kSchema = R"(
  PRAGMA journal_mode = OFF; PRAGMA synchronous = OFF; PRAGMA temp_store = MEMORY;
  PRAGMA page_size = 4096;
  BEGIN;
  CREATE TABLE graph (id INTEGER PRIMARY KEY, record BLOB NOT NULL);
  CREATE TABLE spaces (id INTEGER PRIMARY KEY, record BLOB NOT NULL);
  CREATE TABLE members (id INTEGER PRIMARY KEY, record BLOB NOT NULL);
  CREATE TABLE nodes (id INTEGER PRIMARY KEY, name BLOB NOT NULL, record BLOB NOT NULL);
)";

class LnfgWriter {
 public:
  explicit LnfgWriter(Export& out) : out_(out), heap_(out.heap()) {}

  absl::Status Write(const std::string& path) {
    sqlite3* opened = nullptr;
    // SQLite takes a name that starts with "file:" for a URI.
    Check(sqlite3_open_v2((path.starts_with('/') ? path : "./" + path).c_str(), &opened,
                          SQLITE_OPEN_READWRITE | SQLITE_OPEN_NOMUTEX, "unix-none"));
    database_.reset(opened);
    Run(kSchema);
    Run("PRAGMA application_id = " + std::to_string(kLnfgApplicationId) +
        "; PRAGMA user_version = " + std::to_string(kLnfgVersion));
    if (!status_.ok()) return status_;

    for (const Term space : out_.graph().Spaces()) spaces_.push_back(heap_.Keep(space));
    members_.resize(spaces_.size());
    const Statement insert = PrepareStatement(database_, "INSERT INTO nodes VALUES (?1, ?3, ?2)");
    status_.Update(out_.ForEachNode({true, true, true}, [&](NodeItems& items) {
      WriteNode(insert, items);
      return status_;
    }));
    if (status_.ok()) WriteSpacesAndGraph();
    Run("CREATE INDEX nodes_by_name ON nodes (name); COMMIT");
    return status_;
  }

 private:
  void Check(int code) {
    if (code == SQLITE_OK || code == SQLITE_DONE) return;
    if (code == SQLITE_NOMEM) throw OutOfMemory();
    const int error = code == SQLITE_FULL ? ENOSPC : errno;
    const bool from_system = error != 0 && (code == SQLITE_FULL || code == SQLITE_IOERR);
    status_.Update(
        out_.Error("cannot write the file: " + (from_system ? std::generic_category().message(error)
                                                            : std::string(sqlite3_errstr(code)))));
  }

  void Run(const std::string& sql) {
    if (status_.ok()) Check(sqlite3_exec(database_.get(), sql.c_str(), nullptr, nullptr, nullptr));
  }

  void Insert(const Statement& statement, int64_t id, std::string& record) {
    if (!status_.ok()) return;
    Seal(id, record);
    Check(sqlite3_bind_int64(statement.get(), 1, id));
    Check(sqlite3_bind_blob64(statement.get(), 2, record.data(), record.size(), SQLITE_STATIC));
    if (status_.ok()) Check(sqlite3_step(statement.get()));
    sqlite3_reset(statement.get());
  }

  // `owner` is the node or space that it belongs to.
  void Put(Term term, bool is_name, Term owner, std::string& record) {
    const Term refused = PutTerm(heap_, term, is_name, record);
    if (!refused) return;
    status_.Update(out_.Error("a file cannot hold " + ShowTerm(heap_, refused, 60) + ", in a " +
                              (is_name ? "name" : "value") + " at " + ShowTerm(heap_, owner, 60)));
  }

  size_t NumberOf(Term space) {
    return std::ranges::lower_bound(spaces_, space, Before{heap_}, &Root::operator*) -
           spaces_.begin();
  }

  void PutMarks(const ExportItem& item, Term node, std::string& record) {
    Put(item.value, false, node, record);
    PutNumber(item.spaces.size(), record);
    for (const auto& [space, value] : item.spaces) {
      PutNumber(NumberOf(space), record);
      Put(value, false, node, record);
    }
  }

  void WriteNode(const Statement& insert, const NodeItems& items) {
    const Term node = items.node.name;
    std::string name;
    Put(node, true, node, name);
    for (const auto& entry : items.node.spaces) members_.at(NumberOf(entry.key)) += name;
    record_ = name;
    PutMarks(items.node, node, record_);
    for (const std::vector<ExportItem>& edges : items.edges) {
      PutNumber(edges.size(), record_);
      for (const ExportItem& edge : edges) {
        Put(edge.end, true, node, record_);
        Put(edge.name, true, node, record_);
        PutMarks(edge, node, record_);
        may_weigh_negative_ = may_weigh_negative_ || MayWeighNegative(edge.value);
      }
    }
    Check(sqlite3_bind_blob64(insert.get(), 3, name.data(), name.size(), SQLITE_STATIC));
    Insert(insert, nodes_++, record_);
  }

  void WriteSpacesAndGraph() {
    const absl::StatusOr<std::vector<ExportItem>> spaces = out_.Spaces();
    if (!spaces.ok()) return status_.Update(spaces.status());
    const Statement space_row = PrepareStatement(database_, "INSERT INTO spaces VALUES (?, ?)");
    const Statement members_row = PrepareStatement(database_, "INSERT INTO members VALUES (?, ?)");
    for (int64_t id = 0; id < std::ssize(members_); ++id) {
      const ExportItem& space = (*spaces)[id];
      record_.clear();
      Put(space.name, true, space.name, record_);
      Put(space.value, false, space.name, record_);
      Insert(space_row, id, record_);
      Insert(members_row, id, members_[id]);
    }
    const Settings settings = out_.graph().settings();
    record_.clear();
    PutNumber(nodes_, record_);
    PutNumber(members_.size(), record_);
    PutNumber((settings.virtual_universe ? kVirtualUniverseFlag : 0) |
                  (may_weigh_negative_ ? kMayWeighNegativeFlag : 0),
              record_);
    PutNumber(settings.switches.off, record_);
    for (const int64_t size : settings.sizes) PutNumber(size, record_);
    Put(spaces->back().value, false, spaces->back().name, record_);
    Insert(PrepareStatement(database_, "INSERT INTO graph VALUES (?, ?)"), 0, record_);
  }

  Export& out_;
  Heap& heap_;
  Database database_;
  absl::Status status_;
  std::vector<Root> spaces_;
  std::vector<std::string> members_;  // by space
  std::string record_;
  int64_t nodes_ = 0;
  bool may_weigh_negative_ = false;
};

}  // namespace

absl::Status WriteLnfg(Export& out, WholeFile& file) {
  return LnfgWriter(out).Write(file.draft_path());
}

}  // namespace lnf::graph
