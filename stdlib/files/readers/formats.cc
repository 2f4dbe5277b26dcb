#include "stdlib/files/readers/formats.h"

#include <string>
#include <utility>

#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "stdlib/files/readers/foreign_formats.h"
#include "stdlib/files/stream/ascii.h"
#include "stdlib/files/stream/line_reader.h"
#include "stdlib/files/table/sample.h"

namespace lnf::graph {
namespace {

constexpr size_t kMagicBytes = 512;

std::string_view SkipComments(std::string_view text) {
  while (true) {
    text = ascii::TrimStart(text);
    if (text.starts_with("/*") && text.find("*/") != text.npos) {
      text.remove_prefix(text.find("*/") + 2);
    } else if (text.starts_with('#') || text.starts_with('%') || text.starts_with("//")) {
      TakeLine(text);
    } else {
      return text;
    }
  }
}

// The local name of the first element, which is empty if the sample ends before it. Nothing if the
// text is not XML: a name in an edge list may start with <, too.
std::optional<std::string_view> XmlRoot(std::string_view text) {
  if (!text.starts_with('<')) return std::nullopt;
  const bool has_prologue = text.starts_with("<?") || text.starts_with("<!");
  while (text.starts_with("<?") || text.starts_with("<!")) {
    const size_t end = text.starts_with("<!--") ? text.find("-->") : 1;
    text.remove_prefix(std::min(text.find('<', end), text.size()));
  }
  if (text.empty()) return "";
  const std::string_view tag = text.substr(1, text.find_first_of(" \t\r\n/>") - 1);
  const std::string_view name = tag.substr(tag.find(':') + 1);
  const bool is_xml = has_prologue || name == "graphml" || name == "gexf" ||
                      !XmlFormatOf(name).empty() || text.find("</" + std::string(tag)) != text.npos;
  return is_xml && !name.empty() ? std::optional(name) : std::nullopt;
}

// Any pairs such as `Creator "x"`, and then `graph [`.
bool IsGml(std::string_view text) {
  for (text = SkipComments(text); !text.empty() && absl::ascii_isalpha(text[0]);) {
    const std::string_view key = text.substr(0, text.find_first_of(" \t\r\n["));
    text = SkipComments(text.substr(key.size()));
    if (text.starts_with('[')) return ascii::Equals(key, "graph");
    const bool is_string = text.starts_with('"');
    if (text.empty() || (!is_string && !absl::ascii_isdigit(text[0]))) return false;
    const size_t end = text.find_first_of(is_string ? "\"" : " \t\r\n", 1);
    text = SkipComments(text.substr(std::min(end, text.size() - 1) + 1));
  }
  return false;
}

bool IsPajek(std::string_view text) {
  for (const char* section : {"*network", "*vertices", "*nodes", "*arcs", "*edges", "*links"}) {
    if (ascii::StartsWith(text, section)) return true;
  }
  // A title may come first.
  for (size_t i = 0; i < table::kMaxTitles; ++i) {
    std::string_view line = TakeLine(text);
    if (ascii::Equals(TakeWord(line), "*vertices") && NaturalFromText(TakeWord(line))) return true;
  }
  return false;
}

bool IsMatrixMarket(std::string_view text) {
  const size_t start = text.find_first_not_of("% ");
  return text.starts_with('%') && start != text.npos &&
         ascii::StartsWith(text.substr(start), "MatrixMarket");
}

std::nullopt_t Refuse(Reading& reading, std::string_view format) {
  reading.FailAt(0, absl::StrCat("this is ", std::string(format), ", which lnf ",
                                 format == "a DOT file" ? "writes but " : "", "does not read"));
  return std::nullopt;
}

std::optional<FileFormat> FindFormat(Reading& reading, const TextStream& stream,
                                     const InputOptions& options) {
  if (options.format) return options.format;
  const std::string_view text = ascii::TrimStart(stream.window());
  if (options.table.separator) return FileFormat::kEdgeList;
  const std::string_view content = SkipComments(text);
  const std::string_view foreign = TextFormatOf(content);
  const std::string extension = ExtensionOf(reading.path);
  if (const std::optional<std::string_view> root = XmlRoot(text); root && foreign.empty()) {
    if (!XmlFormatOf(*root).empty()) return Refuse(reading, XmlFormatOf(*root));
    const bool is_gexf = root->empty() ? extension == "gexf" : root == "gexf";
    return is_gexf ? FileFormat::kGexf : FileFormat::kGraphMl;
  }
  if (options.table.skip != 0) return FileFormat::kEdgeList;
  if (IsGml(text)) return FileFormat::kGml;
  if (IsPajek(content)) return FileFormat::kPajek;
  if (!foreign.empty()) return Refuse(reading, foreign);
  if (!options.FirstForEdgeLists().empty()) return FileFormat::kEdgeList;
  if (IsMatrixMarket(text)) return FileFormat::kMatrixMarket;
  if (!FormatOfExtension(extension).empty()) return Refuse(reading, FormatOfExtension(extension));
  if (extension == "sif") return FileFormat::kSif;
  // Their readers say what is wrong with such a file.
  if (extension == "gml") return FileFormat::kGml;
  if (extension == "graphml") return FileFormat::kGraphMl;
  if (extension == "gexf") return FileFormat::kGexf;
  if (extension == "mtx") return FileFormat::kMatrixMarket;
  const bool is_named_metis =
      extension == "graph" || extension == "mgraph" || extension == "metis" || extension == "chaco";
  if (LooksLikeMetis(stream.WholeLines(), stream.ended(), is_named_metis))
    return FileFormat::kMetis;
  return FileFormat::kEdgeList;
}

bool Read(FileFormat format, Import& import, TextStream& text) {
  switch (format) {
    case FileFormat::kEdgeList:
      return ReadEdgeList(import, text);
    case FileFormat::kGraphMl:
      return ReadGraphMl(import, text);
    case FileFormat::kGexf:
      return ReadGexf(import, text);
    case FileFormat::kGml:
      return ReadGml(import, text);
    case FileFormat::kPajek:
      return ReadPajek(import, text);
    case FileFormat::kMatrixMarket:
      return ReadMatrixMarket(import, text);
    case FileFormat::kMetis:
      return ReadMetis(import, text);
    case FileFormat::kSif:
      return ReadSif(import, text);
  }
}

// Unlike a table that is read lazily, a graph can wait for a pipe, and so reads as a file does.
bool TakeSample(Reading& reading, TextStream& text, const InputOptions& options) {
  constexpr size_t kSampleBytes = 256 << 10;
  if (!text.Peek(kSampleBytes)) return reading.Check(text.status());
  const std::string_view start = ascii::TrimStart(text.window());
  if (start.empty() && text.ended()) return reading.FailAt(0, "the file is empty");
  // Our own edge lists may hold any character.
  const bool is_ours = start.starts_with("source") && start.find_first_of("\r\n") < 40;
  if (!is_ours && !reading.Check(text.RefuseNul())) return false;
  // These are known by now, and may be one long line.
  if (XmlRoot(start) || IsGml(start) || IsMatrixMarket(start) || IsPajek(SkipComments(start)) ||
      !TextFormatOf(start).empty()) {
    return true;
  }
  return table::PeekSample(text, options.table) || reading.Check(text.status());
}

}  // namespace

std::string ExtensionOf(std::string_view path) {
  std::string name = ascii::Lower(path.substr(path.rfind('/') + 1));
  if (name.ends_with(".gz")) name.resize(name.size() - 3);
  return name.find('.') == name.npos ? "" : name.substr(name.rfind('.') + 1);
}

std::optional<Graph> ImportGraph(Reading& reading, std::unique_ptr<ByteStream> bytes,
                                 const InputOptions& options) {
  if (!bytes->Peek(kMagicBytes) && !reading.Check(bytes->status())) return std::nullopt;
  if (const std::string_view binary = BinaryFormatOf(bytes->window()); !binary.empty()) {
    return Refuse(reading, binary);
  }
  TextStream text(reading.machine.heap(), std::move(bytes), options.table.encoding);
  if (!TakeSample(reading, text, options)) return std::nullopt;
  const std::optional<FileFormat> format = FindFormat(reading, text, options);
  if (!format) return std::nullopt;
  if (format != FileFormat::kEdgeList && !options.FirstForEdgeLists().empty()) {
    reading.FailAt(0, absl::StrCat("this is no edge list, so it has no use for that ",
                                   std::string(options.FirstForEdgeLists())));
    return std::nullopt;
  }
  std::optional<InputOptions> as_table;
  if (format == FileFormat::kSif) {
    as_table = SifAsTable(reading.machine.heap(), text.WholeLines(), options);
  }
  Import import(reading, as_table ? *as_table : options);
  if (!Read(as_table ? FileFormat::kEdgeList : *format, import, text)) return std::nullopt;
  reading.line = 0;
  for (const std::string& path : options.node_tables) {
    if (!import.going() || !ReadNodeTable(import, path)) return std::nullopt;
  }
  return import.Finish();
}

}  // namespace lnf::graph
