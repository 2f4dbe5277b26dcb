// GML: lists of keys and values, in square brackets. A key in a nested list is named "outer.key".
#include <string>
#include <vector>

#include "absl/strings/ascii.h"
#include "runtime/memory/build.h"
#include "stdlib/files/readers/formats.h"
#include "stdlib/files/readers/gml_lexer.h"
#include "stdlib/files/stream/ascii.h"
#include "stdlib/graph/names.h"

namespace lnf::graph {
namespace {

using Token = GmlLexer::Kind;

// Deeper than any program nests its attributes. It bounds their names.
constexpr size_t kLongestKey = 1000;

class GmlReader {
 public:
  GmlReader(Import& import, TextStream& text)
      : import_(import), reading_(import.reading()), text_(text), lexer_(reading_, text) {}

  bool Read() {
    bool has_graph = false;
    for (Token value; NextPair(value, Token::kEnd);) {
      if (value != Token::kOpen) continue;
      const bool is_graph = Is("graph");
      if (is_graph && !has_graph) {
        ReadGraph();
      } else {
        import_.omissions().Add(is_graph ? "further graph" : "list beside the graph");
        ReadLeaves([](Token) {});
      }
      has_graph = has_graph || is_graph;
    }
    if (!reading_.Check(text_.status()) || !import_.going()) return false;
    if (!has_graph) return reading_.FailAt(0, "the GML has no graph");
    if (!directed_) import_.MakeUndirected();
    import_.PreferNames("label");
    return true;
  }

 private:
  bool Is(std::string_view key) const {
    return key_.size() == key.size() && (key_ == key || ascii::Equals(key_, key));
  }

  bool Fail(const std::string& cause) { return text_.status().ok() && reading_.Fail(cause); }

  // Puts the key after the first `prefix` bytes of `key_`. False at `last`, and after a failure.
  bool NextPair(Token& value, Token last = Token::kClose, size_t prefix = 0) {
    if (!import_.going() || !text_.status().ok()) return false;
    const Token token = lexer_.Next();
    if (token == last) return false;
    if (token == Token::kEnd) return Fail("the file ends inside a list");
    if (token != Token::kWord ||
        !(absl::ascii_isalpha(lexer_.text()[0]) || lexer_.text()[0] == '_')) {
      return Fail("a key should stand here");
    }
    key_.resize(prefix);
    key_ += lexer_.text();
    if (key_.size() > kLongestKey) return Fail("a key is too long, or the lists nest too deep");
    value = lexer_.Next();
    return (value != Token::kClose && value != Token::kEnd) ||
           Fail("the key " + reading_.Quote(key_) + " has no value");
  }

  // Visits each word or string up to the end of the list, with its key in `key_`.
  template <typename Visit>
  void ReadLeaves(const Visit& visit) {
    prefixes_.assign(1, 0);
    while (!prefixes_.empty()) {
      if (Token value; !NextPair(value, Token::kClose, prefixes_.back())) {
        prefixes_.pop_back();
      } else if (value == Token::kOpen) {
        key_ += '.';
        prefixes_.push_back(key_.size());
      } else {
        visit(value);
      }
    }
  }

  void ReadGraph() {
    for (Token value; NextPair(value);) {
      if (value == Token::kOpen && Is("edge")) {
        ReadEdge();
      } else if (value == Token::kOpen && Is("node")) {
        ReadNode();
      } else if (value != Token::kOpen && Is("directed")) {
        const std::optional<bool> truth = TruthFromText(lexer_.text());
        if (!truth) Fail("directed is " + reading_.Quote(lexer_.text()) + ", not 0 or 1");
        directed_ = truth == true;
      } else {
        const bool is_empty = value == Token::kString && lexer_.text().empty();
        if (!Is("multigraph") && !is_empty) ++import_.omissions().ValuesOf(key_, false);
        if (value == Token::kOpen) ReadLeaves([](Token) {});
      }
    }
  }

  void ReadNode() {
    Heap& heap = import_.heap();
    uint32_t node = kUnnumbered;
    ReadLeaves([&](Token token) {
      const std::string_view text = lexer_.text();
      if (Is("id") && node == kUnnumbered) {
        node = import_.Node(text);
        return;
      }
      const std::optional<Term> number =
          token == Token::kWord ? import_.values().Number(text) : std::nullopt;
      attributes_.push_back({CanonicalString(heap, key_), number ? *number : String(heap, text)});
      if (attributes_.size() % 1024 == 0) heap.Require(8 * attributes_.size() * sizeof(Term));
    });
    if (node == kUnnumbered) {
      Fail("the node has no id");
      return;
    }
    if (node >= declared_.size()) declared_.resize(2 * node + 1);
    if (declared_[node]) Fail("an earlier node has the same id");
    declared_[node] = true;
    import_.AddAttributes(node, attributes_, Import::Repeats::kGather);
  }

  void ReadEdge() {
    ImportedEdge edge;
    ReadLeaves([&](Token /*token*/) {
      if (Is("source") || Is("target")) {
        uint32_t& end = Is("source") ? edge.from : edge.to;
        if (end != kUnnumbered) Fail("the edge has a second " + key_);
        end = import_.Node(lexer_.text());
      } else {
        import_.Apply(import_.AttributeNamed(key_), lexer_.text(), edge);
      }
    });
    if (edge.from == kUnnumbered || edge.to == kUnnumbered) {
      Fail(std::string("the edge has no ") + (edge.from == kUnnumbered ? "source" : "target"));
    } else {
      import_.AddEdge(edge);
    }
  }

  Import& import_;
  Reading& reading_;
  TextStream& text_;
  GmlLexer lexer_;
  std::string key_;
  std::vector<size_t> prefixes_;  // of the key, in each list that is open
  bool directed_ = false;
  std::vector<bool> declared_;
  std::vector<NodeAttribute> attributes_;
};

}  // namespace

bool ReadGml(Import& import, TextStream& text) { return GmlReader(import, text).Read(); }

}  // namespace lnf::graph
