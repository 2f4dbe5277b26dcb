// The bytes of a .lnfg file, which docs/lnfg.md specifies. Every later release must read them.
#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "runtime/memory/heap.h"

struct sqlite3;
struct sqlite3_stmt;

namespace lnf::graph {

inline constexpr uint32_t kLnfgApplicationId = 0x4C4E4647;  // "LNFG"
inline constexpr uint32_t kLnfgVersion = 1;

// The bits of the graph record's flags.
inline constexpr uint64_t kVirtualUniverseFlag = 1, kMayWeighNegativeFlag = 2;

struct CloseSqlite {
  void operator()(sqlite3* database) const;
  void operator()(sqlite3_stmt* statement) const;
};
using Database = std::unique_ptr<sqlite3, CloseSqlite>;
using Statement = std::unique_ptr<sqlite3_stmt, CloseSqlite>;

// Null on failure.
Statement PrepareStatement(const Database& database, const char* sql);

// Appends the checksum of a record, which covers the id of its row too.
void Seal(int64_t id, std::string& record);
// Checks it and takes it off.
bool Unseal(int64_t id, std::string& record);

void PutNumber(uint64_t number, std::string& bytes);
// `term` is an atom or canonical. Returns null, or a part that no file can hold: an anonymous
// function or an opaque value. A value may hold a graph, and a name may not.
Term PutTerm(Heap& heap, Term term, bool is_name, std::string& bytes);

// Reads a record. After anything malformed, ok() is false and all results are 0, "" or [].
class Cursor {
 public:
  explicit Cursor(std::string_view bytes) : rest_(bytes) {}

  uint64_t Number();
  // A number that counts things of at least a byte each, which follow.
  size_t Count();
  // A count and that many bytes. A term is stored like this.
  std::string_view Bytes();
  Term Name(Heap& heap) { return ReadTerm(heap, true); }
  Term Value(Heap& heap) { return ReadTerm(heap, false); }

  bool ok() const { return ok_; }
  std::string_view rest() const { return rest_; }
  void Fail() {
    ok_ = false;
    rest_ = {};
  }

 private:
  Term ReadTerm(Heap& heap, bool is_name);
  Term ReadAtom(Heap& heap, char code, bool is_name);
  Term ReadCompound(Heap& heap, char code, bool is_name, std::vector<Term>& stack);
  std::string_view Text();

  std::string_view rest_;
  bool ok_ = true;
};

}  // namespace lnf::graph
