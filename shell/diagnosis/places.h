// How an explanation names code. What was typed at the prompt has no place worth naming.
#pragma once

#include <string>

#include "shell/environment/scopes.h"
#include "shell/origin.h"
#include "shell/strings.h"

namespace lnf {

// " at file:line"
inline std::string At(const Statement& statement, const Syntax& part) {
  return statement.program->name() == kPromptName ? "" : " at " + statement.place(part);
}

inline std::string NameOf(const Symbols& symbols, const Entry& entry) {
  return entry.scope->PrintedName(symbols[entry.name].name);
}

// "NAME at file:line"
inline std::string NameAndPlace(const Symbols& symbols, const Entry& entry) {
  if (entry.items.empty()) return NameOf(symbols, entry);
  return NameOf(symbols, entry) + At(*entry.items[0].statement, *entry.items[0].syntax);
}

}  // namespace lnf
