// The attributes that NetworkX writes after an edge, such as {'weight': 2, 'via': 'Bonn'}.
#pragma once

#include <string_view>

#include "absl/functional/function_ref.h"

namespace lnf::graph {

// Visits each key and the text of its value: a string without its quotes, and anything else as it
// is written. False if the text is not a dictionary with strings as keys.
bool ReadPythonDictionary(std::string_view text,
                          absl::FunctionRef<void(std::string_view, std::string_view)> visit);

}  // namespace lnf::graph
