// Reads GraphML. Nested graphs are flattened.
#include <algorithm>
#include <map>
#include <pugixml.hpp>

#include "runtime/memory/build.h"
#include "runtime/numbers/number.h"
#include "runtime/text.h"
#include "stdlib/files/reading.h"
#include "stdlib/files/table/cells.h"
#include "stdlib/graph/builder.h"
#include "stdlib/graph/names.h"

namespace lnf::graph {
namespace {

using Element = pugi::xml_node;

// The parser's copy of the text, and its tree.
constexpr size_t kBytesPerByte = 7;

// Without a namespace prefix.
std::string_view TagOf(Element element) {
  const std::string_view name = element.name();
  return name.substr(name.find(':') + 1);
}

std::string_view Trim(std::string_view text) {
  const size_t first = text.find_first_not_of(" \t\r\n");
  if (first == text.npos) return {};
  return text.substr(first, text.find_last_not_of(" \t\r\n") + 1 - first);
}

std::string_view Attribute(Element element, const char* name) {
  return Trim(element.attribute(name).value());
}

bool HoldsElements(Element element) {
  return static_cast<bool>(
      element.find_child([](Element child) { return child.type() == pugi::node_element; }));
}

std::optional<bool> Truth(std::string_view text) {
  const std::string word = CanonicalName(text);
  if (word == "TRUE" || word == "1") return true;
  if (word == "FALSE" || word == "0") return false;
  return std::nullopt;
}

struct Key {
  std::string name;
  std::string_view type, domain;
  bool is_label = false, is_weight = false;
  Term name_term{}, fallback{};
  size_t left_out = 0;
};

class GraphMlReader {
 public:
  GraphMlReader(Reading& reading, std::string_view text)
      : reading_(reading),
        heap_(reading.machine.heap()),
        text_(text),
        builder_(reading.machine, text.size() * kBytesPerByte) {}

  std::optional<Graph> Read() {
    heap_.Require(text_.size() * kBytesPerByte);
    const pugi::xml_parse_result parsed = document_.load_buffer(
        text_.data(), text_.size(), pugi::parse_default | pugi::parse_ws_pcdata_single,
        pugi::encoding_utf8);
    if (parsed.status == pugi::status_out_of_memory) throw OutOfMemory();
    if (!parsed) {
      return reading_.Fail(LineAt(parsed.offset),
                           std::string("the XML is damaged: ") + parsed.description());
    }
    const Element root = document_.document_element();
    if (TagOf(root) != "graphml") {
      Fail(root, "this is XML, but not GraphML");
      return std::nullopt;
    }
    Element top;
    for (const Element child : root) {
      if (TagOf(child) == "key") ReadKey(child);
      if (TagOf(child) != "graph") continue;
      if (top) ++left_out_["further graph"];
      if (!top) top = child;
    }
    if (!top) Fail(root, "the GraphML has no graph");
    LeaveOutData(root);
    for (graphs_ = {top}; !graphs_.empty() && Going();) {
      const Element graph = graphs_.back();
      graphs_.pop_back();
      ReadGraph(graph);
    }
    if (!reading_.error.empty()) return std::nullopt;
    std::optional<Graph> graph = builder_.Finish();
    if (graph) Warn();
    return graph;
  }

 private:
  bool Going() const { return reading_.error.empty() && !builder_.stopped(); }

  size_t LineAt(ptrdiff_t offset) const {
    const std::string before(text_.substr(0, std::max<ptrdiff_t>(offset, 0)));
    return 1 + std::ranges::count(NormalizeLineEnds(before), '\n');
  }

  Term Fail(Element element, const std::string& cause) {
    if (reading_.error.empty()) reading_.Fail(LineAt(element.offset_debug()), cause);
    return {};
  }

  // A character reference can spell what is not a character.
  std::string_view Checked(Element element, std::string_view text) {
    if (IsValidUtf8(text)) return text;
    Fail(element, "a character reference names no character");
    return {};
  }

  // Null if there is none, or after a failure.
  Term Value(Element element, const Key& key) {
    std::string whole;
    for (const Element part : element) whole += part.value();
    const std::string_view text = Trim(Checked(element, whole));
    const bool is_integer = key.type == "int" || key.type == "long" || key.type == "integer";
    const bool is_float = key.type == "float" || key.type == "double";
    if (!is_integer && !is_float && key.type != "boolean") {
      if (key.is_weight && key.type.empty() && PlainNumeral(text, '.')) {
        return ParseNumber(heap_, *PlainNumeral(text, '.'));
      }
      return String(heap_, Checked(element, whole));
    }
    if (text.empty()) return {};
    if (key.type == "boolean") {
      if (const std::optional<bool> truth = Truth(text)) return Boolean(*truth);
    } else if (text.find_first_of(", '\\") == text.npos) {
      const Term number = ParseNumber(heap_, PlainNumeral(text, '.').value_or(""));
      if (number && is_float) return FiniteFloat(heap_, ToDouble(number));
      if (number) return number;
      const std::string word = CanonicalName(text.substr(text[0] == '-' || text[0] == '+'));
      if (is_float && (word == "NAN" || word == "INF" || word == "INFINITY")) {
        ++left_out_["infinite or undefined number"];
        return {};
      }
    }
    return Fail(element, Quote(heap_, text) + " is not of the type " + std::string(key.type) +
                             ", which " + Quote(heap_, key.name) + " declares");
  }

  void ReadKey(Element element) {
    const std::string_view id = Checked(element, Attribute(element, "id"));
    std::string_view name = Checked(element, Attribute(element, "attr.name"));
    if (name.empty()) name = Checked(element, Attribute(element, "yfiles.type"));
    Key key = {std::string(name.empty() ? id : name), Attribute(element, "attr.type"),
               Attribute(element, "for")};
    const std::string word = CanonicalName(key.name);
    if (key.domain != "node") {
      key.is_label = word == "LABEL" || word == "EDGE LABEL";
      key.is_weight = word == "WEIGHT";
    }
    key.name_term = String(heap_, key.name);
    for (const Element child : element) {
      if (TagOf(child) == "default" && !HoldsElements(child)) key.fallback = Value(child, key);
    }
    const bool for_all = key.domain.empty() || key.domain == "all";
    const Key& kept = keys_.emplace(id, std::move(key))->second;
    if (kept.fallback && (for_all || kept.domain == "node")) node_defaults_.push_back(&kept);
    if (kept.fallback && (for_all || kept.domain == "edge")) edge_defaults_.push_back(&kept);
  }

  // Some programs give a key for nodes and a key for edges the same id.
  Key& KeyOf(Element data) {
    const std::string_view id = Checked(data, Attribute(data, "key"));
    const auto [first, last] = keys_.equal_range(id);
    const auto same = std::find_if(
        first, last, [&](const auto& key) { return key.second.domain == TagOf(data.parent()); });
    if (first != last) return (same != last ? same : first)->second;
    Key key = {std::string(id), "", "", id == "label", id == "weight", String(heap_, id)};
    return keys_.emplace(id, std::move(key))->second;
  }

  void LeaveOutData(Element element) {
    for (const Element child : element) {
      if (TagOf(child) == "data" && child.first_child()) ++KeyOf(child).left_out;
    }
  }

  // The element's data and defaults, in no order; and its nested graphs are noted.
  std::vector<std::pair<const Key*, Term>> ReadData(Element element, bool is_edge) {
    std::vector<std::pair<const Key*, Term>> data;
    for (const Key* key : is_edge ? edge_defaults_ : node_defaults_) {
      data.emplace_back(key, key->fallback);
    }
    for (const Element child : element) {
      if (TagOf(child) == "graph") graphs_.push_back(child);
      if (TagOf(child) == "port") ++left_out_["port"];
      if (TagOf(child) != "data") continue;
      Key& key = KeyOf(child);
      if (HoldsElements(child) || (is_edge && !key.is_label && !key.is_weight)) {
        if (child.first_child()) ++key.left_out;
      } else if (const Term value = Value(child, key)) {
        std::erase_if(data, [&](const auto& item) { return item.first->name == key.name; });
        data.emplace_back(&key, value);
      }
    }
    return data;
  }

  uint32_t Node(Element element, const char* attribute) {
    if (!element.attribute(attribute)) {
      Fail(element, "the " + std::string(TagOf(element)) + " has no " + attribute);
    }
    return builder_.Node(
        NameFromText(heap_, Checked(element, element.attribute(attribute).value())));
  }

  void ReadNode(Element element) {
    const uint32_t node = Node(element, "id");
    if (node >= declared_.size()) declared_.resize(node + 1);
    auto data = ReadData(element, false);
    if (declared_[node] && !data.empty()) ++left_out_["earlier declaration of a node"];
    declared_[node] = true;
    std::ranges::sort(data, std::greater(), [](const auto& item) { return item.first->name; });
    Term list = kNil;
    for (const auto& [key, value] : data)
      list = Pair(heap_, Pair(heap_, key->name_term, value), list);
    if (list != kNil) builder_.SetValue(node, list);
  }

  void ReadEdge(Element element, bool directed) {
    const uint32_t from = Node(element, "source"), to = Node(element, "target");
    Term name = Word(heap_, kUnlabelled), weight;
    for (const auto& [key, value] : ReadData(element, true)) {
      if (key->is_weight) weight = value;
      if (key->is_label && !(value.IsString() && value.string().empty())) {
        name = NameFromText(heap_, TextOf(heap_, value));
      }
    }
    if (const std::string_view own = Attribute(element, "directed"); !own.empty()) {
      if (!Truth(own)) Fail(element, "directed is " + Quote(heap_, own) + ", not true or false");
      directed = Truth(own).value_or(true);
    }
    builder_.AddEdge(from, builder_.Label(name), to, weight);
    if (!directed && from != to) builder_.AddEdge(to, builder_.Label(name), from, weight);
  }

  void ReadGraph(Element graph) {
    const bool directed = CanonicalName(Attribute(graph, "edgedefault")) != "UNDIRECTED";
    LeaveOutData(graph);
    for (const Element child : graph) {
      if (!Going()) return;
      if (TagOf(child) == "node") ReadNode(child);
      if (TagOf(child) == "edge") ReadEdge(child, directed);
      if (TagOf(child) == "hyperedge") ++left_out_["hyperedge"];
    }
  }

  void Warn() {
    for (const auto& [id, key] : keys_) {
      const bool lost_default = std::ranges::count(edge_defaults_, &key) != 0 && !key.is_label &&
                                !key.is_weight && key.domain == "edge" &&
                                !TextOf(heap_, key.fallback).empty();
      if (key.left_out == 0 && !lost_default) continue;
      reading_.Warn(0, "left out the attribute " + Quote(heap_, key.name) + ", with " +
                           Count(key.left_out, "value") + (lost_default ? " and a default" : ""));
    }
    for (const auto& [noun, count] : left_out_) {
      reading_.Warn(0, "left out: " + std::string(noun) + " (" + Count(count, "time") + ")");
    }
    reading_.WarnOfContent(builder_);
  }

  Reading& reading_;
  Heap& heap_;
  std::string_view text_;
  Builder builder_;
  pugi::xml_document document_;
  std::multimap<std::string_view, Key> keys_;  // by id
  std::vector<const Key*> node_defaults_, edge_defaults_;
  std::vector<Element> graphs_;  // still to be read
  std::vector<bool> declared_;
  std::map<std::string_view, size_t> left_out_;
};

}  // namespace

std::optional<Graph> ReadGraphMl(Reading& reading, std::string_view text) {
  return GraphMlReader(reading, text).Read();
}

}  // namespace lnf::graph
