// The operators on switches, sizes and the mode of UNIVERSE.
#include <algorithm>

#include "runtime/numbers/number.h"
#include "stdlib/graph/edit.h"
#include "stdlib/graph/value.h"
#include "stdlib/stdlib.h"

namespace lnf::graph {
namespace {

constexpr std::string_view kUnlimited = "UNLIMITED";
constexpr const char* kLegalSizes = "the size parameters are NUMBER, MEMORY and PAGE";

std::optional<size_t> FindWord(Heap& heap, std::span<const std::string_view> words, Term term) {
  for (size_t i = 0; i < words.size(); ++i) {
    if (IsWord(heap, term, words[i])) return i;
  }
  return std::nullopt;
}

Term SetSwitch(Operation& op) {
  const std::optional<size_t> index = FindWord(op.heap(), kSwitchNames, op[0]);
  if (!index) return op.Fail({op[0], " is not a switch; PRINT-SWITCHES lists them"});
  if (op[1] != kTrue && op[1] != kFalse) return op.Fail({op[1], " is not TRUE or FALSE"});
  uint16_t& off = op.graph().settings().switches.off;
  off = op[1] == kTrue ? off & ~(1U << *index) : off | 1U << *index;
  return ToTerm(op.graph());
}

// The items of the first argument, or none after a failure.
std::vector<Term> SizeArguments(Operation& op) {
  std::vector<Term> items;
  if (!ListItems(op[0], items)) {
    op.Fail({op[0], " is not a list"});
    return {};
  }
  if (items.empty()) op.Fail({"no size parameter was given; ", kLegalSizes});
  return items;
}

int64_t* FindSize(Operation& op, Term parameter) {
  const std::optional<size_t> index = FindWord(op.heap(), kSizeNames, parameter);
  if (index) return &op.graph().settings().sizes[*index];
  op.Fail({parameter, " is not a size parameter; ", kLegalSizes});
  return nullptr;
}

Term EditEveryNode(Operation& op, Edit::Verb verb, std::vector<Edit> edits) {
  for (const Term node : op.graph().Nodes()) edits.push_back({verb, {}, node});
  return Perform(op, edits);
}

Term RoundAll(Operation& op) {
  Graph& graph = op.graph();
  graph.set_universe_value(Stored(graph, graph.universe_value()));
  std::vector<Edit> edits;
  for (const Term space : graph.Spaces()) {
    edits.push_back({.verb = Edit::kPutSpace, .space = space, .value = graph.SpaceValue(space)});
  }
  return EditEveryNode(op, Edit::kRoundNode, std::move(edits));
}

Term SetSize(Operation& op) {
  const auto& sizes = op.graph().settings().sizes;
  const int64_t digits = sizes[kNumber];
  const std::vector<Term> items = SizeArguments(op);
  if (op.failed()) return {};
  if (items.size() % 2 != 0) {
    return op.Fail({"needs an even number of items, each parameter and its size, not ", op[0]});
  }
  for (size_t i = 0; i < items.size(); i += 2) {
    int64_t* size = FindSize(op, items[i]);
    if (size == nullptr) return {};
    const Term given = items[i + 1];
    if (IsWord(op.heap(), given, kUnlimited)) {
      *size = 0;
    } else if (IsInteger(given) && Sign(given) > 0) {
      *size = given.IsSmall() ? given.small() : Term::kMaxSmall;
    } else {
      return op.Fail({items[i], " size must be a positive integer or UNLIMITED, not ", given});
    }
  }
  if (sizes[kMemory] != 0 && sizes[kPage] > sizes[kMemory]) {
    return op.Fail({"PAGE size ", Term::Small(sizes[kPage]), " cannot be larger than MEMORY size ",
                    Term::Small(sizes[kMemory])});
  }
  const bool fewer_digits = sizes[kNumber] != 0 && (digits == 0 || sizes[kNumber] < digits);
  return fewer_digits ? RoundAll(op) : ToTerm(op.graph());
}

Term GetSize(Operation& op) {
  std::vector<Term> items = SizeArguments(op);
  for (Term& item : items) {
    const int64_t* size = FindSize(op, item);
    if (size == nullptr) return {};
    item = *size == 0 ? Word(op.heap(), kUnlimited) : Term::Small(*size);
  }
  return List(op.heap(), items);
}

Term DestroyGraph(Operation& op) {
  op.graph().Clear();
  return ToTerm(op.graph());
}

Term Virtualize(Operation& op) {
  Graph& graph = op.graph();
  if (std::exchange(graph.settings().virtual_universe, true)) return op.graph_term();
  if (graph.Spaces().empty()) return DestroyGraph(op);
  graph.set_universe_value(kNil);
  return EditEveryNode(op, Edit::kVirtualizeNode, {});
}

Term Realize(Operation& op) {
  op.graph().settings().virtual_universe = false;
  return ToTerm(op.graph());
}

Term Reset(Operation& op) { return ToTerm(Graph(op.heap())); }

constexpr Functor kFunctors[] = {
    {.name = "SET-SWITCH",
     .library = kLibrary,
     .rules = "SET-SWITCH switch truth g → g with the switch on or off",
     .needs = {kCanonical, kCanonical, kReduced},
     .fire = Fire<SetSwitch>},
    {.name = "SET-SIZE",
     .library = kLibrary,
     .rules = "SET-SIZE [parameter,size,…] g → g with these sizes of PAGE, MEMORY and NUMBER",
     .needs = {kCanonical, kReduced},
     .fire = Fire<SetSize>},
    {.name = "SIZE",
     .library = kLibrary,
     .rules = "SIZE [parameter,…] g → the size of each, or UNLIMITED",
     .needs = {kCanonical, kReduced},
     .fire = Fire<GetSize>},
    {.name = "VIRTUALIZE-UNIVERSE",
     .library = kLibrary,
     .rules = "VIRTUALIZE-UNIVERSE g → g with UNIVERSE as a mere view of the other spaces",
     .needs = {kReduced},
     .fire = Fire<Virtualize>},
    {.name = "REALIZE-UNIVERSE",
     .library = kLibrary,
     .rules = "REALIZE-UNIVERSE g → g with UNIVERSE as a real space",
     .needs = {kReduced},
     .fire = Fire<Realize>},
    {.name = "DESTROY-GRAPH",
     .library = kLibrary,
     .rules = "DESTROY-GRAPH g → the empty graph with the switches, sizes and mode of g",
     .needs = {kReduced},
     .fire = Fire<DestroyGraph>},
    {.name = "RESET",
     .library = kLibrary,
     .rules = "RESET g → EMPTY-GRAPH",
     .needs = {kReduced},
     .fire = Fire<Reset>},
};

}  // namespace
}  // namespace lnf::graph

namespace lnf {
Family GraphSettingFunctors() { return graph::kFunctors; }
}  // namespace lnf
