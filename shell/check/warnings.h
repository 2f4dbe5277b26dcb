// When the checker runs, and which of its findings are told. Each is told once in a session.
#pragma once

#include <span>

#include "shell/check/checker.h"
#include "shell/top_level.h"

namespace lnf {

// Before an expression or an assignment is reduced: checks it, and the definitions that it reaches.
// Those may name what is defined later, and so are not checked when they are read.
void WarnBefore(TopLevel& top, const Statement& statement);
// At the end of a file: checks the definitions that no statement has reached.
void WarnOfTheRest(TopLevel& top, const Script& script);

void Tell(TopLevel& top, std::span<const Finding> findings);

}  // namespace lnf
