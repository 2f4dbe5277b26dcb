// Writes GraphML.
#include <algorithm>
#include <map>
#include <tuple>

#include "runtime/numbers/number.h"
#include "stdlib/files/export.h"
#include "stdlib/files/reading.h"
#include "stdlib/files/table/cells.h"
#include "stdlib/graph/names.h"

namespace lnf::graph {
namespace {

using Attributes = std::vector<std::pair<std::string, Term>>;

std::string_view TypeOf(Term value) {
  if (value == kTrue || value == kFalse) return "boolean";
  if (IsInteger(value)) return "long";
  return value.IsFloat() ? "double" : "string";
}

// A list of [name•value] with distinct names is that; any other value is one attribute.
Attributes AttributesOfNode(Term value) {
  Attributes attributes;
  std::vector<Term> items;
  const auto is_named = [](Term item) {
    return item.IsPair() && item.hd().IsString() && !item.hd().string().empty();
  };
  if (!ListItems(value, items) || !std::ranges::all_of(items, is_named)) return {{"value", value}};
  for (const Term item : items) attributes.emplace_back(item.hd().string(), item.tl());
  std::ranges::sort(attributes, {}, &Attributes::value_type::first);
  if (std::ranges::adjacent_find(attributes, {}, &Attributes::value_type::first) !=
      attributes.end()) {
    return {{"value", value}};
  }
  return attributes;
}

class GraphMlWriter {
 public:
  GraphMlWriter(Export& out, WholeFile& file) : out_(out), heap_(out.heap()), file_(file) {}

  absl::Status Write() {
    absl::Status status = out_.ForEachNode({.node_values = true}, [&](NodeItems& items) {
      for (const auto& [name, value] : AttributesOfNode(items.node.value)) {
        keys_[{"node", name, TypeOf(value)}];
      }
      for (const Item& edge : items.edges[kOut]) {
        for (const auto& [name, value] : AttributesOfEdge(edge))
          keys_[{"edge", name, TypeOf(value)}];
      }
      return out_.CheckDistinct(items.node.name, false);
    });
    if (!status.ok()) return status;
    file_.Append(
        "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n"
        "<graphml xmlns=\"http://graphml.graphdrawing.org/xmlns\">\n");
    size_t count = 0;
    for (auto& [key, id] : keys_) {
      const auto& [domain, name, type] = key;
      id = "d" + std::to_string(count++);
      file_.Append("  <key id=\"" + id + "\" for=\"" + std::string(domain) + "\" attr.name=\"" +
                   Escape(name) + "\" attr.type=\"" + std::string(type) + "\"/>\n");
    }
    file_.Append("  <graph edgedefault=\"directed\">\n");
    status = out_.ForEachNode({.node_values = true}, [&](NodeItems& items) {
      WriteElement("node", " id=\"" + Id(items.node.name), AttributesOfNode(items.node.value));
      return status_;
    });
    if (!status.ok()) return status;
    status = out_.ForEachNode({}, [&](NodeItems& items) {
      const std::string ends = " source=\"" + Id(items.node.name) + " target=\"";
      for (const Item& edge : items.edges[kOut]) {
        WriteElement("edge", ends + Id(edge.end), AttributesOfEdge(edge));
      }
      return status_;
    });
    file_.Append("  </graph>\n</graphml>\n");
    out_.LeaveOutSpaces();
    return status;
  }

 private:
  Attributes AttributesOfEdge(const Item& edge) {
    Attributes attributes;
    if (!IsWord(heap_, edge.name, kUnlabelled)) attributes.emplace_back("label", edge.name);
    if (edge.value != kNil) attributes.emplace_back("weight", edge.value);
    return attributes;
  }

  // With its closing quote.
  std::string Id(Term node) { return Escape(TextOf(heap_, node)) + '"'; }

  std::string Escape(std::string_view text) {
    std::string escaped;
    bool allowed = text.find("\uFFFE") == text.npos && text.find("\uFFFF") == text.npos;
    for (const char c : text) {
      if (c == '&' || c == '<' || c == '>' || c == '"') {
        escaped += c == '&' ? "&amp;" : c == '<' ? "&lt;" : c == '>' ? "&gt;" : "&quot;";
      } else if (c == '\t' || c == '\n' || c == '\r') {
        escaped += "&#" + std::to_string(c) + ";";
      } else {
        allowed = allowed && static_cast<unsigned char>(c) >= ' ';
        escaped += c;
      }
    }
    if (!allowed) {
      status_.Update(out_.Error(Quote(heap_, text) + " has a character that XML does not allow"));
    }
    return escaped;
  }

  void WriteElement(const std::string& tag, const std::string& ends, const Attributes& attributes) {
    std::string text = "    <" + tag + ends + (attributes.empty() ? "/>\n" : ">\n");
    for (const auto& [name, value] : attributes) {
      const std::string content = value == kTrue    ? "true"
                                  : value == kFalse ? "false"
                                                    : Escape(TextOf(heap_, value));
      text += "      <data key=\"" + keys_.at({tag, name, TypeOf(value)}) + "\">" + content +
              "</data>\n";
    }
    if (!attributes.empty()) text += "    </" + tag + ">\n";
    file_.Append(text);
  }

  Export& out_;
  Heap& heap_;
  WholeFile& file_;
  // Domain, name and type → id.
  std::map<std::tuple<std::string_view, std::string, std::string_view>, std::string> keys_;
  absl::Status status_;
};

}  // namespace

absl::Status WriteGraphMl(Export& out, WholeFile& file) { return GraphMlWriter(out, file).Write(); }

}  // namespace lnf::graph
