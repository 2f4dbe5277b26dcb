// The readers of the formats, and how a file's format is told.
#pragma once

#include <memory>
#include <optional>
#include <string>
#include <string_view>

#include "stdlib/files/readers/import.h"
#include "stdlib/files/stream/text_stream.h"

namespace lnf::graph {

// In lower case, and the one before ".gz".
std::string ExtensionOf(std::string_view path);

// Nothing of the stream has been consumed. Nothing if the reading gave up.
std::optional<Graph> ImportGraph(Reading& reading, std::unique_ptr<ByteStream> bytes,
                                 const InputOptions& options);

// Each gets a stream whose window holds a sample, and returns false if it gave up.
bool ReadEdgeList(Import& import, TextStream& text);
bool ReadGraphMl(Import& import, TextStream& text);
bool ReadGexf(Import& import, TextStream& text);
bool ReadGml(Import& import, TextStream& text);
bool ReadPajek(Import& import, TextStream& text);
bool ReadMatrixMarket(Import& import, TextStream& text);
bool ReadMetis(Import& import, TextStream& text);
bool ReadSif(Import& import, TextStream& text);
bool ReadNodeTable(Import& import, const std::string& path);

// Many a SIF file is really a table, with a header or with commas. Its options, if this is one.
std::optional<InputOptions> SifAsTable(Heap& heap, std::string_view sample, InputOptions options);

// METIS has no mark of its own. `sample` is whole lines, and all of the file if `is_whole`.
bool LooksLikeMetis(std::string_view sample, bool is_whole, bool is_named_so);

}  // namespace lnf::graph
