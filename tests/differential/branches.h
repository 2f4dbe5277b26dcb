// The unreduced branches of a held call, which the engines may show differently.
#pragma once

#include <string>
#include <string_view>

namespace lnf {

// A printed result with those branches left out. It is for comparing, not for reading.
std::string WithoutBranches(std::string_view result);

}  // namespace lnf
