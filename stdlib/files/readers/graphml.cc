// GraphML, with the labels of yEd. Nested graphs are flattened.
#include <string>
#include <utility>
#include <vector>

#include "stdlib/files/readers/declared_attributes.h"
#include "stdlib/files/readers/formats.h"
#include "stdlib/files/stream/ascii.h"

namespace lnf::graph {
namespace {

// Reads the keys, and passes over all else.
class GraphMlKeyReader : public XmlHandler {
 public:
  explicit GraphMlKeyReader(DeclaredAttributes& attributes) : attributes_(attributes) {}

  bool Open(const XmlElement& element) override {
    if (depth_ == 1 && element.name == "key" && !element.is_foreign) {
      const std::string_view domain = ascii::Trim(element["for"]);
      const bool for_all = domain.empty() || domain == "all";
      const std::string_view name = ascii::Trim(element["attr.name"]);
      key_ = &attributes_.Declare(ascii::Trim(element["id"]),
                                  name.empty() ? ascii::Trim(element["yfiles.type"]) : name,
                                  ascii::Trim(element["attr.type"]), for_all || domain == "node",
                                  for_all || domain == "edge");
    } else if (depth_ == 2 && element.name == "default") {
      text_.clear();
      is_plain_ = true;
    } else if (depth_ != 0) {
      is_plain_ = false;
      return false;
    }
    ++depth_;
    return true;
  }
  void Close() override {
    if (depth_-- == 3 && is_plain_) attributes_.SetDefault(*key_, text_);
  }
  void Text(std::string_view text) override {
    if (depth_ == 3) text_ += text;
  }
  size_t Bytes() const override { return attributes_.Bytes() + 3 * text_.size(); }

  bool in_key() const { return depth_ > 1; }

 private:
  DeclaredAttributes& attributes_;
  size_t depth_ = 0;
  Declaration* key_ = nullptr;
  std::string text_;
  bool is_plain_ = false;
};

class GraphMlReader : public XmlHandler {
 public:
  GraphMlReader(Import& import, bool can_reopen)
      : import_(import), reading_(import.reading()), attributes_(import), can_reopen_(can_reopen) {}

  bool has_graph() const { return has_graph_; }
  bool was_stopped() const { return was_stopped_; }

  bool Open(const XmlElement& element) override {
    if (keys_.in_key()) return keys_.Open(element);
    if (open_.empty()) {
      if (element.name != "graphml") return reading_.Fail("this is XML, but not GraphML or GEXF");
      return keys_.Open(element) && Push(Part::kRoot);
    }
    const Part parent = open_.back();
    if (parent >= Part::kData) return OpenInData(element);
    const std::string_view name = element.name;
    if (element.is_foreign) return LeaveOut("element of another namespace");
    if (name == "data") return OpenData(element, parent);
    if (parent == Part::kDirectedGraph || parent == Part::kUndirectedGraph) {
      if (name == "edge") return OpenEdge(element, parent == Part::kUndirectedGraph);
      if (name == "node") {
        attributes_.OpenNode(element);
        return Push(Part::kItem);
      }
    } else if (name == "graph") {
      if (parent == Part::kRoot && std::exchange(has_graph_, true))
        return LeaveOut("further graph");
      const bool undirected = ascii::Equals(ascii::Trim(element["edgedefault"]), "undirected");
      return Push(undirected ? Part::kUndirectedGraph : Part::kDirectedGraph);
    } else if (name == "key" && parent == Part::kRoot) {
      return OpenKey(element);
    }
    return LeaveOut(name == "desc" ? "description" : name);
  }

  void Close() override {
    if (keys_.in_key()) return keys_.Close();
    const Part part = open_.back();
    open_.pop_back();
    if (part == Part::kItem) CloseItem();
    if (part == Part::kData) CloseData();
    if (part == Part::kDrawnLabel) NoteDrawnLabel(text_);
  }

  void Text(std::string_view text) override {
    if (keys_.in_key()) return keys_.Text(text);
    if (open_.back() == Part::kDrawnLabel || (open_.back() == Part::kData && !has_markup_)) {
      text_ += text;
    }
  }

  size_t Bytes() const override {
    return keys_.Bytes() + 3 * text_.size() + open_.capacity() + drawn_bytes_;
  }

 private:
  // From kData on, they are inside a data element.
  enum class Part : uint8_t {
    kRoot,
    kDirectedGraph,
    kUndirectedGraph,
    kItem,
    kData,
    kMarkup,
    kDrawnLabel,
  };

  // Of an open item: the text that yEd shows on it, and whether it has a label apart from that.
  struct Labels {
    std::string drawn;
    bool has_own = false;
  };

  bool Push(Part part) {
    open_.push_back(part);
    if (part == Part::kItem) labels_.emplace_back();
    return true;
  }

  bool LeaveOut(std::string_view noun) {
    import_.omissions().Add(noun);
    return false;
  }

  bool OpenKey(const XmlElement& element) {
    if (has_all_keys_) return false;
    if (has_undeclared_) {
      return reading_.Fail("a key comes after its use, which needs a file and not a pipe");
    }
    return keys_.Open(element);
  }

  // Keys should come first, but where one is missing, a second reading looks for it.
  Declaration& KeyOf(std::string_view id, bool for_edge) {
    Declaration* key = attributes_.Find(id, for_edge);
    if (key == nullptr && can_reopen_ && !std::exchange(has_all_keys_, true)) {
      ReadAllKeys();
      key = attributes_.Find(id, for_edge);
    }
    has_undeclared_ = has_undeclared_ || key == nullptr;
    return key != nullptr ? *key : attributes_.Undeclared(id);
  }

  void ReadAllKeys() {
    Machine& machine = reading_.machine;
    auto bytes =
        ByteStream::Open(import_.heap(), reading_.path, [&] { return machine.ShouldStop(); });
    if (!reading_.Check(bytes.status())) return;
    TextStream text(import_.heap(), *std::move(bytes), import_.options().table.encoding);
    GraphMlKeyReader keys(attributes_);
    const size_t line = reading_.line;
    was_stopped_ = !text.Peek(1) || !ParseXml(reading_, text, keys);
    reading_.line = line;
  }

  bool OpenEdge(const XmlElement& element, bool undirected) {
    if (const std::string_view own = ascii::Trim(element["directed"]); !own.empty()) {
      const std::optional<bool> directed = TruthFromText(own);
      if (!directed) {
        return reading_.Fail("directed is " + reading_.Quote(own) + ", not true or false");
      }
      undirected = !*directed;
    }
    attributes_.OpenEdge(element, undirected);
    Push(Part::kItem);
    if (import_.options().parts[kLabel] && import_.options().parts[kLabel]->name == "id" &&
        attributes_.Find("id", true) == nullptr) {
      attributes_.Give(attributes_.Undeclared("id"), element["id"]);
    }
    return true;
  }

  bool OpenData(const XmlElement& element, Part parent) {
    in_item_ = parent == Part::kItem;
    key_ = &KeyOf(ascii::Trim(element["key"]), in_item_ && attributes_.item().is_edge);
    own_type_ = TypeNamed(element["lnf:type"]);
    has_markup_ = false;
    text_.clear();
    return Push(Part::kData);
  }

  // Older versions of yEd write NodeLabel and EdgeLabel; newer ones Label, with Text.
  bool OpenInData(const XmlElement& element) {
    has_markup_ = true;
    if (!in_item_ || open_.back() == Part::kDrawnLabel) return false;
    const std::string_view name = element.name;
    if (name == "Label") NoteDrawnLabel(element["Text"]);
    text_.clear();
    const bool is_label = name == "NodeLabel" || name == "EdgeLabel" || name == "Label.Text";
    return Push(is_label ? Part::kDrawnLabel : Part::kMarkup);
  }

  void NoteDrawnLabel(std::string_view text) {
    std::string& drawn = labels_.back().drawn;
    text = ascii::Trim(text);
    if (text.empty() || text == drawn) return;
    if (!drawn.empty()) return import_.omissions().Add("further label of a drawing");
    drawn = text;
    drawn_bytes_ += drawn.size();
  }

  void CloseData() {
    if (!in_item_ || has_markup_) {
      if (has_markup_ || !text_.empty()) ++import_.omissions().ValuesOf(key_->name, false);
      return;
    }
    attributes_.Give(*key_, text_, own_type_);
    if (key_->name == "label" && !text_.empty()) labels_.back().has_own = true;
  }

  void CloseItem() {
    const Labels& labels = labels_.back();
    if (!labels.drawn.empty() && !labels.has_own) {
      attributes_.Give(attributes_.Undeclared("label"), labels.drawn);
    }
    drawn_bytes_ -= labels.drawn.size();
    labels_.pop_back();
    attributes_.CloseItem();
  }

  Import& import_;
  Reading& reading_;
  DeclaredAttributes attributes_;
  GraphMlKeyReader keys_{attributes_};
  std::vector<Part> open_;
  std::vector<Labels> labels_;
  size_t drawn_bytes_ = 0;
  bool can_reopen_;
  bool has_graph_ = false, has_all_keys_ = false, has_undeclared_ = false, was_stopped_ = false;
  // Of the open data element.
  Declaration* key_ = nullptr;
  ValueType own_type_ = ValueType::kUndeclared;
  bool in_item_ = false, has_markup_ = false;
  std::string text_;
};

}  // namespace

bool ReadGraphMl(Import& import, TextStream& text) {
  GraphMlReader reader(import, text.is_regular_file());
  if (!ParseXml(import.reading(), text, reader) || reader.was_stopped()) return false;
  return reader.has_graph() || import.reading().FailAt(0, "the GraphML has no graph");
}

}  // namespace lnf::graph
