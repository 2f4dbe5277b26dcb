// What Tab offers.
#pragma once

#include <string_view>

#include "shell/session.h"
#include "shell/top_level.h"

namespace lnf {

// See Session::Complete. A folder's path ends in a slash.
Session::Completions Complete(TopLevel& top, std::string_view line);

}  // namespace lnf
