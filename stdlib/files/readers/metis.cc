// METIS and Chaco: a line of counts, and then line n lists the neighbours of node n.
#include <algorithm>
#include <string>
#include <vector>

#include "absl/hash/hash.h"
#include "absl/strings/str_cat.h"
#include "runtime/numbers/number.h"
#include "stdlib/files/readers/formats.h"
#include "stdlib/files/stream/line_reader.h"
#include "stdlib/graph/names.h"

namespace lnf::graph {
namespace {

struct MetisHeader {
  int64_t nodes = 0, edges = 0;
  bool has_sizes = false, has_edge_weights = false;
  int64_t node_weights = 0;
};

bool IsComment(std::string_view line) { return TakeWord(line).starts_with('%'); }
bool IsEmpty(std::string_view line) { return TakeWord(line).empty(); }

// "nodes edges", and perhaps three binary digits and a count of weights for each node.
std::optional<MetisHeader> ParseHeader(std::string_view line) {
  const std::optional<int64_t> nodes = NaturalFromText(TakeWord(line));
  const std::optional<int64_t> edges = NaturalFromText(TakeWord(line));
  const std::string_view flags = TakeWord(line), count = TakeWord(line);
  const std::optional<int64_t> weights = count.empty() ? 1 : NaturalFromText(count);
  if (!nodes || !edges || !weights || flags.size() > 3 || !IsEmpty(line) ||
      flags.find_first_not_of("01") != flags.npos) {
    return std::nullopt;
  }
  const auto flag = [&](size_t back) {
    return flags.size() >= back && flags[flags.size() - back] == '1';
  };
  return MetisHeader{*nodes, *edges, flag(3), flag(1),
                     flag(2) ? std::max<int64_t>(*weights, 1) : 0};
}

// Each edge is listed at both its ends. A sum of hashes checks that in constant memory.
class Symmetry {
 public:
  void Add(int64_t from, int64_t to, double weight = 0) {
    const size_t hash = absl::HashOf(std::min(from, to), std::max(from, to), weight);
    if (from != to) balance_ += from < to ? hash : -hash;
    ++(from == to ? loops_ : others_);
  }
  bool holds() const { return balance_ == 0; }
  // Programs differ in how often they list and count a loop.
  bool Fits(int64_t edges) const {
    return others_ <= 2 * edges && 2 * edges <= others_ + 2 * loops_;
  }
  int64_t listed() const { return others_ + loops_; }

 private:
  size_t balance_ = 0;
  int64_t others_ = 0, loops_ = 0;
};

class MetisReader {
 public:
  MetisReader(Import& import, TextStream& text)
      : import_(import), reading_(import.reading()), text_(text), lines_(text) {}

  bool Read() {
    while (NextLine() && IsEmpty(line_)) continue;
    if (!reading_.Check(text_.status())) return false;
    const std::optional<MetisHeader> header = ParseHeader(line_);
    if (!header) return Fail("the first line should count the nodes and the edges");
    header_ = *header;
    if (header_.has_edge_weights) weight_ = import_.AttributeNamed("weight");
    if (!import_.AddNodes(header_.nodes)) return false;
    for (int64_t node = 1; NextLine(); ++node) {
      if (node > header_.nodes && IsEmpty(line_)) continue;
      if (node > header_.nodes) return Fail("there are more lines than nodes");
      if (!ReadAttributes(node) || !ReadNeighbours(node)) return false;
    }
    if (!reading_.Check(text_.status())) return false;
    reading_.line = 0;
    if (!symmetry_.holds()) return Fail("some edge is not listed at both its ends");
    if (!symmetry_.Fits(header_.edges) && symmetry_.listed() != header_.edges) {
      return Fail(absl::StrCat("the first line counts ", header_.edges, " edges, and there are ",
                               symmetry_.listed() / 2));
    }
    if (!weights_.holds()) reading_.Warn(0, "some edge has different weights at its two ends");
    return true;
  }

 private:
  bool Fail(const std::string& cause) {
    const char* hint = import_.options().format ? "" : "; if it is not, say [FORMAT,EDGE-LIST]";
    return reading_.Fail("read as METIS, " + cause + hint);
  }

  bool NextLine() {
    while (lines_.Next(line_)) {
      reading_.line = lines_.number();
      if (!IsComment(line_)) return true;
    }
    line_ = {};
    return false;
  }

  bool ReadAttributes(int64_t node) {
    Heap& heap = import_.heap();
    for (int64_t i = header_.has_sizes ? -1 : 0; i < header_.node_weights; ++i) {
      const std::optional<Term> number = import_.values().Number(TakeWord(line_));
      if (!number) return Fail("the line lacks the node's size or weight");
      attributes_.push_back({CanonicalString(heap, i < 0 ? "size" : "weight"), *number});
      if (i % 1024 == 1023) heap.Require(4 * attributes_.size() * sizeof(NodeAttribute));
    }
    import_.AddAttributes(node - 1, attributes_, Import::Repeats::kGather);
    return true;
  }

  bool ReadNeighbours(int64_t node) {
    for (std::string_view word; import_.going() && !(word = TakeWord(line_)).empty();) {
      const int64_t other = NaturalFromText(word).value_or(0);
      if (other < 1 || other > header_.nodes) {
        return Fail(reading_.Quote(word) + " is not a node from 1 to " +
                    std::to_string(header_.nodes));
      }
      symmetry_.Add(node, other);
      // The nodes were made in order.
      ImportedEdge edge = {static_cast<uint32_t>(node - 1), static_cast<uint32_t>(other - 1)};
      if (weight_) {
        const std::string_view text = TakeWord(line_);
        const std::optional<Term> value = import_.values().Number(text);
        if (!value) return Fail("the edge to " + std::to_string(other) + " lacks its weight");
        import_.Apply(*weight_, text, edge, value);
        if (*value) weights_.Add(node, other, ToDouble(*value));
      }
      // Where each edge is mirrored anyway, one of its two listings is enough.
      if (node <= other || import_.options().undirected != true) import_.AddEdge(edge);
    }
    return import_.going();
  }

  Import& import_;
  Reading& reading_;
  TextStream& text_;
  LineReader lines_;
  std::string_view line_;
  MetisHeader header_;
  std::optional<EdgeAttribute> weight_;
  std::vector<NodeAttribute> attributes_;
  Symmetry symmetry_, weights_;
};

}  // namespace

bool ReadMetis(Import& import, TextStream& text) { return MetisReader(import, text).Read(); }

bool LooksLikeMetis(std::string_view sample, bool is_whole, bool is_named_so) {
  std::string_view first;
  while (!sample.empty() && (IsEmpty(first) || IsComment(first))) first = TakeLine(sample);
  const std::optional<MetisHeader> header = ParseHeader(first);
  if (!header) return false;
  size_t first_width = 0;
  while (!TakeWord(first).empty()) ++first_width;
  std::vector<std::pair<int64_t, int64_t>> edges;
  int64_t node = 0;
  bool fits = true, is_even = true;
  while (!sample.empty() && (fits || (is_named_so && is_even))) {
    std::string_view line = TakeLine(sample);
    if (IsComment(line)) continue;
    ++node;
    int64_t width = 0;
    for (std::string_view word; !(word = TakeWord(line)).empty(); ++width) {
      const int64_t place = width - header->node_weights - (header->has_sizes ? 1 : 0);
      if (place < 0 || (header->has_edge_weights && place % 2 == 1)) continue;
      const int64_t other = NaturalFromText(word).value_or(0);
      fits = fits && other >= 1 && std::max(node, other) <= header->nodes;
      if (fits) edges.emplace_back(node, other);
    }
    is_even = is_even && (width == 0 || static_cast<size_t>(width) == first_width);
  }
  Symmetry symmetry;
  for (const auto& [from, to] : edges) {
    if (to <= node || is_whole) symmetry.Add(from, to);
  }
  fits = fits && symmetry.holds() && (!is_whole || symmetry.Fits(header->edges));
  // An edge list is even. So is a ring in METIS, but few edge lists fit as well as that.
  if (is_named_so) return fits || !is_even;
  return fits && !is_even && symmetry.listed() > 0;
}

}  // namespace lnf::graph
