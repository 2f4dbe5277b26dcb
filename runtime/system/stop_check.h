#pragma once

#include <functional>

namespace lnf {

// Asked before each piece of work, and every kStopCheckMilliseconds of a wait. Once it says true,
// the work ends with kCancelled.
using StopCheck = std::function<bool()>;

inline constexpr int kStopCheckMilliseconds = 20;

inline bool NeverStop() { return false; }

}  // namespace lnf
