// What the free names of λ-terms mean.
//
// The environment has one entry for all names that differ only in letter case. A λ-term finds its
// own spelling among that entry's statements, and lnf code gets the latest. A λ-term also sees the
// user's lnf definitions, in any letter case, but not those of the prelude or of a library.
#pragma once

#include <set>
#include <string>
#include <string_view>

#include "compiler/lambda/lambda_term.h"
#include "shell/top_level.h"

namespace lnf {

void DefineLambda(TopLevel& top, const Statement& statement);

// The term that was defined under exactly this name, among the statements of one entry, or null.
const LambdaTerm* FindSpelling(const Statements& statements, std::string_view name);

// Whether the name is more than a free variable.
bool HasMeaning(TopLevel& top, std::string_view name);

// Whether the name, in any letter case, was last defined by a λ-term.
bool IsLambdaDefinition(TopLevel& top, std::string_view name);

struct LambdaGraph {
  Term graph;
  // Those of the term and of the definitions that it reaches.
  std::set<std::string, std::less<>> free_names;
};
// The graph by which the machine runs the term.
LambdaGraph CompileLambda(TopLevel& top, const LambdaTerm& term);

// A free variable with the name's own letter case.
Term FreeVariable(Heap& heap, std::string_view name);

}  // namespace lnf
