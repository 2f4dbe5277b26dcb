// What Horn clauses and absolute sets compile to: data for the solver, made of skeletons.
//
//   n              logic variable number n
//   [e]            the value e, which holds no logic variable
//   [f,a1,...,an]  the skeleton f applied to the others
//   TUPLE t list   as a goal only: the generator `t ε list`
//
// The goal under a NOT or a HOLDS becomes `%SOME (TUPLE v...) goal` if it has wildcards v.
//
// A form that binds variables of its own, such as a λ or a nested set, becomes a function of the
// logic variables in it, applied to them.
#pragma once

#include <cstdint>
#include <memory>
#include <span>

#include "compiler/lowering/compile.h"
#include "compiler/lowering/lowering.h"

namespace lnf {

// `set` is a kAbsoluteList or a kAbsoluteSet. It becomes
//
//   LIST-OF (LO distinct n names [template • goals]) (TUPLE e1 ... en)
//
// Its own variables come first, and have the `names`. The next n stand for e1 ... en, which are all
// its values but atoms. So the call of LO is constant, and is reduced once.
Core LowerAbsolute(Desugarer& lowering, const Syntax& set);

// Which answers of a predicate's calls are kept: none, all, or for each value of the other
// arguments only that with the least or the greatest last one.
enum class Tabling : uint8_t { kNone, kAll, kMin, kMax };

// What the symbol of a predicate is linked to. There is at least one clause, and all have the same
// number of arguments. A fact without variables is its own head; any other clause is
// [arguments • goals].
//
// The body of the one equation is `TUPLE order (TUPLE clause...)`, where the order is -1 for kMin,
// 1 for kMax and else 0. `memo` says whether the predicate is tabled.
std::unique_ptr<Definition> DefinePredicate(Heap& heap, Terms clauses, Tabling tabling);

// The same from source.
std::unique_ptr<Definition> CompilePredicate(Heap& heap, Names& names,
                                             std::span<const Item> clauses, Tabling tabling);

}  // namespace lnf
