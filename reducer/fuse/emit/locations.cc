#include "reducer/fuse/emit/locations.h"

#include <algorithm>
#include <bitset>
#include <ranges>

namespace lnf::fuse {

std::vector<size_t> Locations::OfArguments(std::span<const Value> arguments) const {
  std::vector<size_t> locations;
  const auto is_word = [this](Value value) { return !procedure_.values[value].IsReal(); };
  const auto count = static_cast<size_t>(std::ranges::count_if(arguments, is_word));
  size_t words = 0, reals = 0;
  for (const Value value : arguments)
    locations.push_back(is_word(value) ? WordLocation(words++, count) : reals++);
  return locations;
}

Locations::Locations(const Procedure& procedure)
    : procedure_(procedure),
      locations_(procedure.values.size(), kNowhere),
      hints_(procedure.values.size(), kNowhere) {
  const auto assign = [&](std::vector<size_t>& to, std::span<const Value> values) {
    const std::vector<size_t> locations = OfArguments(values);
    for (size_t i = 0; i < values.size(); ++i) to[values[i]] = locations[i];
  };
  assign(locations_, procedure.parameters);
  for (size_t number = procedure.blocks.size(); number-- > 0;) {
    const std::vector<Op>& ops = procedure.blocks[number].ops;
    for (auto op = ops.rbegin(); op != ops.rend(); ++op) {
      if (op->PassesArguments()) assign(hints_, op->operands);
    }
  }
}

void Locations::Place(Value value, std::span<const Value> live, Value like) {
  const ValueInfo& info = procedure_.values[value];
  std::bitset<kLocations> taken;
  for (const Value other : live) {
    if (other != value && procedure_.values[other].IsReal() == info.IsReal() &&
        locations_[other] != kNowhere) {
      taken.set(locations_[other]);
    }
  }
  const size_t registers = info.IsReal() ? kRealRegisters : kWordRegisters;
  const bool alike = like != kNoValue && procedure_.values[like].form == info.form;
  for (const size_t wish : {hints_[value], alike ? locations_[like] : kNowhere}) {
    if (wish < registers && !taken[wish]) return Fix(value, wish);
  }
  // From the last register down, since the first ones are where arguments have to go.
  for (size_t location = registers; location-- > 0;) {
    if (!taken[location]) return Fix(value, location);
  }
  if (hints_[value] < kLocations && !taken[hints_[value]]) return Fix(value, hints_[value]);
  for (size_t location = kLocations; location-- > registers;) {
    if (!taken[location]) return Fix(value, location);
  }
  throw TooComplex();
}

std::vector<std::pair<size_t, size_t>> Locations::Moves(std::span<const Value> arguments,
                                                        bool real) const {
  const std::vector<size_t> targets = OfArguments(arguments);
  std::vector<std::pair<size_t, size_t>> pending, moves;
  for (size_t i = 0; i < arguments.size(); ++i) {
    const ValueInfo& value = procedure_.values[arguments[i]];
    if (value.IsVariable() && value.IsReal() == real && locations_[arguments[i]] != targets[i]) {
      pending.emplace_back(targets[i], locations_[arguments[i]]);
    }
  }
  while (!pending.empty()) {
    const auto ready = std::ranges::find_if(pending, [&](const auto& move) {
      return std::ranges::none_of(pending,
                                  [&](const auto& other) { return other.second == move.first; });
    });
    if (ready != pending.end()) {
      moves.push_back(*ready);
      pending.erase(ready);
      continue;
    }
    const size_t blocked = pending.front().first;
    moves.emplace_back(kTemporary, blocked);
    for (auto& move : pending) move.second = move.second == blocked ? kTemporary : move.second;
  }
  return moves;
}

}  // namespace lnf::fuse
