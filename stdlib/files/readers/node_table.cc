// A table of nodes: one column names the node, and the others are its attributes.
#include <string>
#include <vector>

#include "stdlib/files/readers/formats.h"
#include "stdlib/files/readers/headings.h"
#include "stdlib/files/table/table_reader.h"
#include "stdlib/graph/names.h"

namespace lnf::graph {
namespace {

class NodeTableReader {
 public:
  NodeTableReader(Import& import, const std::string& path, table::TableReader& rows)
      : import_(import), path_(path), rows_(rows), known_nodes_(import.node_count()) {}

  bool Read() {
    absl::StatusOr<bool> more = rows_.Next();
    if (more.ok() && !ReadHeader()) return false;
    for (; more.ok() && *more && import_.going(); more = rows_.Next()) {
      if (!ReadRow()) return false;
    }
    if (!Check(more.status())) return false;
    for (std::string& warning : rows_.TakeWarnings()) {
      import_.reading().warnings.push_back(std::move(warning));
    }
    if (added_.count != 0) {
      import_.reading().warnings.push_back(
          PlaceInFile(path_, added_.line) +
          "added, though no edge names it: " + CountOf(added_.count, "node"));
    }
    // Of several tables, one may hold only nodes without edges.
    if (matches_ > 0 || known_nodes_ == 0 || added_.count == 0 || import_.options().key ||
        import_.options().node_tables.size() > 1) {
      return true;
    }
    return Fail(0, "the column " + import_.reading().Quote(rows_.header()[key_]) +
                       " names no node of the graph; say which does with the option KEY");
  }

 private:
  bool Fail(size_t line, const std::string& cause) {
    import_.reading().error = PlaceInFile(path_, line) + cause;
    return false;
  }

  // The table's errors name their place.
  bool Check(const absl::Status& status) {
    if (!status.ok() && !absl::IsCancelled(status))
      import_.reading().error = std::string(status.message());
    return status.ok();
  }

  // Failing a heading that says so, it is the first column that does not just number the rows.
  size_t FindKey(const std::vector<Heading>& headings) const {
    if (const std::optional<FieldChoice>& choice = import_.options().key) {
      return choice->index != kNoColumn ? choice->index : FindHeading(headings, choice->name);
    }
    const auto typed = std::ranges::find(headings, "ID", &Heading::type);
    if (typed != headings.end()) return typed - headings.begin();
    for (const char* name : {"id", "node", "node_id", "node id", "nodeid", "vertex"}) {
      if (const size_t index = FindHeading(headings, name); index != kNoColumn) return index;
    }
    return headings.size() > 1 && headings[0].text == "COLUMN 1" &&
                   NaturalFromText(rows_.Text(0)).value_or(2) <= 1
               ? 1
               : 0;
  }

  bool ReadHeader() {
    if (rows_.width() == 0) return Fail(0, "the file is empty");
    const std::vector<std::string_view> cells(rows_.header().begin(), rows_.header().end());
    const std::vector<Heading> headings = HeadingsOf(cells);
    key_ = FindKey(headings);
    if (key_ >= headings.size()) return Fail(0, "there is no such column as KEY names");
    if (import_.keeps_groups_apart()) group_ = headings[key_].group;
    for (size_t i = 0; i < cells.size(); ++i) {
      // Neo4j's "born:int" is the attribute "born", and its ":LABEL" stays as it is.
      const size_t colon = headings[i].type.empty() ? 0 : cells[i].find(':');
      names_.push_back(
          CanonicalString(import_.heap(), colon == 0 ? cells[i] : cells[i].substr(0, colon)));
    }
    return true;
  }

  bool ReadRow() {
    if (rows_.Text(key_).empty()) return Fail(rows_.line(), "the row names no node");
    const uint32_t node = import_.NodeOfCell(rows_.Text(key_), group_);
    if (node < known_nodes_) ++matches_;
    if (node == known_nodes_ + added_.count) added_.Add(rows_.line());
    for (size_t i = 0; i < names_.size(); ++i) {
      if (i == key_) continue;
      const absl::StatusOr<Term> value = rows_.Value(i);
      if (!Check(value.status())) return false;
      if (*value) attributes_.push_back({names_[i], *value});
    }
    import_.AddAttributes(node, attributes_);
    return true;
  }

  Import& import_;
  const std::string& path_;
  table::TableReader& rows_;
  size_t known_nodes_, matches_ = 0, key_ = 0;
  LineTally added_;
  std::string group_;
  std::vector<Term> names_;
  std::vector<NodeAttribute> attributes_;
};

}  // namespace

bool ReadNodeTable(Import& import, const std::string& path) {
  Reading& reading = import.reading();
  if (!reading.MayRead(path)) return false;
  table::TableOptions options;
  options.decimal_mark = import.options().table.decimal_mark;
  options.encoding = import.options().table.encoding;
  const auto rows = table::TableReader::Open(import.heap(), path, options,
                                             [&] { return reading.machine.ShouldStop(); });
  if (!rows.ok()) reading.error = std::string(rows.status().message());
  return rows.ok() && NodeTableReader(import, path, **rows).Read();
}

}  // namespace lnf::graph
