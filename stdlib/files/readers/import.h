// A graph on its way from a file. The readers say what is there, and this applies the options.
#pragma once

#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "stdlib/files/readers/omissions.h"
#include "stdlib/files/readers/options.h"
#include "stdlib/files/readers/reading.h"
#include "stdlib/files/readers/values.h"
#include "stdlib/graph/builder.h"

namespace lnf::graph {

struct NodeAttribute {
  Term name;   // a canonical string
  Term value;  // null for none
};

// What an attribute of edges is used for.
struct EdgeAttribute {
  bool is_label = false, is_weight = false;
  size_t* left_out = nullptr;
};

struct ImportedEdge {
  uint32_t from = kUnnumbered, to = kUnnumbered;
  uint32_t label = kUnnumbered;  // none
  Term weight{};
  bool undirected = false;
};

class Import {
 public:
  Import(Reading& reading, const InputOptions& options);

  Reading& reading() { return reading_; }
  Heap& heap() { return heap_; }
  const InputOptions& options() const { return options_; }
  ValueReader& values() { return values_; }
  Omissions& omissions() { return omissions_; }
  // False after an error, and once the machine has to stop.
  bool going() const { return reading_.error.empty() && !builder_.stopped(); }

  // These make the node if it is new, and give its number: from 0, in order of first mention.
  uint32_t Node(Term name) { return builder_.Node(name); }
  uint32_t Node(std::string_view text) {
    const Term integer = table::ShortInteger(text);
    return integer ? builder_.Node(integer) : NodeOfText(text);
  }
  // For a cell of a table, which may start with an apostrophe. Where Neo4j's groups are kept apart,
  // the name is [group,name].
  uint32_t NodeOfCell(std::string_view cell, std::string_view group = "") {
    return cell.starts_with('\'') || !group.empty() ? Node(NameOfCell(cell, group)) : Node(cell);
  }
  // Makes the nodes 1 to `count`, with negative names if `sign` is -1.
  bool AddNodes(int64_t count, int64_t sign = 1);
  size_t node_count() const { return builder_.nodes().size(); }
  bool keeps_groups_apart() const { return keeps_groups_apart_; }
  void KeepGroupsApart() { keeps_groups_apart_ = true; }

  // Adds to the node's value, and clears the list. Of several with one name, the last is kept, or
  // else a list of all.
  enum class Repeats : bool { kReplace, kGather };
  void AddAttributes(uint32_t node, std::vector<NodeAttribute>& attributes,
                     Repeats repeats = Repeats::kReplace);
  // Names each node by this attribute, if that keeps them apart and the options name no other.
  void PreferNames(std::string_view attribute);

  // Its role is decided by the options, or else by its name.
  EdgeAttribute AttributeNamed(std::string_view name);
  // Gives the edge a label or a weight, or counts the value as left out. `value` is the weight if
  // the file has declared a type for it.
  void Apply(const EdgeAttribute& attribute, std::string_view text, ImportedEdge& edge,
             std::optional<Term> value = std::nullopt);
  // kUnnumbered for an empty text.
  uint32_t Label(std::string_view text);
  uint32_t LabelOfCell(std::string_view cell);
  // For a reader that has found the label and the weight that the options ask for by itself.
  void NoteChoicesFound() { found_label_ = found_weight_ = true; }
  void AddEdge(const ImportedEdge& edge);
  // Of every edge, unless the options say otherwise.
  void MakeUndirected();

  // Nothing unless it is still going.
  std::optional<Graph> Finish();

 private:
  uint32_t NodeOfText(std::string_view text);
  Term NameOfCell(std::string_view cell, std::string_view group);
  void CheckRoom();
  Term RenameBy(std::string_view attribute, bool drops_it, size_t& unnamed);
  bool ApplyNameOption();
  bool CheckChoicesFound();
  void Warn();

  Reading& reading_;
  Heap& heap_;
  const InputOptions& options_;
  GraphBuilder builder_;
  ValueReader values_;
  Omissions omissions_;
  // A string is made once for each name, not for each mention.
  TextNumbering nodes_, labels_;
  std::map<std::string, EdgeAttribute, std::less<>> attributes_;
  uint32_t no_label_ = kUnnumbered;
  size_t texts_ = 0;
  bool found_label_ = false, found_weight_ = false, keeps_groups_apart_ = false;
  LineTally unweighted_;
};

}  // namespace lnf::graph
