#include "stdlib/files/readers/foreign_formats.h"

#include <algorithm>
#include <string>

#include "absl/strings/ascii.h"
#include "stdlib/files/stream/ascii.h"
#include "stdlib/files/stream/line_reader.h"

namespace lnf::graph {
namespace {

using std::string_view_literals::operator""sv;

struct Signature {
  std::string_view mark, format;
};

constexpr Signature kMagicNumbers[] = {
    {"PK\3\4", "a ZIP archive or a workbook"},
    {"\xD0\xCF\x11\xE0", "an Excel workbook"},
    {"\xFD\x37zXZ", "compressed with xz"},
    {"\x28\xB5\x2F\xFD", "compressed with zstd"},
    {"7z\xBC\xAF", "a 7-Zip archive"},
    {"\x1F\x8B", "compressed twice"},
    {"PAR1\x15", "a Parquet file"},
    {"ARROW1\0"sv, "an Arrow file"},
    {"\x89HDF", "an HDF5 file"},
    {"\x93NUMPY", "a NumPy array"},
    {"MATLAB 5.0 MAT", "a MATLAB file"},
    {"\x80\2", "a Python pickle"},
    {"\x80\3", "a Python pickle"},
    {"\x80\4", "a Python pickle"},
    {"\x80\5", "a Python pickle"},
    {"⛾ gt", "a graph-tool file"},
    {"%PDF-", "a PDF document"},
    {"\x89PNG", "a picture"},
    {"\xFF\xD8\xFF", "a picture"},
};

// In any letter case.
constexpr Signature kOpenings[] = {
    {"nodedef>", "a GDF file"},
    {"edgedef>", "a GDF file"},
    {"*node data", "a VNA file"},
    {"*node properties", "a VNA file"},
    {"*tie data", "a VNA file"},
    {"LEDA.GRAPH", "a LEDA file"},
    {"(tlp ", "a Tulip file"},
    {"DGS00", "a DGS file"},
    {">>graph6<<", "a graph6 file"},
    {">>sparse6<<", "a sparse6 file"},
    {">>digraph6<<", "a digraph6 file"},
    {"@prefix ", "an RDF file"},
    {"@base ", "an RDF file"},
    {"H\tVN:Z:", "a GFA file"},
    {"CREATE (", "a Cypher script"},
    {"@startuml", "a PlantUML diagram"},
    {"33D32945 STP", "a SteinLib file"},
    {"<NUMBER OF ", "a TNTP file"},
    {"version https://git-lfs", "a Git LFS pointer, whose data has not been fetched"},
    {"{\"", "a JSON file"},
    {"{ \"", "a JSON file"},
    {"[{", "a JSON file"},
    {"[ {", "a JSON file"},
    {"[[", "a JSON file"},
};

constexpr Signature kExtensions[] = {
    {"adjlist", "an adjacency list"},
    {"lgl", "an LGL file"},
    {"tgf", "a TGF file"},
    {"g6", "a graph6 file"},
    {"s6", "a sparse6 file"},
    {"d6", "a digraph6 file"},
    {"rb", "a Rutherford-Boeing matrix"},
    {"hb", "a Harwell-Boeing matrix"},
    {"rua", "a Harwell-Boeing matrix"},
    {"rsa", "a Harwell-Boeing matrix"},
    {"hgr", "an hMETIS hypergraph"},
    {"tsp", "a TSPLIB file"},
    {"nt", "an RDF file"},
    {"nq", "an RDF file"},
    {"ttl", "an RDF file"},
    {"gfa", "a GFA file"},
    {"nwk", "a Newick tree"},
    {"json", "a JSON file"},
    {"jsonl", "a JSON file"},
    {"yaml", "a YAML file"},
    {"yml", "a YAML file"},
    {"dot", "a DOT file"},
    {"gv", "a DOT file"},
};

constexpr Signature kRoots[] = {
    {"graph", "XGMML"}, {"gxl", "GXL"},           {"RDF", "RDF"},   {"osm", "OpenStreetMap XML"},
    {"svg", "SVG"},     {"pathway", "KEGG KGML"}, {"sbml", "SBML"}, {"html", "HTML"},
};

template <size_t kSize, typename Matches>
std::string_view Find(const Signature (&signatures)[kSize], const Matches& matches) {
  const auto* found = std::ranges::find_if(signatures, matches, &Signature::mark);
  return found == std::end(signatures) ? "" : found->format;
}

bool IsDot(std::string_view text) {
  const size_t brace = text.find('{');
  std::string opening = ascii::Lower(text.substr(0, std::min<size_t>(brace, 200)));
  std::ranges::replace_if(opening, absl::ascii_isspace, ' ');
  std::string_view words = opening, word = TakeWord(words);
  if (word == "strict") word = TakeWord(words);
  if (brace == text.npos || (word != "graph" && word != "digraph")) return false;
  return TakeWord(words).starts_with('"') || TakeWord(words).empty();
}

// Comments that start with c, and then a line such as "p edge 5 7".
bool IsDimacs(std::string_view text) {
  while (!text.empty()) {
    std::string_view line = TakeLine(text);
    const std::string_view kind = TakeWord(line), problem = TakeWord(line);
    if (kind.empty() || kind == "c") continue;
    const std::string_view nodes = TakeWord(line), edges = TakeWord(line);
    return kind == "p" && !edges.empty() && absl::ascii_isalpha(problem[0]) &&
           std::ranges::all_of(nodes, absl::ascii_isdigit);
  }
  return false;
}

// "DL", and then "N = 5" or another setting.
bool IsUcinet(std::string_view text) {
  if (!ascii::StartsWith(text, "dl") || text.find_first_of(" ,\t\r\n") != 2) return false;
  const size_t next = std::min(text.find_first_not_of(" ,\t\r\n", 2), text.size());
  text.remove_prefix(next);
  const size_t end = text.find_first_of(" =");
  const std::string word = ascii::Lower(text.substr(0, end));
  return (word == "n" || word == "nr" || word == "format") &&
         text.find_first_of("=0123456789", end) < end + 4;
}

}  // namespace

std::string_view BinaryFormatOf(std::string_view bytes) {
  constexpr size_t kTarMagicAt = 257;
  if (bytes.size() > kTarMagicAt && bytes.substr(kTarMagicAt).starts_with("ustar") &&
      bytes[kTarMagicAt - 1] == 0) {
    return "a tar archive";
  }
  if (bytes.starts_with("BZh") && bytes.find("1AY&SY") == 4) return "compressed with bzip2";
  return Find(kMagicNumbers, [&](std::string_view mark) { return bytes.starts_with(mark); });
}

std::string_view TextFormatOf(std::string_view text) {
  std::string_view rest = text;
  const std::string_view line = ascii::Trim(TakeLine(rest));
  if (line == "{" || line == "[") return "a JSON file";
  if (line == "---") return "a YAML file";
  if (IsDot(text)) return "a DOT file";
  if (IsDimacs(text)) return "a DIMACS file";
  if (IsUcinet(text)) return "a UCINET DL file";
  if ((line.starts_with('<') || line.starts_with("_:") || line.starts_with("PREFIX ")) &&
      line.find(" <") != line.npos && (line.ends_with(" .") || line.starts_with("PREFIX "))) {
    return "an RDF file";
  }
  if (line.starts_with('(') && line.ends_with(';')) return "a Newick tree";
  if ((line.starts_with("graph ") || line.starts_with("flowchart ")) &&
      rest.find("--") != rest.npos && line.size() - line.find(' ') == 3) {
    return "a Mermaid diagram";
  }
  return Find(kOpenings, [&](std::string_view mark) { return ascii::StartsWith(line, mark); });
}

std::string_view FormatOfExtension(std::string_view extension) {
  return Find(kExtensions, [&](std::string_view mark) { return extension == mark; });
}

std::string_view XmlFormatOf(std::string_view root) {
  return Find(kRoots, [&](std::string_view mark) { return root == mark; });
}

}  // namespace lnf::graph
