// What GraphML and GEXF share: attributes that are declared with a type and a default, and the
// nodes and edges that take them.
#pragma once

#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "stdlib/files/readers/import.h"
#include "stdlib/files/readers/xml.h"

namespace lnf::graph {

struct Declaration {
  std::string name, type_name;
  ValueType type = ValueType::kUndeclared;
  bool for_nodes = true, for_edges = true;
  std::optional<std::string> fallback{};
  // Made when first needed.
  Term name_term{};
  std::optional<Term> fallback_term{};
  std::optional<EdgeAttribute> role{};
  bool is_given = false;  // while an item is being closed: whether that has its own value
};

// A node or an edge whose element is open.
struct OpenItem {
  bool is_edge = false;
  uint32_t node = 0;
  std::vector<NodeAttribute> attributes;
  ImportedEdge edge;
  std::vector<Declaration*> given;  // those of its attributes that have a default
};

class DeclaredAttributes {
 public:
  explicit DeclaredAttributes(Import& import) : import_(import), reading_(import.reading()) {}

  // Some programs give an attribute of nodes and one of edges the same id.
  Declaration& Declare(std::string_view id, std::string_view name, std::string_view type,
                       bool for_nodes, bool for_edges);
  void SetDefault(Declaration& declaration, std::string_view text);
  // Null if there is none.
  Declaration* Find(std::string_view id, bool for_edge);
  // For an attribute that is known by its name alone.
  Declaration& Undeclared(std::string_view name);

  // Items may nest. These take the ends of an edge, and the id of a node, from the element.
  void OpenNode(const XmlElement& element);
  void OpenEdge(const XmlElement& element, bool undirected);
  void CloseItem();
  bool in_item() const { return depth_ > 0; }
  OpenItem& item() { return items_[depth_ - 1]; }
  // Gives the innermost item a value. `own_type` overrides the declared one.
  void Give(Declaration& declaration, std::string_view text,
            ValueType own_type = ValueType::kUndeclared);

  size_t Bytes() const { return bytes_ + items_.capacity() * sizeof(OpenItem); }

 private:
  OpenItem& OpenAny(bool is_edge);
  uint32_t NodeAt(const XmlElement& element, const char* attribute);
  Term ValueOf(const Declaration& declaration, std::string_view text, ValueType type);
  Term NameOf(Declaration& declaration);
  const EdgeAttribute& RoleOf(Declaration& declaration);
  void GiveDefault(Declaration& declaration);

  Import& import_;
  Reading& reading_;
  std::multimap<std::string, Declaration, std::less<>> declared_;  // by id
  std::map<std::string, Declaration, std::less<>> undeclared_;     // by name
  std::vector<Declaration*> with_default_;
  std::vector<OpenItem> items_;  // of which the first `depth_` are open
  size_t depth_ = 0, bytes_ = 0;
};

}  // namespace lnf::graph
