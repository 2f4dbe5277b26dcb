#include "reducer/fuse/emit/locations.h"

#include <gtest/gtest.h>

#include <algorithm>
#include <map>
#include <numeric>
#include <random>
#include <set>

namespace lnf::fuse {
namespace {

using Form = ValueInfo::Form;

std::vector<Value> FirstValues(size_t count) {
  std::vector<Value> values(count);
  std::iota(values.begin(), values.end(), 0);
  return values;
}

Procedure WithWords(size_t count) {
  Procedure procedure;
  procedure.values.assign(count, {Form::kWord});
  return procedure;
}

TEST(Locations, GivesLiveValuesDifferentPlacesAndRegistersFirst) {
  const Procedure procedure = WithWords(kLocations + 1);
  Locations locations(procedure);
  std::set<size_t> used;
  for (Value value = 0; value < kLocations; ++value) {
    locations.Place(value, FirstValues(value));
    EXPECT_TRUE(used.insert(locations[value]).second);
    EXPECT_EQ(locations[value] < kWordRegisters, value < kWordRegisters);
  }
  EXPECT_THROW(locations.Place(kLocations, FirstValues(kLocations)), TooComplex);
}

TEST(Locations, PutsAnArgumentWhereItsCalleeWantsIt) {
  Procedure procedure = WithWords(3);
  procedure.blocks.emplace_back().ops = {{.code = Op::Code::kCall, .operands = {2, 0, 1}}};
  Locations locations(procedure);
  for (Value value = 0; value < 3; ++value) locations.Place(value, FirstValues(value));
  EXPECT_TRUE(locations.Moves(procedure.blocks.front().ops.front().operands, false).empty());
}

// Arguments are drawn with repeats, so the moves have cycles, chains and forks.
TEST(Locations, MovesBringEveryArgumentToItsPlace) {
  std::mt19937 random(1);
  for (int round = 0; round < 500; ++round) {
    Procedure procedure = WithWords(1 + random() % 24);
    for (ValueInfo& value : procedure.values) {
      if (random() % 3 == 0) value.form = Form::kReal;
    }
    procedure.parameters = FirstValues(procedure.values.size());
    std::vector<Value> arguments = procedure.parameters;
    std::ranges::shuffle(arguments, random);
    for (size_t i = random() % 3; i > 0; --i) arguments[random() % arguments.size()] = arguments[0];

    const Locations locations(procedure);
    const std::vector<size_t> wanted = locations.OfArguments(arguments);
    for (const bool real : {false, true}) {
      std::map<size_t, Value> holds;
      for (const Value value : procedure.parameters) {
        if (procedure.values[value].IsReal() == real) holds[locations[value]] = value;
      }
      for (const auto& [to, from] : locations.Moves(arguments, real)) holds[to] = holds.at(from);
      for (size_t i = 0; i < arguments.size(); ++i) {
        if (procedure.values[arguments[i]].IsReal() != real) continue;
        ASSERT_EQ(holds.at(wanted[i]), arguments[i]) << "round " << round;
      }
    }
  }
}

}  // namespace
}  // namespace lnf::fuse
