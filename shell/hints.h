// Any undefined name is a constructor, so a slip of the fingers is no error. Hints point it out.
#pragma once

#include <string>
#include <string_view>

#include "shell/top_level.h"

namespace lnf {

// Whether one character added, dropped, changed or swapped with the next turns `a` into `b`.
bool IsOneSlip(std::string_view a, std::string_view b);

// What to write for a function of another language; empty for any other name.
std::string_view AdviceOnHabit(std::string_view name);

// What may have been meant by a name that has no definition; empty if nothing comes to mind. One
// that is used as a function is looked for in the unopened libraries too.
std::string HintFor(TopLevel& top, std::string_view name, bool as_function);

// Why a module or a library has no such name for its importers.
std::string WhyNotOffered(Scopes& scopes, const Scope& scope, std::string_view name);

// Reports the hints for the constructors of a result, each name once in a session.
void GiveHints(TopLevel& top, const Printer::Notes& notes);
// The same for what was typed at the prompt.
void GiveHints(TopLevel& top, const Statement& statement);

}  // namespace lnf
