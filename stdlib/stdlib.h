// Everything that a program can name: the families of functors, the prelude and the libraries.
//
// The build finds a family by its definition, which starts a line of any .cc file under stdlib/:
//
//   Family ListFunctors() { return kFunctors; }
//
// It embeds every NAME.lnf under stdlib/ as the source of the library NAME.
#pragma once

#include <span>
#include <string_view>
#include <vector>

#include "reducer/functor.h"

namespace lnf {

// The records live as long as the program.
using Family = std::span<const Functor>;

struct NamedFamily {
  std::string_view name;  // "List" for ListFunctors
  Family (*functors)();
};
std::span<const NamedFamily> Families();

// Gives every functor its symbol, those of the libraries too.
void InstallFunctors(Heap& heap);

}  // namespace lnf
