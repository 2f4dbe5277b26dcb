// OUTPUT-GRAPH: writes a file in the format that its extension names.
#include "runtime/text.h"
#include "stdlib/core/show.h"
#include "stdlib/files/export.h"
#include "stdlib/files/graphviz.h"
#include "stdlib/graph/names.h"
#include "stdlib/graph/value.h"
#include "stdlib/stdlib.h"

namespace lnf::graph {
namespace {

absl::Status WriteDotFile(Export& out, WholeFile& file) {
  return WriteDot(out, /*is_picture=*/false, [&](std::string_view text) { file.Append(text); });
}

absl::Status WriteSvg(Export& out, WholeFile& file) {
  std::string dot;
  absl::Status status = WriteDot(out, /*is_picture=*/true, [&](std::string_view text) {
    if (dot.size() + text.size() > dot.capacity())
      out.heap().Require(3 * (dot.size() + text.size()));
    dot += text;
  });
  if (!status.ok()) return status;
  const absl::StatusOr<std::string> svg = DotToSvg(out.machine(), dot);
  if (svg.ok()) file.Append(*svg);
  if (status = out.Pause(); !status.ok() || svg.ok()) return status;
  return out.Error(std::string(svg.status().message()));
}

struct Format {
  std::string_view extension;
  absl::Status (*write)(Export& out, WholeFile& file);
};

constexpr Format kFormats[] = {
    {".LNFG", WriteLnfg},
    {".CSV", [](Export& out, WholeFile& file) { return WriteEdgeList(out, file, ','); }},
    {".TSV", [](Export& out, WholeFile& file) { return WriteEdgeList(out, file, '\t'); }},
    {".GRAPHML", WriteGraphMl},
    {".DOT", WriteDotFile},
    {".GV", WriteDotFile},
    {".SVG", WriteSvg},
};

absl::Status OutputGraph(ActionCall& call) {
  const absl::StatusOr<std::string> path = call.PathToWrite(0);
  if (!path.ok()) return path.status();
  const std::string name = CanonicalName(*path);
  const auto* format = std::ranges::find_if(
      kFormats, [&](const Format& format) { return name.ends_with(format.extension); });
  if (format == std::end(kFormats)) {
    return call.Error(*path + ": the name must end in .lnfg, .csv, .tsv, .graphml, .dot or .svg");
  }
  const absl::StatusOr<Term> graph = call.Reduce(call.Take(1));
  if (!graph.ok()) return graph.status();
  if (!IsGraph(*graph)) {
    return call.Error(ShowTerm(call.heap(), *graph) + " is not a graph");
  }
  Export out(call, *path, *graph);
  const auto file = WholeFile::Create(*path, call.stop_check());
  if (!file.ok()) return file.status();
  absl::Status status = format->write(out, **file);
  if (status.ok()) status = (*file)->Commit();
  if (status.ok()) out.Warn();
  return status;
}

constexpr Action kOutputGraph = {OutputGraph};

constexpr Functor kFunctors[] = {
    {.name = "OUTPUT-GRAPH",
     .library = kLibrary,
     .rules = "OUTPUT-GRAPH path g writes a .lnfg, .csv, .tsv, .graphml, .dot or .svg file, whole "
              "or not at all",
     .needs = {kLazy, kLazy},
     .fire = MakeAction,
     .data = &kOutputGraph},
};

}  // namespace
}  // namespace lnf::graph

namespace lnf {
Family GraphOutputFunctors() { return graph::kFunctors; }
}  // namespace lnf
