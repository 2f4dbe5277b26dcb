// What the checker knows of the built-in names. The language has no types that could tell it.
#pragma once

#include <string_view>

#include "shell/environment/scopes.h"

namespace lnf {

// The name, if the meaning is a built-in functor or of the prelude; else empty.
std::string_view BuiltinName(const Symbols& symbols, const Meaning& meaning);
// Of a functor, function or predicate.
// Empty for what is built in or the program's.
std::string_view LibraryOf(const Symbols& symbols, const Meaning& meaning);
uint32_t ArityOf(const Symbols& symbols, const Meaning& meaning);

// These take a built-in name.
bool NeedsNumbers(std::string_view name);
// Other languages write it between its operands.
bool IsInfixElsewhere(std::string_view name);
bool TakesFunctionFirst(std::string_view name);
// A functor whose result is never a function.
bool GivesData(std::string_view name);

}  // namespace lnf
