// What the words in a Brand X world mean to the program that reads them.
#pragma once

#include <functional>
#include <string_view>

#include "runtime/term.h"

namespace lnf {

// A Machine::State, which the shell fills in.
struct Vocabulary {
  // The function or predicate that the name stands for in the user's code, linked; else null.
  std::function<Term(std::string_view)> function_named = [](std::string_view) { return Term(); };
};

}  // namespace lnf
