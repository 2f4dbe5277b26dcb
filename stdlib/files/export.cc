#include "stdlib/files/export.h"

#include <algorithm>

#include "reducer/machine.h"
#include "runtime/memory/canonical.h"
#include "stdlib/core/show.h"
#include "stdlib/files/stream/messages.h"
#include "stdlib/files/table/cells.h"
#include "stdlib/graph/names.h"
#include "stdlib/graph/value.h"

namespace lnf::graph {
namespace {

bool IsSettled(Term value) { return IsCanonical(value) || value.IsNumber() || value.IsString(); }

ExportItem MakeItem(Heap& heap, Term name, Term end, const Marks& marks) {
  ExportItem item = {name, end, Follow(marks.value)};
  if (!marks.spaces.empty()) item.spaces = marks.spaces.SortedEntries(heap);
  return item;
}

}  // namespace

Graph Export::graph() const { return *AsGraph(call_.heap(), *graph_); }

// `fetch` gets things from the graph, and says where their values are. Reducing moves terms, so
// after that it fetches again.
absl::Status Export::Settle(const std::function<std::vector<Term*>()>& fetch) {
  std::vector<Term*> places = fetch();
  if (!graph().failure().empty()) return call_.Error(graph().failure());
  for (Term* place : places) *place = Follow(*place);
  if (std::ranges::all_of(places, [](Term* place) { return IsSettled(*place); })) {
    return absl::OkStatus();
  }
  Term list = kNil;
  for (size_t i = places.size(); i-- > 0;) list = Pair(heap(), *places[i], list);
  const absl::StatusOr<Term> values = call_.Reduce(Call(heap(), Atom(known::kCanonical), {list}));
  if (!values.ok()) return values.status();
  list = *values;
  places = fetch();
  if (!graph().failure().empty()) return call_.Error(graph().failure());
  for (Term* place : places) *place = std::exchange(list, list.tl()).hd();
  return absl::OkStatus();
}

absl::Status Export::Pause() {
  if (!heap().WantsCollection() && !machine().ShouldStop()) return absl::OkStatus();
  return call_.Reduce(Call(heap(), Atom(known::kI), {kNil})).status();
}

absl::Status Export::ForEachNode(Wanted wanted,
                                 const std::function<absl::Status(NodeItems&)>& visit) {
  NodeItems items;
  Root nodes = heap().Keep(List(heap(), graph().Nodes()));
  const std::function<std::vector<Term*>()> fetch = [&] {
    std::vector<Term*> places;
    const auto note = [&](ExportItem& item, bool with_value) {
      if (with_value) places.push_back(&item.value);
      for (auto& entry : item.spaces) {
        if (wanted.space_values) places.push_back(&entry.value);
      }
    };
    const Term name = (*nodes).hd();
    items.node = MakeItem(heap(), name, {}, graph().FindNode(name).value_or(Marks()));
    note(items.node, wanted.node_values);
    for (const Direction direction : {kOut, kIn}) {
      if (direction == kIn && !wanted.inpointing) break;
      std::vector<ExportItem>& edges = items.edges[direction];
      edges.clear();
      for (const Link& link : graph().Links(name, direction)) {
        edges.push_back(MakeItem(heap(), link.edge, link.node, link.marks));
      }
      for (ExportItem& edge : edges) note(edge, true);
    }
    return places;
  };
  for (size_t count = 0; *nodes != kNil; nodes.Set((*nodes).tl())) {
    absl::Status status = ++count % 64 == 0 ? Pause() : absl::OkStatus();
    if (status.ok()) status = Settle(fetch);
    if (status.ok()) status = visit(items);
    if (!status.ok()) return status;
  }
  return absl::OkStatus();
}

absl::StatusOr<std::vector<ExportItem>> Export::Spaces() {
  std::vector<ExportItem> spaces;
  const absl::Status status = Settle([&] {
    spaces.clear();
    for (const Term space : graph().Spaces())
      spaces.push_back({space, {}, graph().SpaceValue(space)});
    spaces.push_back({Word(heap(), kUniverse), {}, graph().universe_value()});
    std::vector<Term*> places;
    for (ExportItem& space : spaces) places.push_back(&space.value);
    return places;
  });
  if (!status.ok()) return status;
  return spaces;
}

bool Export::HasTextTwin(Term node) {
  return !node.IsString() && graph().FindNode(CanonicalString(heap(), table::TextOf(heap(), node)));
}

absl::Status Export::CheckDistinct(Term node, bool marks_strings) {
  if ((marks_strings && node.IsSmall()) || !HasTextTwin(node)) return absl::OkStatus();
  return Error("the nodes " + ShowTerm(heap(), node) + " and " +
               table::QuotedText(heap(), table::TextOf(heap(), node)) +
               " would be written alike; .lnfg keeps both");
}

void Export::LeaveOut(size_t count, std::string_view noun, std::string_view which) {
  if (count == 0) return;
  warnings_.push_back(path_ + ": left out " + CountOf(count, noun) + std::string(which) +
                      "; a .lnfg file keeps everything");
}

void Export::LeaveOutSpaces() {
  LeaveOut(graph().Spaces().size(), "space");
  LeaveOut(Follow(graph().universe_value()) == kNil ? 0 : 1, "value", " of UNIVERSE");
}

void Export::Warn() {
  for (const std::string& warning : warnings_) machine().host().warn(warning);
}

absl::Status Export::Error(std::string_view cause) const {
  return call_.Error(path_ + ": " + std::string(cause));
}

}  // namespace lnf::graph
