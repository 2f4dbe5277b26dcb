#include "stdlib/files/readers/import.h"

#include <algorithm>
#include <tuple>

#include "runtime/memory/build.h"
#include "runtime/text.h"
#include "stdlib/core/show.h"
#include "stdlib/graph/names.h"

namespace lnf::graph {
namespace {

constexpr size_t kTextsPerCheck = 1 << 10;

}  // namespace

Import::Import(Reading& reading, const InputOptions& options)
    : reading_(reading),
      heap_(reading.machine.heap()),
      options_(options),
      builder_(reading.machine, options.parallel.value_or(Parallel::kLast)),
      values_(reading),
      omissions_(reading) {
  if (options.undirected == true) builder_.MakeUndirected();
}

void Import::CheckRoom() {
  if (++texts_ % kTextsPerCheck != 0) return;
  builder_.CheckRoom(nodes_.Bytes() + labels_.Bytes() + omissions_.Bytes());
}

uint32_t Import::NodeOfText(std::string_view text) {
  return nodes_.Of(text, [&] {
    CheckRoom();
    return builder_.Node(NameFromText(heap_, text));
  });
}

Term Import::NameOfCell(std::string_view cell, std::string_view group) {
  const Term name = table::HasApostrophe(cell, true) ? CanonicalString(heap_, cell.substr(1))
                                                     : NameFromText(heap_, cell);
  return group.empty() ? name : CanonicalList(heap_, {CanonicalString(heap_, group), name});
}

bool Import::AddNodes(int64_t count, int64_t sign) {
  // So that a count that cannot be met fails at once.
  heap_.Require(std::min<size_t>(count, SIZE_MAX / 64) * 48);
  for (int64_t i = 1; i <= count && going(); ++i) Node(Term::Small(sign * i));
  return going();
}

void Import::AddAttributes(uint32_t node, std::vector<NodeAttribute>& attributes, Repeats repeats) {
  if (attributes.empty()) return;
  std::vector<NodeAttribute> earlier;
  for (Term rest = builder_.Value(node); rest && rest.IsPair(); rest = rest.tl()) {
    earlier.push_back({rest.hd().hd(), rest.hd().tl()});
  }
  attributes.insert(attributes.begin(), earlier.begin(), earlier.end());
  std::vector<const NodeAttribute*> order;
  order.reserve(attributes.size());
  for (const NodeAttribute& each : attributes) order.push_back(&each);
  // Backwards, as a list is built.
  std::ranges::sort(order, std::greater(),
                    [](const NodeAttribute* each) { return std::pair(each->name.string(), each); });
  Term list = kNil;
  for (size_t first = 0, end = 0; first < order.size(); first = end) {
    while (end < order.size() && order[end]->name == order[first]->name) ++end;
    Term value = order[first]->value;
    if (end - first > 1 && repeats == Repeats::kGather) {
      value = kNil;
      for (size_t i = first; i < end; ++i) {
        if (order[i]->value) value = Pair(heap_, order[i]->value, value);
      }
    } else {
      for (size_t i = first + 1; i < end; ++i) omissions_.Add("earlier value of an attribute");
    }
    if (value) list = Pair(heap_, Pair(heap_, order[first]->name, value), list);
  }
  builder_.SetValue(node, list);
  attributes.clear();
}

// Returns a name that two nodes would have, or null. A node that lacks the attribute is counted.
Term Import::RenameBy(std::string_view attribute, bool drops_it, size_t& unnamed) {
  std::vector<Term> names(builder_.nodes().begin(), builder_.nodes().end());
  const auto is_it = [&](Term item) { return item.hd().string() == attribute; };
  std::vector<Term> items;
  const auto find_items = [&](uint32_t node) {
    items.clear();
    if (builder_.Value(node)) ListItems(builder_.Value(node), items);
  };
  for (uint32_t node = 0; node < names.size(); ++node) {
    find_items(node);
    const auto item = std::ranges::find_if(items, is_it);
    const std::string text = item == items.end() ? "" : table::TextOf(heap_, item->tl());
    if (text.empty()) ++unnamed;
    if (!text.empty()) names[node] = NameFromText(heap_, text);
  }
  if (unnamed == names.size()) return {};
  if (const Term twice = builder_.Rename(names)) return twice;
  nodes_ = {};
  for (uint32_t node = 0; drops_it && node < names.size(); ++node) {
    find_items(node);
    if (std::erase_if(items, is_it) != 0) builder_.SetValue(node, List(heap_, items));
  }
  return {};
}

void Import::PreferNames(std::string_view attribute) {
  size_t unnamed = 0;
  if (!options_.node_name.empty() || !going()) return;
  if (const Term twice = RenameBy(attribute, /*drops_it=*/true, unnamed)) {
    reading_.Warn(0, "the nodes are named by their ids, since more than one would be " +
                         ShowTerm(heap_, twice) + " by its " + std::string(attribute));
  }
}

bool Import::ApplyNameOption() {
  if (options_.node_name.empty()) return true;
  size_t unnamed = 0;
  const std::string attribute = reading_.Quote(options_.node_name);
  if (const Term twice = RenameBy(options_.node_name, /*drops_it=*/false, unnamed)) {
    return reading_.FailAt(0, "the attribute " + attribute + " cannot name the nodes: more than " +
                                  "one would be " + ShowTerm(heap_, twice));
  }
  if (unnamed == node_count() && unnamed != 0) {
    return CanonicalName(options_.node_name) == "ID" ||
           reading_.FailAt(0, "no node has the attribute " + attribute);
  }
  reading_.Warn({unnamed, 0}, "named by its id, for want of " + attribute, "node");
  return true;
}

EdgeAttribute Import::AttributeNamed(std::string_view name) {
  if (const auto known = attributes_.find(name); known != attributes_.end()) return known->second;
  const std::string word = CanonicalName(name);
  const auto is_chosen = [&](EdgePart part) {
    return options_.parts[part] && CanonicalName(options_.parts[part]->name) == word;
  };
  EdgeAttribute attribute = {is_chosen(kLabel), is_chosen(kWeight),
                             &omissions_.ValuesOf(name, /*of_edges=*/true)};
  found_label_ = found_label_ || attribute.is_label;
  found_weight_ = found_weight_ || attribute.is_weight;
  if (!attribute.is_label && !attribute.is_weight) {
    attribute.is_label = !options_.parts[kLabel] && (word == "LABEL" || word == "EDGE LABEL");
    attribute.is_weight = !options_.parts[kWeight] && word == "WEIGHT";
  }
  return attributes_[std::string(name)] = attribute;
}

void Import::Apply(const EdgeAttribute& attribute, std::string_view text, ImportedEdge& edge,
                   std::optional<Term> value) {
  if (text.empty() && !value) return;
  if (!attribute.is_label && !attribute.is_weight) ++*attribute.left_out;
  if ((attribute.is_label && edge.label != kUnnumbered) || (attribute.is_weight && edge.weight)) {
    omissions_.Add("earlier value of an attribute");
  }
  if (attribute.is_label) edge.label = Label(text);
  if (attribute.is_weight) edge.weight = value ? *value : values_.Weight(text);
}

uint32_t Import::Label(std::string_view text) {
  if (text.empty()) return kUnnumbered;
  return labels_.Of(text, [&] {
    CheckRoom();
    return builder_.Label(NameFromText(heap_, text));
  });
}

uint32_t Import::LabelOfCell(std::string_view cell) {
  return cell.starts_with('\'') ? builder_.Label(NameOfCell(cell, "")) : Label(cell);
}

void Import::AddEdge(const ImportedEdge& edge) {
  if (edge.label == kUnnumbered && no_label_ == kUnnumbered) {
    no_label_ = builder_.Label(Word(heap_, kUnlabelled));
  }
  if (!edge.weight && options_.parts[kWeight]) unweighted_.Add(reading_.line);
  builder_.AddEdge(edge.from, edge.label == kUnnumbered ? no_label_ : edge.label, edge.to,
                   edge.weight, edge.undirected && !options_.undirected);
}

void Import::MakeUndirected() {
  if (options_.undirected != false) builder_.MakeUndirected();
}

bool Import::CheckChoicesFound() {
  for (const auto& [part, found] : {std::pair(kLabel, found_label_), {kWeight, found_weight_}}) {
    if (!options_.parts[part] || found || builder_.labels().empty()) continue;
    return reading_.FailAt(0, "no edge has the attribute " +
                                  reading_.Quote(options_.parts[part]->name) +
                                  omissions_.ListEdgeAttributes());
  }
  return true;
}

std::optional<Graph> Import::Finish() {
  if (!going() || !CheckChoicesFound() || !ApplyNameOption()) return std::nullopt;
  nodes_ = {};
  labels_ = {};
  std::optional<Graph> graph = builder_.Finish();
  if (graph) Warn();
  return graph;
}

void Import::Warn() {
  omissions_.Warn();
  values_.Warn();
  reading_.Warn(unweighted_, "without the weight that was asked for", "edge");
  if (builder_.repeats() != 0 && !options_.parallel) {
    std::string message = "merged " + CountOf(builder_.repeats(), "repeated edge");
    if (builder_.conflicts() != 0) {
      message += "; " + CountOf(builder_.conflicts(), "repeated edge") +
                 " had another value, and the last value is kept";
    }
    reading_.Warn(0, message + "; the option [PARALLEL,LEAST], SUM, LAST or ALL says what to keep");
  }
  reading_.WarnOfLookalikes(builder_.nodes(), "node");
  reading_.WarnOfLookalikes(builder_.labels(), "label");
}

}  // namespace lnf::graph
