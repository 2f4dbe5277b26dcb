// Strongly connected components, for ordering local definitions.
#pragma once

#include <cstdint>
#include <vector>

namespace lnf {

// `needs[i]` lists the vertices that vertex i needs. Each component comes after all that it needs.
std::vector<std::vector<uint32_t>> StrongComponents(
    const std::vector<std::vector<uint32_t>>& needs);

}  // namespace lnf
