// What a graph value holds besides its content.
#pragma once

#include <array>
#include <cstdint>
#include <string_view>

namespace lnf::graph {

// A set of switches has bit 1 << s for switch s. Files hold such a set, so the order is fixed.
enum Switch : uint8_t { kS, kSV, kN, kNS, kNV, kOP, kOPS, kOPV, kIP, kIPS, kIPV };
inline constexpr std::array<std::string_view, 11> kSwitchNames = {
    "SWITCH-S",   "SWITCH-SV",  "SWITCH-N",  "SWITCH-NS",  "SWITCH-NV", "SWITCH-OP",
    "SWITCH-OPS", "SWITCH-OPV", "SWITCH-IP", "SWITCH-IPS", "SWITCH-IPV"};

struct Switches {
  // The switch `below` steps under `top`: under a node or a pair are its spaces, then its values.
  bool On(Switch top, int below = 0) const { return (off >> (top + below) & 1) == 0; }
  bool operator==(const Switches&) const = default;

  uint16_t off = 0;
};

enum Size : uint8_t { kNumber, kMemory, kPage };
inline constexpr std::array<std::string_view, 3> kSizeNames = {"NUMBER", "MEMORY", "PAGE"};

struct Settings {
  bool operator==(const Settings&) const = default;

  std::array<int64_t, kSizeNames.size()> sizes{};  // 0 is unlimited
  Switches switches;
  bool virtual_universe = false;
};

}  // namespace lnf::graph
