#include "stdlib/files/readers/declared_attributes.h"

#include <utility>

#include "absl/strings/str_cat.h"
#include "runtime/memory/build.h"
#include "stdlib/files/stream/ascii.h"
#include "stdlib/graph/names.h"

namespace lnf::graph {
namespace {

constexpr size_t kBytesPerDeclaration = sizeof(Declaration) + 80;
constexpr size_t kManyAttributes = 1 << 10;

bool IsText(ValueType type) { return type == ValueType::kUndeclared || type == ValueType::kString; }

}  // namespace

Declaration& DeclaredAttributes::Declare(std::string_view id, std::string_view name,
                                         std::string_view type, bool for_nodes, bool for_edges) {
  bytes_ += kBytesPerDeclaration + id.size() + name.size() + type.size();
  Declaration declaration = {std::string(name.empty() ? id : name), std::string(type),
                             TypeNamed(type), for_nodes, for_edges};
  // An attribute that the options ask for counts as found, even if no edge has a value for it.
  if (for_edges) RoleOf(declaration);
  // A second declaration of the same thing takes the place of the first.
  for (auto [each, last] = declared_.equal_range(id); each != last; ++each) {
    Declaration& earlier = each->second;
    if (earlier.for_nodes != for_nodes || earlier.for_edges != for_edges) continue;
    if (earlier.name != declaration.name) {
      reading_.Fail("the id " + reading_.Quote(id) + " is declared twice");
    }
    return earlier;
  }
  return declared_.emplace(id, std::move(declaration))->second;
}

void DeclaredAttributes::SetDefault(Declaration& declaration, std::string_view text) {
  bytes_ += text.size();
  if (!declaration.fallback) with_default_.push_back(&declaration);
  declaration.fallback = text;
  declaration.fallback_term = ValueOf(declaration, text, declaration.type);
}

Declaration* DeclaredAttributes::Find(std::string_view id, bool for_edge) {
  Declaration* found = nullptr;
  for (auto each = declared_.lower_bound(id); each != declared_.end() && each->first == id;
       ++each) {
    found = &each->second;
    if (for_edge ? found->for_edges : found->for_nodes) break;
  }
  return found;
}

Declaration& DeclaredAttributes::Undeclared(std::string_view name) {
  if (const auto known = undeclared_.find(name); known != undeclared_.end()) return known->second;
  bytes_ += kBytesPerDeclaration + 2 * name.size();
  return undeclared_[std::string(name)] = {std::string(name), ""};
}

uint32_t DeclaredAttributes::NodeAt(const XmlElement& element, const char* attribute) {
  const std::optional<std::string_view> id = element.Find(attribute);
  if (!id) reading_.Fail(absl::StrCat("the ", std::string(element.name), " has no ", attribute));
  return import_.Node(id.value_or(""));
}

OpenItem& DeclaredAttributes::OpenAny(bool is_edge) {
  if (depth_++ == items_.size()) items_.emplace_back();
  item().is_edge = is_edge;
  return item();
}

void DeclaredAttributes::OpenNode(const XmlElement& element) {
  OpenAny(/*is_edge=*/false).node = NodeAt(element, "id");
}

void DeclaredAttributes::OpenEdge(const XmlElement& element, bool undirected) {
  OpenAny(/*is_edge=*/true).edge = {
      .from = NodeAt(element, "source"), .to = NodeAt(element, "target"), .undirected = undirected};
}

// Null if there is none, or after a failure.
Term DeclaredAttributes::ValueOf(const Declaration& declaration, std::string_view text,
                                 ValueType type) {
  const std::optional<Term> value = import_.values().Typed(text, type);
  if (value) return *value;
  reading_.Fail(reading_.Quote(ascii::Trim(text)) + " is not of the type " + declaration.type_name +
                ", which " + reading_.Quote(declaration.name) + " declares");
  return {};
}

Term DeclaredAttributes::NameOf(Declaration& declaration) {
  if (!declaration.name_term) {
    declaration.name_term = CanonicalString(import_.heap(), declaration.name);
  }
  return declaration.name_term;
}

const EdgeAttribute& DeclaredAttributes::RoleOf(Declaration& declaration) {
  if (!declaration.role) declaration.role = import_.AttributeNamed(declaration.name);
  return *declaration.role;
}

void DeclaredAttributes::Give(Declaration& declaration, std::string_view text, ValueType own_type) {
  OpenItem& owner = item();
  const bool has_own_type = own_type != ValueType::kUndeclared;
  const ValueType type = has_own_type ? own_type : declaration.type;
  if (!IsText(type)) text = ascii::Trim(text);
  if (!IsText(type) && text.empty()) return;
  if (declaration.fallback) owner.given.push_back(&declaration);
  if (const size_t count = owner.attributes.size() + owner.given.size(); count > kManyAttributes) {
    import_.heap().Require(4 * count * sizeof(NodeAttribute));
  }
  if (!owner.is_edge) {
    owner.attributes.push_back({NameOf(declaration), ValueOf(declaration, text, type)});
  } else if (RoleOf(declaration).is_weight && (has_own_type || !IsText(type))) {
    import_.Apply(*declaration.role, text, owner.edge, ValueOf(declaration, text, type));
  } else {
    import_.Apply(*declaration.role, text, owner.edge);
  }
}

void DeclaredAttributes::GiveDefault(Declaration& declaration) {
  OpenItem& owner = item();
  if (!owner.is_edge) {
    owner.attributes.push_back({NameOf(declaration), *declaration.fallback_term});
    return;
  }
  // The edge may have got the same thing by another way.
  const EdgeAttribute& role = RoleOf(declaration);
  if ((role.is_label && owner.edge.label != kUnnumbered) || (role.is_weight && owner.edge.weight) ||
      declaration.fallback->empty()) {
    return;
  }
  import_.Apply(role, *declaration.fallback, owner.edge,
                IsText(declaration.type) ? std::nullopt : declaration.fallback_term);
}

void DeclaredAttributes::CloseItem() {
  OpenItem& owner = item();
  const size_t own = owner.attributes.size();
  for (Declaration* each : owner.given) each->is_given = true;
  for (Declaration* each : with_default_) {
    const bool applies = owner.is_edge ? each->for_edges : each->for_nodes;
    if (!std::exchange(each->is_given, false) && applies) GiveDefault(*each);
  }
  owner.given.clear();
  if (owner.is_edge) {
    import_.AddEdge(owner.edge);
  } else {
    // Of two attributes with one name the later is kept, so the defaults go first.
    std::rotate(owner.attributes.begin(), owner.attributes.begin() + static_cast<ptrdiff_t>(own),
                owner.attributes.end());
    import_.AddAttributes(owner.node, owner.attributes);
  }
  --depth_;
}

}  // namespace lnf::graph
