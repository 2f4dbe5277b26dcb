#include "stdlib/stdlib.h"

#include <algorithm>

#include "stdlib/sources.h"

namespace lnf {
namespace {

constexpr std::string_view kPrelude = "prelude";

std::string_view Stem(const EmbeddedFile& file) {
  return file.name.substr(0, file.name.rfind('.'));
}

}  // namespace

void InstallFunctors(Heap& heap) {
  for (const NamedFamily& family : Families()) {
    for (const Functor& functor : family.functors()) Install(heap, functor);
  }
}

std::string_view PreludeSource() { return LibrarySource(kPrelude); }

std::vector<std::string_view> LibraryNames() {
  std::vector<std::string_view> names;
  for (const EmbeddedFile& file : EmbeddedSources()) {
    if (Stem(file) != kPrelude) names.push_back(Stem(file));
  }
  for (const NamedFamily& family : Families()) {
    for (const Functor& functor : family.functors()) {
      if (!functor.library.empty()) names.push_back(functor.library);
    }
  }
  std::sort(names.begin(), names.end());
  names.erase(std::unique(names.begin(), names.end()), names.end());
  return names;
}

std::string_view LibrarySource(std::string_view library) {
  for (const EmbeddedFile& file : EmbeddedSources()) {
    if (Stem(file) == library) return file.text;
  }
  return {};
}

}  // namespace lnf
