// Any bytes as a graph file. The first byte chooses the format, and the second other options.
// LNF_FORMAT=N in the environment stands for the first byte, to keep a run to one reader.
#include <cstdlib>
#include <iterator>
#include <string>

#include "tests/fuzz/data_file.h"

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  constexpr const char* kFormats[] = {
      "format,graphml",       "format,gexf",  "format,gml", "format,pajek",
      "format,matrix-market", "format,metis", "format,sif", "nodes,path"};
  constexpr const char* kOptions[] = {"", ",parallel,all,undirected,true",
                                      ",parallel,sum,name,\"label\"",
                                      ",parallel,least,weight,\"w\",label,\"weight\""};
  if (size < 2) return 0;
  static const char* const chosen = std::getenv("LNF_FORMAT");
  const size_t format = chosen != nullptr ? std::strtoul(chosen, nullptr, 10) : data[0];
  const std::string options =
      std::string(kFormats[format % std::size(kFormats)]) + kOptions[data[1] % std::size(kOptions)];
  lnf::RunOnDataFile(":use graphs\ngraphp (input-graph-with [" + options + "] path)", data + 2,
                     size - 2);
  return 0;
}
