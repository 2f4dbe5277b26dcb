// The register allocator. A value keeps one location for life, so blocks and slow paths need no
// shuffling.
#pragma once

#include <cstddef>
#include <span>
#include <utility>
#include <vector>

#include "reducer/fuse/ir.h"

namespace lnf::fuse {

class Locations {
 public:
  static constexpr size_t kNowhere = SIZE_MAX;
  // Stands for a scratch register, where a cycle of moves is broken.
  static constexpr size_t kTemporary = kLocations;

  // Places the parameters.
  explicit Locations(const Procedure& procedure);

  size_t operator[](Value value) const { return locations_[value]; }
  // Gives `value` a location that none of `live` has, the one of `like` if it can. Throws
  // TooComplex if there is none.
  void Place(Value value, std::span<const Value> live, Value like = kNoValue);
  void Fix(Value value, size_t location) { locations_[value] = location; }

  // Where a callee expects each of these.
  std::vector<size_t> OfArguments(std::span<const Value> arguments) const;
  // Moves (to, from) that, made in turn, bring the variables of one kind among them there.
  std::vector<std::pair<size_t, size_t>> Moves(std::span<const Value> arguments, bool real) const;

 private:
  const Procedure& procedure_;
  std::vector<size_t> locations_;
  std::vector<size_t> hints_;  // where a call will want it
};

}  // namespace lnf::fuse
