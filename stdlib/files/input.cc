// INPUT-GRAPH: reads a file in any format.
#include <utility>

#include "runtime/system/paths.h"
#include "stdlib/files/lnfg_file.h"
#include "stdlib/files/readers/formats.h"
#include "stdlib/graph/operation.h"
#include "stdlib/graph/value.h"
#include "stdlib/stdlib.h"

namespace lnf::graph {
namespace {

// A .lnfg file no longer than this is read at once, and so keeps no descriptor open.
constexpr size_t kSmallFileBytes = 128 << 10;

// A reading that is stopped starts again when its graph is next needed, but a pipe does not.
struct StandardInputState {
  bool is_half_read = false;
};

std::optional<Graph> ReadLnfg(Reading& reading, ByteStream& bytes, bool has_options) {
  if (has_options) reading.Warn(0, "a .lnfg file has no use for options");
  const bool can_page = bytes.file().size() && !bytes.is_compressed();
  if (!bytes.Peek(can_page ? kSmallFileBytes : SIZE_MAX) && !reading.Check(bytes.status())) {
    return std::nullopt;
  }
  reading.machine.heap().Require(bytes.Bytes() + bytes.window().size());
  return OpenLnfg(reading, can_page ? std::move(bytes.file()).Release() : FileDescriptor(),
                  std::string(bytes.window()));
}

std::optional<Graph> ReadGraph(Reading& reading, const InputOptions& options, bool has_options) {
  Machine& machine = reading.machine;
  if (!reading.MayRead(reading.path)) return std::nullopt;
  auto opened =
      ByteStream::Open(machine.heap(), reading.path, [&] { return machine.ShouldStop(); });
  if (!reading.Check(opened.status())) return std::nullopt;
  ByteStream& bytes = **opened;
  const bool is_standard =
      reading.path == "-" || (FollowLinks(reading.path).descriptor == 0 && !bytes.file().size());
  bool& is_half_read = machine.State<StandardInputState>().is_half_read;
  if (is_standard && is_half_read) {
    reading.FailAt(0, "an earlier reading did not finish, and what it took of the input is gone");
    return std::nullopt;
  }
  const bool has_start = bytes.Peek(kSqliteMagic.size());
  const std::string_view start = bytes.window().substr(0, kSqliteMagic.size());
  if (is_standard) is_half_read = !start.empty() || bytes.is_compressed();
  if (!has_start && !reading.Check(bytes.status())) return std::nullopt;
  std::optional<Graph> graph = !start.empty() && kSqliteMagic.starts_with(start)
                                   ? ReadLnfg(reading, bytes, has_options)
                                   : ImportGraph(reading, *std::move(opened), options);
  if (is_standard && graph) is_half_read = false;
  return graph;
}

Term Input(Redex& r, Term path, const InputOptions& options, bool has_options) {
  if (!path.IsString()) return OperatorError(r, {path, " is not a string"});
  Reading reading = {r.machine(), std::string(path.string())};
  const std::optional<Graph> graph = ReadGraph(reading, options, has_options);
  if (!graph) return reading.error.empty() ? Redex::Again() : OperatorError(r, {reading.error});
  const Term result = ToTerm(*graph);
  for (const std::string& warning : reading.warnings) r.machine().host().warn(warning);
  return result;
}

Term InputWith(Redex& r) {
  std::vector<Term> items;
  if (!ListItems(r[0], items) || items.size() % 2 != 0) {
    return OperatorError(r, {r[0], " is not a list [option,value,…]"});
  }
  InputOptions options;
  for (size_t i = 0; i < items.size(); i += 2) {
    const char* takes =
        SetInputOption(r.heap(), table::OptionWord(r.heap(), items[i]), items[i + 1], options);
    if (takes == nullptr) continue;
    if (*takes != '\0') {
      return OperatorError(r, {items[i], " takes ", takes, ", not ", items[i + 1]});
    }
    return OperatorError(r, {items[i], " is not an option; they are ", kInputOptionNames, ", ",
                             table::kTableOptionNames});
  }
  return Input(r, r[1], options, !items.empty());
}

constexpr Functor kFunctors[] = {
    {.name = "INPUT-GRAPH",
     .library = kLibrary,
     .rules =
         "INPUT-GRAPH path → the graph in a .lnfg file, an edge list, or a GraphML, GEXF, GML, "
         "Pajek, Matrix Market, METIS or SIF file, perhaps compressed with gzip",
     .needs = {kReduced},
     .fire = [](Redex& r) { return Input(r, r[0], {}, false); }},
    {.name = "INPUT-GRAPH-WITH",
     .library = kLibrary,
     .rules = "INPUT-GRAPH-WITH [option,value,…] path → the graph in a file; the options are "
              "FORMAT, WEIGHT, LABEL, UNDIRECTED, PARALLEL, NAME, NODES, KEY and ENCODING, and for "
              "an edge list SOURCE, TARGET, HEADER, SEPARATOR, DECIMAL, SKIP and COMMENTS",
     .needs = {kCanonical, kReduced},
     .fire = InputWith},
};

}  // namespace
}  // namespace lnf::graph

namespace lnf {
Family GraphInputFunctors() { return graph::kFunctors; }
}  // namespace lnf
