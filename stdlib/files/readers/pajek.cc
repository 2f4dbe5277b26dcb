// Pajek: sections that start with *Vertices, *Arcs, *Edges, their lists, or *Matrix.
#include <string>
#include <vector>

#include "absl/strings/str_cat.h"
#include "runtime/memory/build.h"
#include "runtime/numbers/number.h"
#include "stdlib/files/readers/formats.h"
#include "stdlib/files/stream/ascii.h"
#include "stdlib/files/stream/line_reader.h"
#include "stdlib/graph/names.h"

namespace lnf::graph {
namespace {

constexpr std::string_view kShapes[] = {"ellipse", "box",   "diamond", "triangle", "cross",
                                        "empty",   "house", "man",     "woman"};

struct PajekWord {
  explicit operator bool() const { return is_quoted || !text.empty(); }
  // Such as [1-5,7].
  bool IsInterval() const { return !is_quoted && text.starts_with('['); }

  std::string_view text;
  bool is_quoted = false;
};

class PajekReader {
 public:
  PajekReader(Import& import, TextStream& text)
      : import_(import), reading_(import.reading()), heap_(import.heap()), text_(text) {}

  bool Read() {
    LineReader lines(text_);
    while (import_.going() && lines.Next(line_)) {
      reading_.line = lines.number();
      line_ = ascii::Trim(line_);
      if (line_.empty() || line_[0] == '%' || line_[0] == '#' || line_.starts_with("/*")) continue;
      if (line_[0] == '*') {
        StartSection();
      } else {
        ReadLine();
      }
    }
    if (!import_.going() || !reading_.Check(text_.status()) || !EndSection()) return false;
    if (section_ == Section::kNone && !has_vertices_) {
      return reading_.FailAt(0, "the Pajek file has no *Vertices");
    }
    import_.PreferNames("label");
    return true;
  }

 private:
  enum class Section : uint8_t { kNone, kVertices, kPairs, kLists, kMatrix, kLeftOut };

  PajekWord NextWord() {
    line_ = ascii::TrimStart(line_);
    if (line_.empty() || (line_[0] != '"' && line_[0] != '[')) return {TakeWord(line_)};
    const bool is_quoted = line_[0] == '"';
    const size_t close = line_.find(is_quoted ? '"' : ']', 1);
    if (close == line_.npos) {
      if (is_quoted) reading_.Fail("a quote opens here and is never closed");
      return {TakeWord(line_)};
    }
    const PajekWord word = {is_quoted ? line_.substr(1, close - 1) : line_.substr(0, close + 1),
                            is_quoted};
    line_.remove_prefix(close + 1);
    return word;
  }

  // Takes the next word only if it is a number.
  std::optional<Term> NextNumber(std::string_view& text) {
    std::string_view rest = line_;
    text = TakeWord(rest);
    const std::optional<Term> number = text.empty() ? std::nullopt : import_.values().Number(text);
    if (number) line_ = rest;
    return number;
  }

  bool EndSection() {
    return section_ != Section::kMatrix || cell_ == MatrixRows() * MatrixColumns() ||
           reading_.Fail("the matrix ends before it is complete");
  }

  void StartSection() {
    if (!EndSection()) return;
    line_.remove_prefix(1);
    const std::string name = ascii::Lower(TakeWord(line_));
    // In a project, more networks, partitions and vectors follow, each with its own *Vertices.
    if (name == "network") in_network_ = !has_vertices_;
    if (name == "network" && in_network_) {
      section_ = Section::kNone;
    } else if ((name == "vertices" || name == "nodes") && in_network_ && !has_vertices_) {
      StartVertices();
    } else if (in_network_ && (name == "arcs" || name == "edges" || name == "links")) {
      StartEdges(Section::kPairs, name == "edges");
    } else if (in_network_ && (name == "arcslist" || name == "edgeslist")) {
      StartEdges(Section::kLists, name == "edgeslist");
    } else if (in_network_ && name == "matrix" && has_vertices_) {
      StartEdges(Section::kMatrix, first_mode_ != 0);
    } else if (name == "network" || name == "partition" || name == "vector" ||
               name == "permutation" || name == "cluster" || name == "hierarchy") {
      import_.omissions().Add(name == "network" ? "further network" : name);
      in_network_ = false;
      section_ = Section::kLeftOut;
    } else if (in_network_) {
      reading_.Fail("a section " + reading_.Quote("*" + name) + " is not read here");
    }
  }

  void StartVertices() {
    section_ = Section::kVertices;
    has_vertices_ = true;
    const std::string_view count = TakeWord(line_);
    if (count.empty()) return;
    count_ = NaturalFromText(count).value_or(-1);
    first_mode_ = NaturalFromText(TakeWord(line_)).value_or(0);
    if (count_ < 0 || first_mode_ > count_) reading_.Fail("*Vertices needs their number");
    if (import_.going()) import_.AddNodes(count_);
  }

  // The heading may name a relation: *Arcs :2 "likes".
  void StartEdges(Section section, bool undirected) {
    section_ = section;
    undirected_ = undirected;
    has_vertices_ = true;
    cell_ = 0;
    relation_.clear();
    const PajekWord number = NextWord();
    if (!number.text.starts_with(':')) return;
    const std::string_view key = number.text.size() > 1 ? number.text.substr(1) : NextWord().text;
    const PajekWord name = NextWord();
    if (name) {
      relations_[std::string(key)] = name.text;
      heap_.Require(relation_bytes_ += 128 + key.size() + name.text.size());
    }
    relation_ = RelationNumbered(key);
  }

  std::string_view RelationNumbered(std::string_view key) const {
    const auto known = relations_.find(key);
    return known == relations_.end() ? key : known->second;
  }

  // A list marks some vertices with a minus sign.
  std::optional<uint32_t> Vertex(std::string_view word) {
    if (section_ == Section::kLists && word.starts_with('-')) word.remove_prefix(1);
    const int64_t number = NaturalFromText(word).value_or(-1);
    if (count_ < 0 ? number >= 0 : number >= 1 && number <= count_) {
      return import_.Node(Term::Small(number));
    }
    reading_.Fail(reading_.Quote(word) + " is not the number of a vertex" +
                  (count_ < 0 ? "" : ", from 1 to " + std::to_string(count_)));
    return std::nullopt;
  }

  void ReadLine() {
    switch (section_) {
      case Section::kNone:
        return import_.omissions().Add("line above *Vertices");
      case Section::kVertices:
        return ReadVertex();
      case Section::kPairs:
      case Section::kLists:
        return ReadEdges();
      case Section::kMatrix:
        return ReadCells();
      case Section::kLeftOut:
        return;
    }
  }

  // The number, a label, up to three coordinates, a shape, and pairs of a name and a value.
  void ReadVertex() {
    const std::optional<uint32_t> node = Vertex(TakeWord(line_));
    if (!node) return;
    const auto add = [&](std::string_view name, Term value) {
      attributes_.push_back({CanonicalString(heap_, name), value});
      if (attributes_.size() % 1024 == 0) heap_.Require(4 * attributes_.size() * sizeof(Term));
    };
    if (const PajekWord label = NextWord()) add("label", CanonicalString(heap_, label.text));
    std::string_view text;
    for (const char* axis : {"x", "y", "z"}) {
      if (const std::optional<Term> number = NextNumber(text)) add(axis, *number);
    }
    while (const PajekWord name = NextWord()) {
      if (std::ranges::count(kShapes, name.text) != 0) {
        add("shape", CanonicalString(heap_, name.text));
      } else if (name.IsInterval() || line_.empty()) {
        import_.omissions().Add(name.IsInterval() ? "time interval" : "word after a vertex");
      } else if (const std::optional<Term> number = NextNumber(text)) {
        add(name.text, *number);
      } else {
        add(name.text, String(heap_, NextWord().text));
      }
    }
    import_.AddAttributes(*node, attributes_);
  }

  void ReadEdges() {
    std::string_view relation = relation_, word = TakeWord(line_);
    if (word.ends_with(':')) {
      relation = RelationNumbered(word.substr(0, word.size() - 1));
      word = TakeWord(line_);
    }
    const std::optional<uint32_t> from = Vertex(word);
    if (section_ == Section::kPairs && line_.empty()) reading_.Fail("the edge has no target");
    while (import_.going() && !(word = TakeWord(line_)).empty()) {
      const std::optional<uint32_t> to = Vertex(word);
      if (!from || !to) return;
      ImportedEdge edge = {.from = *from, .to = *to, .undirected = undirected_};
      if (section_ == Section::kPairs) ReadEdgeAttributes(edge);
      AddEdge(edge, relation);
    }
  }

  // A weight, and pairs of a name and a value.
  void ReadEdgeAttributes(ImportedEdge& edge) {
    std::string_view text;
    if (const std::optional<Term> weight = NextNumber(text)) {
      import_.Apply(Weight(), text, edge, weight);
    }
    while (const PajekWord name = NextWord()) {
      if (name.IsInterval() || line_.empty()) {
        import_.omissions().Add(name.IsInterval() ? "time interval" : "word after an edge");
      } else {
        const bool is_label = name.text == "l";
        import_.Apply(import_.AttributeNamed(is_label ? "label" : name.text), NextWord().text,
                      edge);
      }
    }
  }

  // A relation is the label of an edge that has no other.
  void AddEdge(ImportedEdge& edge, std::string_view relation) {
    if (!relation.empty()) {
      EdgeAttribute attribute = import_.AttributeNamed("relation");
      attribute.is_label |= edge.label == kUnnumbered && !import_.options().parts[kLabel];
      import_.Apply(attribute, relation, edge);
    }
    import_.AddEdge(edge);
  }

  // With two modes, the rows are the vertices of the first, and the columns those of the second.
  int64_t MatrixRows() const {
    return first_mode_ != 0 ? first_mode_ : std::max<int64_t>(count_, 0);
  }
  int64_t MatrixColumns() const { return std::max<int64_t>(count_, 0) - first_mode_; }

  void ReadCells() {
    for (std::string_view text; import_.going() && !line_.empty(); ++cell_) {
      const std::optional<Term> weight = NextNumber(text);
      if (!weight || cell_ == MatrixRows() * MatrixColumns()) {
        reading_.Fail(weight ? "the matrix has too many entries"
                             : reading_.Quote(text) + " is not a number");
        return;
      }
      if (*weight && Sign(*weight) == 0) continue;
      // The nodes were made in order.
      ImportedEdge edge = {.from = static_cast<uint32_t>(cell_ / MatrixColumns()),
                           .to = static_cast<uint32_t>(first_mode_ + cell_ % MatrixColumns()),
                           .undirected = undirected_};
      import_.Apply(Weight(), text, edge, weight);
      AddEdge(edge, relation_);
    }
  }

  const EdgeAttribute& Weight() {
    if (!weight_) weight_ = import_.AttributeNamed("weight");
    return *weight_;
  }

  Import& import_;
  Reading& reading_;
  Heap& heap_;
  TextStream& text_;
  std::string_view line_;
  Section section_ = Section::kNone;
  bool in_network_ = true, has_vertices_ = false, undirected_ = false;
  int64_t count_ = -1;  // of the vertices, if the file gives it
  int64_t first_mode_ = 0, cell_ = 0;
  std::string relation_;
  std::map<std::string, std::string, std::less<>> relations_;  // by number
  size_t relation_bytes_ = 0;
  std::optional<EdgeAttribute> weight_;
  std::vector<NodeAttribute> attributes_;
};

}  // namespace

bool ReadPajek(Import& import, TextStream& text) { return PajekReader(import, text).Read(); }

}  // namespace lnf::graph
