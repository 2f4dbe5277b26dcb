#include "stdlib/graph/numbering.h"

#include <bit>

#include "stdlib/graph/names.h"

namespace lnf::graph {

std::string_view TextNumbering::Copy(std::string_view text) {
  constexpr size_t kBlockBytes = 64 << 10;
  if (copies_.empty() || copies_.front().size() + text.size() > copies_.front().capacity()) {
    copies_.emplace_front().reserve(std::max(kBlockBytes, text.size()));
    copied_bytes_ += copies_.front().capacity();
  }
  std::string& block = copies_.front().append(text);
  return std::string_view(block).substr(block.size() - text.size());
}

uint32_t NameNumbering::Number(Term name, size_t edges) {
  const auto add = [&] {
    if (terms_.size() == kUnnumbered - 2) throw OutOfMemory("a graph passed 2^32 names");
    terms_.push_back(name);
    return static_cast<uint32_t>(terms_.size() - 1);
  };
  if (!name.IsSmall() || name.small() < 0) return hashed_.Of(name.bits(), add);
  const auto index = static_cast<size_t>(name.small());
  if (index >= direct_.size()) {
    if (index > 64 + 8 * terms_.size() + edges) {
      least_hashed_ = std::min(least_hashed_, index);
      return hashed_.Of(name.bits(), add);
    }
    direct_.resize(std::bit_ceil(index + 1), kUnnumbered);
    // The array now covers some of those that were hashed.
    if (least_hashed_ < direct_.size()) {
      for (uint32_t i = 0; i < terms_.size(); ++i) {
        const auto other = static_cast<size_t>(terms_[i].small());
        if (terms_[i].IsSmall() && other < direct_.size()) direct_[other] = i;
      }
    }
  }
  if (direct_[index] == kUnnumbered) direct_[index] = add();
  return direct_[index];
}

std::vector<uint32_t> NameNumbering::Rank(Heap& heap) {
  hashed_ = {};
  std::vector<std::pair<Term, uint32_t>> order;
  order.reserve(terms_.size());
  for (const uint32_t number : direct_) {
    if (number != kUnnumbered) order.emplace_back(terms_[number], number);
  }
  const bool is_sorted = order.size() == terms_.size();
  for (uint32_t i = 0; i < terms_.size(); ++i) {
    if (Find(terms_[i]) == kUnnumbered) order.emplace_back(terms_[i], i);
  }
  direct_ = std::vector<uint32_t>();
  const auto before = [&](const auto& a, const auto& b) { return Before{heap}(a.first, b.first); };
  if (!is_sorted) std::sort(order.begin(), order.end(), before);
  std::vector<uint32_t> ranks(order.size());
  for (uint32_t i = 0; i < order.size(); ++i) {
    terms_[i] = order[i].first;
    ranks[order[i].second] = i;
  }
  return ranks;
}

}  // namespace lnf::graph
