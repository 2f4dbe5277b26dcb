// Finds names in a data file that were probably meant to be one, such as "Bonn" and "BONN.".
#include <utf8proc.h>

#include <algorithm>
#include <cstdlib>
#include <memory>

#include "stdlib/files/readers/reading.h"

namespace lnf::graph {
namespace {

// Without case, compatibility forms, invisible characters, or spaces and full stops at the ends.
std::string Skeleton(std::string_view name) {
  std::string text(name);
  if (std::ranges::all_of(name, [](unsigned char c) { return c < 0x80; })) {
    for (char& c : text) c = c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c;
  } else {
    utf8proc_uint8_t* mapped = nullptr;
    const utf8proc_ssize_t size = utf8proc_map(
        reinterpret_cast<const utf8proc_uint8_t*>(name.data()), std::ssize(name), &mapped,
        static_cast<utf8proc_option_t>(UTF8PROC_COMPOSE | UTF8PROC_COMPAT | UTF8PROC_CASEFOLD |
                                       UTF8PROC_IGNORE));
    const std::unique_ptr<utf8proc_uint8_t, decltype(&std::free)> owner(mapped, std::free);
    if (size < 0) throw OutOfMemory();
    text.assign(reinterpret_cast<const char*>(mapped), size);
  }
  text.erase(text.find_last_not_of(" .") + 1);
  return text.erase(0, text.find_first_not_of(' '));
}

}  // namespace

void Reading::WarnOfLookalikes(Terms names, std::string_view noun) {
  std::vector<std::pair<size_t, size_t>> hashes;  // of a skeleton, and the place of its name
  for (size_t i = 0; i < names.size(); ++i) {
    if (!names[i].IsString()) continue;
    hashes.emplace_back(std::hash<std::string>()(Skeleton(names[i].string())), i);
  }
  std::ranges::sort(hashes);
  size_t count = 0;
  std::pair<size_t, size_t> first = {names.size(), 0};
  for (size_t i = 1; i < hashes.size(); ++i) {
    if (hashes[i - 1].first != hashes[i].first) continue;
    ++count;
    first = std::min(first, {hashes[i - 1].second, hashes[i].second});
  }
  if (count == 0) return;
  Warn(0, "kept apart " + CountOf(count, noun) + " spelled almost like another, as " +
              Quote(names[first.first].string()) + " and " + Quote(names[first.second].string()) +
              " are");
}

}  // namespace lnf::graph
