#include "stdlib/logic/rules/columns.h"

#include <bit>

#include "stdlib/logic/rules/predicate.h"

namespace lnf::logic {
namespace {

// Inside the arguments. A clause that only deeper ones tell apart is tried, and fails.
constexpr size_t kMostInnerColumns = 48;

// Adds the column of a position that only the clauses in `among` have, unless all take anything.
void AddColumn(const Predicate& predicate, const std::vector<uint32_t>& path, uint32_t among,
               std::vector<Column>& columns) {
  std::vector<Key> keys(predicate.all().size(), kAnyKey);
  for (const uint32_t clause : predicate.all()) {
    if ((among >> clause & 1) != 0) keys[clause] = predicate.KeyAt(clause, path);
  }
  const auto having = [&](Key key) {
    uint32_t set = 0;
    for (const uint32_t clause : predicate.all()) set |= keys[clause] == key ? 1U << clause : 0;
    return set;
  };
  Column column{path[0], {path.begin() + 1, path.end()}, having(kAnyKey)};
  // Later clauses come first, since the recursive ones tend to be written last.
  for (uint32_t left = predicate.few() & ~column.open; left != 0;) {
    const Key key = keys[std::bit_width(left) - 1];
    column.keyed.emplace_back(key, having(key) | column.open);
    left &= ~having(key);
  }
  if (!column.keyed.empty()) columns.push_back(std::move(column));
}

}  // namespace

std::vector<Column> ColumnsOf(const Predicate& predicate) {
  std::vector<Column> columns;
  for (uint32_t i = 0; i < predicate.arity(); ++i)
    AddColumn(predicate, {i}, predicate.few(), columns);
  const size_t most = columns.size() + kMostInnerColumns;
  for (size_t next = 0; next < columns.size(); ++next) {
    const Column outer = columns[next];
    for (const auto& [key, clauses] : outer.keyed) {
      if (IsWord(TermOf(key)) || IsSeen(key) || std::has_single_bit(clauses)) continue;
      std::vector<uint32_t> path = {outer.argument};
      path.insert(path.end(), outer.fields.begin(), outer.fields.end());
      for (path.push_back(0); path.back() < SizeOf(key) && columns.size() < most; ++path.back()) {
        AddColumn(predicate, path, clauses & ~outer.open, columns);
      }
    }
  }
  return columns;
}

}  // namespace lnf::logic
