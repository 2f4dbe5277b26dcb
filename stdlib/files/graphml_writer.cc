// Writes GraphML.
#include <algorithm>
#include <map>

#include "runtime/numbers/number.h"
#include "stdlib/files/export.h"
#include "stdlib/files/stream/ascii.h"
#include "stdlib/files/table/cells.h"
#include "stdlib/graph/names.h"

namespace lnf::graph {
namespace {

using table::TextOf;

using Attributes = std::vector<std::pair<std::string, Term>>;

std::string_view TypeOf(Term value) {
  if (value == kTrue || value == kFalse) return "boolean";
  if (IsInteger(value)) return "long";
  return value.IsFloat() ? "double" : "string";
}

// A weight that is declared as a string is read as a number if it can be.
bool MayBeNumber(std::string_view text) {
  const std::string word = ascii::Lower(ascii::Trim(text));
  return word.empty() || word.find_first_of("0123456789+-.") == 0 || word.starts_with("inf") ||
         word == "nan";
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
        Declare("node", name, value);
      }
      for (const ExportItem& edge : items.edges[kOut]) {
        for (const auto& [name, value] : AttributesOfEdge(edge)) Declare("edge", name, value);
      }
      return out_.CheckDistinct(items.node.name, false);
    });
    if (!status.ok()) return status;
    file_.Append(
        "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n"
        "<graphml xmlns=\"http://graphml.graphdrawing.org/xmlns\"");
    file_.Append(has_own_types_ ? " xmlns:lnf=\"urn:lnf:graphml\">\n" : ">\n");
    size_t count = 0;
    for (auto& [place, key] : keys_) {
      const auto& [domain, name] = place;
      auto& [id, type] = key;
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
      for (const ExportItem& edge : items.edges[kOut]) {
        WriteElement("edge", ends + Id(edge.end), AttributesOfEdge(edge));
      }
      return status_;
    });
    file_.Append("  </graph>\n</graphml>\n");
    out_.LeaveOutSpaces();
    return status;
  }

 private:
  struct GraphMlKey {
    std::string id;
    std::string_view type;
  };

  // Other programs need one key for each attribute. Its type is one that all the values have, and a
  // value of a narrower type says so in an attribute of our own.
  void Declare(std::string_view domain, const std::string& name, Term value) {
    const auto [entry, is_new] = keys_.try_emplace({domain, name}, GraphMlKey{"", TypeOf(value)});
    if (is_new) heap_.Require(key_bytes_ += 2 * sizeof(*entry) + name.size());
    std::string_view& type = entry->second.type;
    const auto is_number = [](std::string_view each) { return each == "long" || each == "double"; };
    has_own_types_ = has_own_types_ || NeedsOwnType(domain, name, value, type);
    if (type != TypeOf(value)) {
      type = is_number(type) && is_number(TypeOf(value)) ? "double" : "string";
    }
  }

  bool NeedsOwnType(std::string_view domain, std::string_view name, Term value,
                    std::string_view type) {
    return type != TypeOf(value) || (domain == "edge" && name == "weight" && type == "string" &&
                                     !value.IsNumber() && MayBeNumber(TextOf(heap_, value)));
  }

  Attributes AttributesOfEdge(const ExportItem& edge) {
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
      status_.Update(
          out_.Error(table::QuotedText(heap_, text) + " has a character that XML does not allow"));
    }
    return escaped;
  }

  void WriteElement(const std::string& tag, const std::string& ends, const Attributes& attributes) {
    std::string text = "    <" + tag + ends + (attributes.empty() ? "/>\n" : ">\n");
    for (const auto& [name, value] : attributes) {
      const std::string content = value == kTrue    ? "true"
                                  : value == kFalse ? "false"
                                                    : Escape(TextOf(heap_, value));
      const GraphMlKey& key = keys_.at({tag, name});
      text += "      <data key=\"" + key.id;
      if (NeedsOwnType(tag, name, value, key.type)) (text += "\" lnf:type=\"") += TypeOf(value);
      text += "\">" + content + "</data>\n";
    }
    if (!attributes.empty()) text += "    </" + tag + ">\n";
    file_.Append(text);
  }

  Export& out_;
  Heap& heap_;
  WholeFile& file_;
  std::map<std::pair<std::string_view, std::string>, GraphMlKey> keys_;  // by domain and name
  size_t key_bytes_ = 0;
  bool has_own_types_ = false;
  absl::Status status_;
};

}  // namespace

absl::Status WriteGraphMl(Export& out, WholeFile& file) { return GraphMlWriter(out, file).Write(); }

}  // namespace lnf::graph
