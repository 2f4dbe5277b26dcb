// Which columns of an edge list hold the ends, the label and the weight.
#include <algorithm>
#include <set>

#include "absl/strings/str_cat.h"
#include "stdlib/files/readers/edge_layout.h"
#include "stdlib/files/readers/headings.h"
#include "stdlib/files/readers/values.h"
#include "stdlib/files/stream/ascii.h"

namespace lnf::graph {
namespace {

using table::IsNumeric;
using table::Record;
using table::Records;

// The ends are not looked for in more columns than this by their content.
constexpr size_t kMostCandidates = 10;

class ColumnChooser {
 public:
  ColumnChooser(Reading& reading, Records body, const InputOptions& options, EdgeLayout& layout)
      : reading_(reading),
        body_(body),
        options_(options),
        layout_(layout),
        columns_(layout.columns),
        headings_(
            HeadingsOf(std::vector<std::string_view>(layout.header.begin(), layout.header.end()))) {
  }

  bool Choose() {
    if (!TakeChoices()) return false;
    const std::vector<HeadingPair> pairs = FindPairs(headings_);
    const auto is_free = [&](const HeadingPair& pair) {
      return !IsTaken(pair.source) && !IsTaken(pair.target);
    };
    std::ranges::copy_if(pairs, std::back_inserter(pairs_), is_free);
    if (LacksBothEnds() && !pairs_.empty() && pairs_[0].kind == HeadingPair::Kind::kEnds) {
      SetEnds(pairs_[0].source, pairs_[0].target);
    }
    for (const EdgePart part : {kSource, kTarget, kLabel, kWeight}) {
      if (columns_[part] != kNoColumn || options_.parts[part]) continue;
      // Beside "node1" and "node2", a lone "source" is a provenance.
      if (part <= kTarget && HasPair(HeadingPair::Kind::kNodes) && LacksBothEnds()) continue;
      const size_t index = FindPart(headings_, part, columns_);
      const bool has_partner = options_.parts[kSource] || options_.parts[kTarget];
      if (part > kTarget || index < 2 || has_partner ||
          (index != kNoColumn && headings_[index].IsUsualEnd())) {
        columns_[part] = index;
      }
    }
    FindDirection();
    if ((columns_[kSource] == kNoColumn || columns_[kTarget] == kNoColumn) && !InferEnds()) {
      return false;
    }
    NoteGroups();
    for (const size_t index : columns_) {
      if (index != kNoColumn) layout_.width = std::max(layout_.width, index + 1);
    }
    return true;
  }

 private:
  bool IsTaken(size_t index) const {
    return std::ranges::count(columns_, index) != 0 || index == layout_.direction_column;
  }
  bool LacksBothEnds() const {
    return columns_[kSource] == kNoColumn && columns_[kTarget] == kNoColumn;
  }
  bool HasPair(HeadingPair::Kind kind) const {
    return std::ranges::count(pairs_, kind, &HeadingPair::kind) != 0;
  }
  bool SetEnds(size_t source, size_t target) {
    columns_[kSource] = source;
    columns_[kTarget] = target;
    return true;
  }

  bool TakeChoices() {
    for (size_t part = 0; part < kEdgeParts; ++part) {
      const std::optional<FieldChoice>& choice = options_.parts[part];
      if (!choice || (choice->index == kNoColumn && layout_.has_dictionaries && part > kTarget)) {
        continue;
      }
      columns_[part] =
          choice->index != kNoColumn ? choice->index : FindHeading(headings_, choice->name);
      if (columns_[part] == kNoColumn) {
        return reading_.FailAt(0, "no column has the header " + reading_.Quote(choice->name));
      }
    }
    return true;
  }

  void FindDirection() {
    for (size_t i = 0; i < headings_.size(); ++i) {
      if (IsTaken(i) || (headings_[i].name != "TYPE" && headings_[i].name != "DIRECTED")) continue;
      const std::set<std::string_view> cells = CellsOf(i);
      const auto fits = [&](std::string_view cell) {
        return SaysUndirected(cell) &&
               TruthFromText(cell).has_value() == (headings_[i].name != "TYPE");
      };
      if (!cells.empty() && std::ranges::all_of(cells, fits)) layout_.direction_column = i;
    }
  }

  void NoteGroups() {
    if (std::max(columns_[kSource], columns_[kTarget]) >= headings_.size()) return;
    const std::string &from = headings_[columns_[kSource]].group,
                      &to = headings_[columns_[kTarget]].group;
    if (from != to) layout_.groups = {from, to};
  }

  // The distinct ones that are not empty.
  std::set<std::string_view> CellsOf(size_t index) const {
    std::set<std::string_view> cells;
    for (const Record& row : body_) {
      if (index < row.cells.size() && !row.cells[index].empty()) cells.insert(row.cells[index]);
    }
    return cells;
  }

  // The columns that may hold an end: at least two, if need be beyond the last.
  std::vector<size_t> Candidates() const {
    size_t next = layout_.row_numbers == 0 ? 1 : 0;
    // A column that only counts the rows holds no names, and one that no row fills is a margin.
    if (headings_.empty() && body_.size() > 1 && CountsRows(body_) && !IsNumeric(body_, 1) &&
        !IsNumeric(body_, 2) && !options_.parts[kLabel] && !options_.parts[kWeight] &&
        !layout_.has_dictionaries) {
      next = 1;
    }
    const auto is_margin = [&](size_t index) {
      return (index >= headings_.size() || layout_.header[index].empty()) && !body_.empty() &&
             std::ranges::all_of(
                 body_, [&](auto& r) { return index + 2 < r.filled() && r.cells[index].empty(); });
    };
    while (is_margin(next)) ++next;
    const size_t width = layout_.has_dictionaries ? 2
                         : headings_.empty()      ? body_.empty() ? 0 : body_[0].filled()
                                                  : headings_.size();
    std::vector<size_t> candidates;
    for (; candidates.size() < (next < width ? kMostCandidates : 2); ++next) {
      if (!IsTaken(next)) candidates.push_back(next);
    }
    return candidates;
  }

  bool IsRowId(size_t index) const {
    return index < headings_.size() && headings_[index].IsRowId();
  }

  // It is plain in "id,target" and "source,other,note", but not in "id,source,other", nor in
  // "gene,drug,source", where the source may be that of the data.
  bool InferOtherEnd(size_t first, size_t second) {
    const EdgePart known = columns_[kSource] == kNoColumn ? kTarget : kSource;
    const size_t at = columns_[known];
    columns_[known == kSource ? kTarget : kSource] = first;
    if (options_.parts[known] || first > at) return true;
    if (second >= headings_.size()) {
      return known == kTarget || !IsRowId(first) || InDoubt({at, first});
    }
    if (known == kTarget) return (second > at && !IsRowId(first)) || InDoubt({second, at});
    return second < at ? InDoubt({first, second}) : InDoubt({at, second});
  }

  bool InferEnds() {
    std::vector<size_t> free = Candidates();
    const bool starts_with_id = IsRowId(free[0]);
    if (!LacksBothEnds()) return InferOtherEnd(free[0], free[1]);
    const size_t front =
        *std::find_if(free.begin(), free.end() - 1, [&](size_t i) { return !IsRowId(i); });
    for (const HeadingPair& pair : pairs_) {
      if (IsTaken(pair.source) || IsTaken(pair.target)) continue;
      if (pair.kind == HeadingPair::Kind::kNodes || std::min(pair.source, pair.target) == front) {
        return SetEnds(pair.source, pair.target);
      }
    }
    for (const HeadingPair& pair : pairs_) {
      if (pair.kind == HeadingPair::Kind::kDirected) return InDoubt({pair.source, pair.target});
    }
    if (starts_with_id && headings_.size() > 1 &&
        (headings_[1].name == "LABEL" || headings_[1].name == "NAME")) {
      return reading_.FailAt(
          0,
          "this looks like a table of nodes, which the option NODES reads beside "
          "the edges; if it is not, give the options SOURCE and TARGET");
    }
    if (free.size() > 2) {
      if (const std::optional<std::array<size_t, 2>> rivals = FindRivals(free)) {
        return InDoubt(*rivals);
      }
      std::vector<size_t> plain;
      std::ranges::copy_if(free, std::back_inserter(plain), [&](size_t index) {
        return index < headings_.size() && !headings_[index].DescribesEdge();
      });
      if (plain.size() > 1 && plain[1] != free[1]) return InDoubt({plain[0], plain[1]});
    }
    const bool is_reversed = Suggests(free[0], kTarget) && Suggests(free[1], kSource);
    return SetEnds(free[is_reversed ? 1 : 0], free[is_reversed ? 0 : 1]);
  }

  // Whether a heading such as "target_gene" starts with a word for this end.
  bool Suggests(size_t index, EdgePart end) const {
    if (index >= headings_.size() || headings_[index].words.empty()) return false;
    const Heading first(headings_[index].words[0]);
    return FindPart({&first, 1}, end, {}) == 0;
  }

  // Two columns that are as likely to be the ends as the first two are. The ends of edges have
  // names in common, unless the graph is bipartite.
  std::optional<std::array<size_t, 2>> FindRivals(const std::vector<size_t>& free) const {
    std::vector<std::set<std::string_view>> cells;
    cells.reserve(free.size());
    for (const size_t index : free) cells.push_back(CellsOf(index));
    const auto shared = [&](size_t a, size_t b) -> size_t {
      return std::ranges::count_if(cells[a], [&](auto cell) { return cells[b].contains(cell); });
    };
    const auto is_numeric = [&](size_t a) { return IsNumeric(body_, free[a]); };
    const auto is_whole = [&](size_t a) {
      return std::ranges::all_of(cells[a], table::IsOrdinaryInteger);
    };
    if (IsRowId(free[0]) && (shared(0, 1) == 0 || (is_whole(2) && shared(1, 2) != 0))) {
      return std::array{free[1], free[2]};
    }
    if (!headings_.empty() && body_.size() > 4 && free[0] == 0 && CountsRows(body_) &&
        is_whole(1) && is_whole(2) && (shared(0, 1) == 0 || 2 * shared(1, 2) >= cells[2].size())) {
      return std::array{free[1], free[2]};
    }
    if (shared(0, 1) != 0) return std::nullopt;
    for (size_t b = 2; b < free.size(); ++b) {
      for (size_t a = 0; a < b; ++a) {
        // Columns of yes and no have something in common too, and any numbers may by chance.
        const size_t common = shared(a, b);
        if (common == 0 || cells[a].size() + cells[b].size() - common < 3) continue;
        if (!is_numeric(a) || (is_numeric(0) != is_numeric(1) && is_whole(a) && is_whole(b) &&
                               4 * common >= std::max(cells[a].size(), cells[b].size()))) {
          return std::array{free[a], free[b]};
        }
      }
    }
    return std::nullopt;
  }

  std::string Spelling(size_t index) {
    const bool is_named = index < headings_.size() && !layout_.header[index].empty();
    return is_named ? reading_.Quote(layout_.header[index]) : std::to_string(index + 1);
  }

  bool InDoubt(std::array<size_t, 2> ends) {
    const bool may_be_sif = headings_.empty() && ends == std::array<size_t, 2>{0, 2};
    return reading_.FailAt(
        0, absl::StrCat("cannot tell which columns are the ends of an edge; say so, as with "
                        "INPUT-GRAPH-WITH [SOURCE,",
                        Spelling(ends[0]), ",TARGET,", Spelling(ends[1]), "]",
                        may_be_sif ? " or [FORMAT,SIF]" : ""));
  }

  Reading& reading_;
  Records body_;
  const InputOptions& options_;
  EdgeLayout& layout_;
  std::array<size_t, kEdgeParts>& columns_;
  std::vector<Heading> headings_;
  std::vector<HeadingPair> pairs_;
};

}  // namespace

bool ChooseColumns(Reading& reading, Records body, const InputOptions& options,
                   EdgeLayout& layout) {
  return ColumnChooser(reading, body, options, layout).Choose();
}

bool CountsRows(Records rows) {
  for (size_t i = 0; i < rows.size(); ++i) {
    const size_t first = rows[0].cells[0] == "0" ? 0 : 1;
    if (rows[i].cells.size() < 3 || rows[i].cells[0] != std::to_string(first + i)) return false;
  }
  return !rows.empty();
}

std::optional<bool> SaysUndirected(std::string_view cell) {
  if (ascii::Equals(cell, "directed")) return false;
  if (ascii::Equals(cell, "undirected") || ascii::Equals(cell, "mutual")) {
    return true;
  }
  const std::optional<bool> directed = TruthFromText(cell);
  return directed ? std::optional(!*directed) : std::nullopt;
}

}  // namespace lnf::graph
