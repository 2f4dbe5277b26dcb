// The reserved words, for `:doc` and completion.
#pragma once

#include <algorithm>
#include <string_view>

namespace lnf {

struct Keyword {
  std::string_view name, use;
};

inline constexpr Keyword kKeywords[] = {
    {"CASE", "case e p1 -> e1 | p2 -> e2 endcase is the first branch that matches e"},
    {"DEFINE", "(define (f p...) e ...) gives all the equations or clauses of a name"},
    {"ENDCASE", "It ends the branches of a CASE."},
    {"EXISTS", "{t | exists (?x ...) goal & ...} has each t for which the goals hold"},
    {"FOR-EACH", "(for-each p in list and ... instantiate t) is [t | p <- list; ...]"},
    {"INSTANTIATE", "It comes before the template of a FOR-EACH."},
    {"LAMBDA", "(lambda ?x e) and (lambda (p1 p2 ...) e) are functions; so is (\\ ?x e)"},
    {"QPROG",
     "(qprog s1; p <- s2; ...) runs steps in sequence, and gives the last value.\n"
     "p <- matches a step's value. See :use steps."},
    {"WHERE", "e where d1 & d2 has local definitions, none of which sees another"},
    {"WHERE*", "e where* d1; d2 has local definitions, each of which sees those before it"},
    {"WHEREREC", "e whererec d1 & d2 has local definitions, each of which sees all"},
};

inline const Keyword* FindKeyword(std::string_view name) {
  const Keyword* found = std::ranges::find(kKeywords, name, &Keyword::name);
  return found == std::end(kKeywords) ? nullptr : found;
}

}  // namespace lnf
