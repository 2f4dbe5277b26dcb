// INPUT-GRAPH: reads a file, and tells its format from its content.
#include <fcntl.h>
#include <unistd.h>

#include <algorithm>
#include <system_error>

#include "runtime/text.h"
#include "stdlib/files/lnfg_file.h"
#include "stdlib/files/table_layout.h"
#include "stdlib/graph/operation.h"
#include "stdlib/graph/value.h"
#include "stdlib/stdlib.h"

namespace lnf::graph {
namespace {

// A .lnfg file no longer than this is read at once, and so keeps no descriptor open.
constexpr size_t kChunk = 128 << 10;

// Appends to `bytes` up to the end of the file, or until there are `enough`.
bool ReadOn(Reading& reading, int file, size_t enough, std::string& bytes) {
  while (bytes.size() < enough) {
    if (reading.machine.ShouldStop()) return false;
    const size_t size = bytes.size();
    if (size + kChunk > bytes.capacity()) reading.machine.heap().Require(2 * size + kChunk);
    bytes.resize(size + kChunk);
    const ssize_t count = read(file, bytes.data() + size, kChunk);
    bytes.resize(size + std::max<ssize_t>(count, 0));
    if (count == 0) break;
    if (count < 0 && errno != EINTR) {
      reading.Fail(0, std::generic_category().message(errno));
      return false;
    }
  }
  return true;
}

// Why the text is no graph that lnf reads, or null.
const char* ForeignFormat(std::string_view text) {
  if (text.empty()) return "the file is empty";
  const std::string_view line = text.substr(0, text.find_first_of("\r\n"));
  // Our own edge lists may hold any character.
  if (text.find('\0') != text.npos && !(line.starts_with("source") && line.size() < 40)) {
    return "this is not a graph file: it is binary, damaged, or UTF-16 with no byte-order mark";
  }
  for (const std::string_view word : {"digraph", "graph", "strict "}) {
    if (line.starts_with(word) && line.find('{') != line.npos) {
      return "this is a DOT file, which lnf writes but does not read";
    }
  }
  if (line == "{" || line == "[" || line == "graph [" || line.starts_with("{\"") ||
      line.starts_with("[{") || line.starts_with("*Vertices") || line.starts_with("%%Matrix")) {
    return "this is not an edge list, GraphML or a .lnfg file";
  }
  return nullptr;
}

bool IsXml(std::string_view text) {
  const std::string_view tag = text.substr(0, text.find_first_of(" \t\r\n>"));
  return tag.starts_with("<?") || tag.starts_with("<!") || tag == "<svg" || tag == "<html" ||
         tag == "<gexf" || tag == "<graphml" || (tag.starts_with('<') && tag.ends_with(":graphml"));
}

// `options` is null for INPUT-GRAPH.
std::optional<Graph> ReadGraph(Reading& reading, const TableOptions* options) {
  if (reading.path.find('\0') != std::string::npos) return reading.Fail(0, "no such file");
  if (!reading.machine.host().may_read(reading.path)) return reading.Fail(0, "file access is off");
  FileDescriptor file(reading.path == "-" ? fcntl(STDIN_FILENO, F_DUPFD_CLOEXEC, 0)
                                          : open(reading.path.c_str(), O_RDONLY | O_CLOEXEC));
  struct stat status{};
  if (file.get() < 0 || fstat(file.get(), &status) != 0) {
    return reading.Fail(0, std::generic_category().message(errno));
  }
  std::string bytes;
  if (!ReadOn(reading, file.get(), kChunk, bytes)) return std::nullopt;
  const bool is_lnfg = !bytes.empty() && kSqliteMagic.starts_with(bytes.substr(0, 16));
  if (!is_lnfg || !S_ISREG(status.st_mode) || reading.path == "-") {
    reading.machine.heap().Require(status.st_size);
    bytes.reserve(status.st_size + kChunk);
    if (!ReadOn(reading, file.get(), SIZE_MAX, bytes)) return std::nullopt;
  }
  if (is_lnfg) return OpenLnfg(reading, std::move(file), std::move(bytes));

  const std::string text = DecodeText(std::move(bytes));
  const std::string_view content =
      std::string_view(text).substr(std::min(text.find_first_not_of(" \t\r\n"), text.size()));
  if (const char* cause = ForeignFormat(content)) return reading.Fail(0, cause);
  if (options == nullptr && IsXml(content)) return ReadGraphMl(reading, text);
  if (IsXml(content) && !options->separator) return reading.Fail(0, "options are for edge lists");
  return ReadEdgeList(reading, text, options == nullptr ? TableOptions() : *options);
}

Term Input(Redex& r, Term path, const TableOptions* options) {
  if (!path.IsString()) return OperatorError(r, {path, " is not a string"});
  Reading reading = {r.machine(), std::string(path.string())};
  const std::optional<Graph> graph = ReadGraph(reading, options);
  if (!graph) return reading.error.empty() ? Redex::Again() : OperatorError(r, {reading.error});
  const Term result = ToTerm(*graph);
  for (const std::string& warning : reading.warnings) r.machine().host().warn(warning);
  return result;
}

// Returns null, or what the option takes; "" if there is no such option.
const char* SetOption(Heap& heap, Term name, Term value, TableOptions& options) {
  const bool is_truth = value == kTrue || value == kFalse;
  const std::string_view text = value.IsString() ? value.string() : "";
  constexpr std::string_view kColumnOptions[kColumns] = {"SOURCE", "TARGET", "LABEL", "WEIGHT"};
  for (size_t column = 0; column < kColumns; ++column) {
    if (!IsWord(heap, name, kColumnOptions[column])) continue;
    if (value.IsSmall() && value.small() > 0) {
      options.columns[column] = {.index = static_cast<size_t>(value.small() - 1)};
    } else if (!text.empty()) {
      options.columns[column] = {.header = std::string(text)};
    } else {
      return "a column's number, from 1, or its header as a string";
    }
    return nullptr;
  }
  if (IsWord(heap, name, "HEADER")) {
    options.header = value == kTrue;
    return is_truth ? nullptr : "TRUE or FALSE";
  }
  if (IsWord(heap, name, "UNDIRECTED")) {
    options.undirected = value == kTrue;
    return is_truth ? nullptr : "TRUE or FALSE";
  }
  if (IsWord(heap, name, "SEPARATOR")) {
    if (text.size() != 1 || text.find_first_of("\"\r\n") == 0) return "one ASCII sign, as a string";
    options.separator = text[0];
  } else if (IsWord(heap, name, "DECIMAL")) {
    if (text != "." && text != ",") return "\".\" or \",\"";
    options.decimal_mark = text[0];
  } else if (IsWord(heap, name, "SKIP")) {
    if (!value.IsSmall() || value.small() < 0) return "a number of lines";
    options.skip = value.small();
  } else {
    return "";
  }
  return nullptr;
}

Term InputWith(Redex& r) {
  std::vector<Term> items;
  if (!ListItems(r[0], items) || items.size() % 2 != 0) {
    return OperatorError(r, {r[0], " is not a list [option,value,…]"});
  }
  TableOptions options;
  for (size_t i = 0; i < items.size(); i += 2) {
    const char* takes = SetOption(r.heap(), items[i], items[i + 1], options);
    if (takes == nullptr) continue;
    if (*takes != '\0')
      return OperatorError(r, {items[i], " takes ", takes, ", not ", items[i + 1]});
    return OperatorError(r,
                         {items[i],
                          " is not an option; they are HEADER, SEPARATOR, DECIMAL, SKIP, SOURCE, "
                          "TARGET, LABEL, WEIGHT and UNDIRECTED"});
  }
  return Input(r, r[1], items.empty() ? nullptr : &options);
}

constexpr Functor kFunctors[] = {
    {.name = "INPUT-GRAPH",
     .library = kLibrary,
     .rules = "INPUT-GRAPH path → the graph in a .lnfg file, an edge list or a GraphML file",
     .needs = {kReduced},
     .fire = [](Redex& r) { return Input(r, r[0], nullptr); }},
    {.name = "INPUT-GRAPH-WITH",
     .library = kLibrary,
     .rules = "INPUT-GRAPH-WITH [option,value,…] path → the graph in an edge list; the options are "
              "HEADER, SEPARATOR, DECIMAL, SKIP, SOURCE, TARGET, LABEL, WEIGHT and UNDIRECTED",
     .needs = {kCanonical, kReduced},
     .fire = InputWith},
};

}  // namespace
}  // namespace lnf::graph

namespace lnf {
Family GraphInputFunctors() { return graph::kFunctors; }
}  // namespace lnf
