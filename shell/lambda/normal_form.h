// β-normal forms, found by the machine: it reduces a term to a function or to a head with
// arguments, and a function is then applied to a fresh variable.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>

#include "compiler/lambda/lambda_term.h"
#include "compiler/lambda/notations/textbook_writer.h"
#include "shell/lambda/definitions.h"
#include "shell/reduction.h"

namespace lnf {

struct NormalFormOptions {
  TextbookStyle style{};
  bool eta = false;
  // Past this many λs and arguments the rest is `…`.
  size_t max_items = SIZE_MAX;
};

// Streams the text, without a line break. If the normal form is short, it is also returned. A stuck
// part is printed, and is then a failure.
absl::StatusOr<std::optional<LambdaTerm>> PrintNormalForm(Reduction& reduction, LambdaGraph term,
                                                          const NormalFormOptions& options,
                                                          Memory memory,
                                                          const Reduction::Sink& sink);

// Nothing if it has more nodes.
absl::StatusOr<std::optional<LambdaTerm>> FindNormalForm(Reduction& reduction, Term term,
                                                         size_t max_nodes, Memory memory);

// Whether the βη-normal forms are the same. It reduces nothing past the first difference.
absl::StatusOr<bool> AreConvertible(Reduction& reduction, Term a, Term b);

}  // namespace lnf
