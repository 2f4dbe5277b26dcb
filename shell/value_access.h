// Between Value and Term.
#pragma once

#include "runtime/term.h"
#include "shell/top_level.h"
#include "shell/value.h"

namespace lnf {

struct ValueAccess {
  // `term` is reduced.
  static Value Wrap(TopLevel& top, Term term);
  // Fails if the value is another session's, or may rest on a definition that has changed.
  static absl::StatusOr<Term> Unwrap(TopLevel& top, const Value& value);
};

}  // namespace lnf
