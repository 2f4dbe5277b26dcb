#include "stdlib/files/readers/options.h"

#include <algorithm>

#include "stdlib/graph/names.h"

namespace lnf::graph {
namespace {

constexpr std::pair<std::string_view, EdgePart> kParts[] = {
    {"SOURCE", kSource}, {"TARGET", kTarget}, {"LABEL", kLabel}, {"WEIGHT", kWeight}};

constexpr std::pair<std::string_view, FileFormat> kFormats[] = {
    {"EDGE-LIST", FileFormat::kEdgeList}, {"GRAPHML", FileFormat::kGraphMl},
    {"GEXF", FileFormat::kGexf},          {"GML", FileFormat::kGml},
    {"PAJEK", FileFormat::kPajek},        {"MATRIX-MARKET", FileFormat::kMatrixMarket},
    {"METIS", FileFormat::kMetis},        {"SIF", FileFormat::kSif}};

constexpr std::pair<std::string_view, Parallel> kRules[] = {
    {"LAST", Parallel::kLast},         {"FIRST", Parallel::kFirst}, {"LEAST", Parallel::kLeast},
    {"GREATEST", Parallel::kGreatest}, {"SUM", Parallel::kSum},     {"ALL", Parallel::kAll}};

template <typename T, size_t kSize>
std::optional<T> LookUp(const std::pair<std::string_view, T> (&words)[kSize],
                        std::string_view word) {
  for (const auto& [each, meaning] : words) {
    if (each == word) return meaning;
  }
  return std::nullopt;
}

const char* SetField(Term value, std::optional<FieldChoice>& field) {
  if (value.IsSmall() && value.small() > 0) {
    field = {.index = static_cast<size_t>(value.small() - 1)};
  } else if (value.IsString() && !value.string().empty()) {
    field = {.name = std::string(value.string())};
  } else {
    return "a column's number, from 1, or a heading or an attribute as a string";
  }
  return nullptr;
}

const char* AddPaths(Term value, std::vector<std::string>& paths) {
  std::vector<Term> items;
  if (!ListItems(value, items)) items = {value};
  if (!std::ranges::all_of(items, &Term::IsString)) return "a path, or a list of paths";
  for (const Term item : items) paths.emplace_back(item.string());
  return nullptr;
}

}  // namespace

std::string_view InputOptions::FirstForEdgeLists() const {
  if (table.separator) return "SEPARATOR";
  if (table.header) return "HEADER";
  if (table.comments) return "COMMENTS";
  if (table.skip != 0) return "SKIP";
  for (const auto& [word, part] : kParts) {
    if (parts[part] && (part <= kTarget || parts[part]->index != kNoColumn)) return word;
  }
  return "";
}

const char* SetInputOption(Heap& heap, std::string_view name, Term value, InputOptions& options) {
  if (const std::optional<EdgePart> part = LookUp(kParts, name)) {
    return SetField(value, options.parts[*part]);
  }
  if (name == "KEY") return SetField(value, options.key);
  if (name == "NODES") return AddPaths(value, options.node_tables);
  if (name == "FORMAT") {
    options.format = LookUp(kFormats, table::OptionWord(heap, value));
    if (!options.format) return "EDGE-LIST, GRAPHML, GEXF, GML, PAJEK, MATRIX-MARKET, METIS or SIF";
  } else if (name == "PARALLEL") {
    options.parallel = LookUp(kRules, table::OptionWord(heap, value));
    if (!options.parallel) return "FIRST, LAST, LEAST, GREATEST, SUM or ALL";
  } else if (name == "UNDIRECTED") {
    if (value != kTrue && value != kFalse) return "TRUE or FALSE";
    options.undirected = value == kTrue;
  } else if (name == "NAME") {
    if (!value.IsString() || value.string().empty()) return "an attribute, as a string";
    options.node_name = value.string();
  } else {
    return table::SetTableOption(name, value, options.table);
  }
  return nullptr;
}

}  // namespace lnf::graph
