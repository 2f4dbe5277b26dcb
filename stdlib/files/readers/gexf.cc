// GEXF, the format of Gephi. Nested nodes are flattened, and times are left out.
#include <string>
#include <utility>
#include <vector>

#include "stdlib/files/readers/declared_attributes.h"
#include "stdlib/files/readers/formats.h"
#include "stdlib/files/stream/ascii.h"

namespace lnf::graph {
namespace {

constexpr std::string_view kTimes[] = {"start",     "end",        "startopen", "endopen",
                                       "timestamp", "timestamps", "intervals"};

class GexfReader : public XmlHandler {
 public:
  explicit GexfReader(Import& import)
      : import_(import), reading_(import.reading()), attributes_(import) {}

  bool has_graph() const { return has_graph_; }

  bool Open(const XmlElement& element) override {
    const std::string_view name = element.name;
    if (open_.empty()) {
      return name == "gexf" ? Push(Part::kRoot) : reading_.Fail("this is XML, but not GEXF");
    }
    const Part parent = open_.back();
    if (element.is_foreign) return LeaveOut(element);
    if (parent == Part::kRoot) {
      if (name == "graph" && !std::exchange(has_graph_, true)) {
        return ReadType(element["defaultedgetype"], undirected_) && Push(Part::kGroup);
      }
      return name != "meta" && LeaveOut(element);
    }
    if (parent == Part::kGroup || parent == Part::kItem) {
      if (name == "edge") return OpenEdge(element);
      if (name == "attvalue" && attributes_.in_item()) return ReadValue(element);
      if (name == "node") {
        attributes_.OpenNode(element);
        return ReadOwnAttributes(element);
      }
      if (name == "nodes" || name == "edges" || name == "attvalues") return Push(Part::kGroup);
      if (name == "attributes") {
        class_ = ascii::Lower(element["class"]);
        return Push(Part::kDeclarations);
      }
    }
    if (parent == Part::kDeclarations && name == "attribute") {
      declaration_ =
          &attributes_.Declare(element["id"], element["title"], ascii::Lower(element["type"]),
                               class_ == "node" || class_.empty(), class_ == "edge");
      return Push(Part::kDeclaration);
    }
    if (parent == Part::kDeclaration) {
      text_.clear();
      return name == "default" && Push(Part::kDefault);
    }
    return LeaveOut(element);
  }

  void Close() override {
    if (open_.back() == Part::kDefault) attributes_.SetDefault(*declaration_, text_);
    if (open_.back() == Part::kItem) attributes_.CloseItem();
    open_.pop_back();
  }

  void Text(std::string_view text) override {
    if (open_.back() == Part::kDefault) text_ += text;
  }

  size_t Bytes() const override {
    return attributes_.Bytes() + 3 * text_.size() + open_.capacity();
  }

 private:
  enum class Part : uint8_t { kRoot, kGroup, kItem, kDeclarations, kDeclaration, kDefault };

  bool Push(Part part) {
    open_.push_back(part);
    return true;
  }

  bool LeaveOut(const XmlElement& element) {
    import_.omissions().Add(element.name == "graph" ? "further graph" : element.name);
    return false;
  }

  // The first version says "sim", "dir" and "dou".
  bool ReadType(std::string_view text, bool& undirected) {
    if (text.empty()) return true;
    const std::string type = ascii::Lower(text);
    undirected = type != "directed" && type != "dir";
    if (!undirected) return true;
    for (const char* word : {"undirected", "mutual", "mixed", "sim", "simple", "dou", "double"}) {
      if (type == word) return true;
    }
    return reading_.Fail("the type " + reading_.Quote(text) + " is not directed or undirected");
  }

  bool OpenEdge(const XmlElement& element) {
    bool undirected = undirected_;
    if (!ReadType(element["type"], undirected)) return false;
    attributes_.OpenEdge(element, undirected);
    return ReadOwnAttributes(element);
  }

  // Those that the element carries itself, such as its label.
  bool ReadOwnAttributes(const XmlElement& element) {
    const bool is_edge = attributes_.item().is_edge;
    const std::optional<FieldChoice>& label = import_.options().parts[kLabel];
    for (const char* const* each = element.attributes; *each != nullptr; each += 2) {
      std::string_view name = *each;
      if (is_edge && (name == "source" || name == "target" || name == "type")) continue;
      if (name == "id" && !(is_edge && label && label->name == "id")) continue;
      if (name.starts_with("xmlns")) continue;
      if (std::ranges::count(kTimes, name) != 0) {
        import_.omissions().Add("time");
        continue;
      }
      // The kind is what tells parallel edges apart.
      if (name == "kind" && !label && element["label"].empty()) name = "label";
      if (*each[1] != '\0') attributes_.Give(attributes_.Undeclared(name), each[1]);
    }
    return Push(Part::kItem);
  }

  bool ReadValue(const XmlElement& element) {
    const std::string_view id = element.Find("for").value_or(element["id"]);
    Declaration* declaration = attributes_.Find(id, attributes_.item().is_edge);
    if (declaration == nullptr) declaration = &attributes_.Undeclared(id);
    // Gephi may write a number that is missing so.
    const bool is_null = element["value"] == "null" && declaration->type > ValueType::kString;
    if (!is_null) attributes_.Give(*declaration, element["value"]);
    if (std::ranges::any_of(kTimes, [&](auto name) { return element.Find(name).has_value(); })) {
      import_.omissions().Add("time");
    }
    return false;
  }

  Import& import_;
  Reading& reading_;
  DeclaredAttributes attributes_;
  std::vector<Part> open_;
  bool has_graph_ = false, undirected_ = true;
  std::string class_, text_;
  Declaration* declaration_ = nullptr;
};

}  // namespace

bool ReadGexf(Import& import, TextStream& text) {
  GexfReader reader(import);
  if (!ParseXml(import.reading(), text, reader)) return false;
  return reader.has_graph() || import.reading().FailAt(0, "the GEXF has no graph");
}

}  // namespace lnf::graph
