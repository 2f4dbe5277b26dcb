// A graph on its way to a file: node by node, in the standard order, with its values reduced.
#pragma once

#include <functional>
#include <string>
#include <vector>

#include "runtime/system/whole_file.h"
#include "stdlib/core/action.h"
#include "stdlib/graph/graph.h"

namespace lnf::graph {

// A node, an edge or a space.
struct ExportItem {
  Term name;
  Term end{};  // of an edge: the other one
  Term value = kNil;
  std::vector<PersistentMap::Entry> spaces{};  // in the standard order
};

struct NodeItems {
  ExportItem node;
  std::vector<ExportItem> edges[2];  // by Direction
};

class Export {
 public:
  // What a format holds. These values, and all universal values of edges, arrive as atoms or
  // canonical; the others as they stand.
  struct Wanted {
    bool node_values = false;
    bool space_values = false;  // of spaces, and in them
    bool inpointing = false;
  };

  Export(ActionCall& call, std::string path, Term graph)
      : call_(call), path_(std::move(path)), graph_(call.heap().Keep(graph)) {}

  Heap& heap() { return call_.heap(); }
  Machine& machine() { return call_.machine(); }
  Graph graph() const;

  // These reduce and collect: a term is valid until the visit returns, or until the next of them.
  absl::Status ForEachNode(Wanted wanted, const std::function<absl::Status(NodeItems&)>& visit);
  // UNIVERSE comes last.
  absl::StatusOr<std::vector<ExportItem>> Spaces();
  // Fails if the machine has to stop.
  absl::Status Pause();

  // Fails if another node is written as this one is, given whether the format can tell a string
  // from an integer.
  absl::Status CheckDistinct(Term node, bool marks_strings);
  // Whether the node is not a string, and the graph has the string that it is written as.
  bool HasTextTwin(Term node);

  // For a format that has no place for some things. The warnings wait for Warn().
  void LeaveOut(size_t count, std::string_view noun, std::string_view which = "");
  void LeaveOutSpaces();
  void Warn();

  absl::Status Error(std::string_view cause) const;

 private:
  absl::Status Settle(const std::function<std::vector<Term*>()>& fetch);

  ActionCall& call_;
  std::string path_;
  Root graph_;
  std::vector<std::string> warnings_;
};

// The writers. None commits the file.
absl::Status WriteLnfg(Export& out, WholeFile& file);
absl::Status WriteEdgeList(Export& out, WholeFile& file, char separator);
absl::Status WriteGraphMl(Export& out, WholeFile& file);
// In a picture, two edges that are alike but for their direction are one arrow with two heads.
absl::Status WriteDot(Export& out, bool is_picture,
                      const std::function<void(std::string_view)>& append);

}  // namespace lnf::graph
