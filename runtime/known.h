// The symbols that C++ code names, with the same ids in every session.
#pragma once

#include "runtime/term.h"

// clang-format off
// PAIR comes first: Term::IsPair relies on it. APPLIED heads a construction whose real head, a
// number or a string, is its first field; Head() and Arguments() hide that.
#define LNF_KNOWN_CONSTRUCTORS(X) \
  X(kPair, "PAIR") X(kNil, "[]") X(kFalse, "FALSE") X(kTrue, "TRUE") X(kApplied, "APPLIED") \
  X(kTuple, "TUPLE")

#define LNF_COMBINATORS(X) \
  X(kS, "S") X(kK, "K") X(kI, "I") X(kB, "B") X(kC, "C") X(kW, "W") X(kY, "Y") X(kR, "R") \
  X(kSPrime, "S^") X(kBPrime, "B^") X(kNbPrime, "NB^") X(kCPrime, "C^")

// A name that starts with % is internal.
#define LNF_KNOWN_FUNCTORS(X) LNF_COMBINATORS(X) \
  X(kIf, "IF") X(kAnd, "AND") X(kOr, "OR") X(kNot, "NOT") \
  X(kAdd, "+") X(kSubtract, "-") X(kMultiply, "*") X(kAdd1, "ADD1") X(kSub1, "SUB1") \
  X(kMinus, "MINUS") \
  X(kLess, "<") X(kGreater, ">") X(kLessOrEqual, "<=") X(kGreaterOrEqual, ">=") \
  X(kSameNumber, "==") X(kZerop, "ZEROP") X(kEqual, "=") \
  X(kIdiv, "IDIV") X(kRem, "REM") X(kMod, "MOD") \
  X(kHd, "HD") X(kTl, "TL") X(kNullp, "NULLP") X(kPairp, "PAIRP") X(kSeq, "SEQ") \
  X(kApplyFields, "A-S") X(kTestFields, "A-S-E") \
  X(kDiv, "DIV") X(kExp, "EXP") X(kSqrt, "SQRT") X(kFloat, "FLOAT") \
  X(kBefore, "E<") X(kArg, "ARG") \
  X(kAppend, "APPEND") X(kNth, "NTH") X(kMap, "MAP") X(kFilter, "FILTER") X(kMember, "MEMBER") \
  X(kRreduce, "RREDUCE") X(kLreduce, "LREDUCE") \
  X(kStrictLreduce, "LREDUCE!") X(kAccumulate, "ACCUMULATE") X(kIterate, "ITERATE") \
  X(kMkset, "MKSET") X(kInterleave, "INTERLEAVE") X(kFlatmap, "FLATMAP") X(kZipWith, "ZIP-WITH") \
  X(kDrop, "DROP") X(kDropWhile, "DROP-WHILE") \
  X(kDifference, "DIFFERENCE") \
  X(kFb, "FB") X(kFbPrime, "FB^") X(kFbt, "FBT") X(kFbtPrime, "FBT^") \
  X(kPar, "PAR") X(kUnion, "UNION") X(kUnsafeMerge, "UNSAFE-MERGE") X(kError, "ERROR") \
  X(kLo, "LO") X(kListOf, "LIST-OF") X(kCListOf, "C-LIST-OF") \
  X(kCanonical, "%CANONICAL") X(kNormalise, "%NORMALISE") X(kMemo, "%MEMO") \
  X(kEquations, "%EQUATIONS") X(kNamed, "%NAMED")
// clang-format on

namespace lnf {
namespace known {

inline constexpr size_t kMaxWaited = 48;

#define LNF_ENUMERATOR(id, name) id,
enum Id : SymbolId {
  LNF_KNOWN_CONSTRUCTORS(LNF_ENUMERATOR) LNF_KNOWN_FUNCTORS(LNF_ENUMERATOR) kWait1,
  kCount = kWait1 + kMaxWaited
};
#undef LNF_ENUMERATOR

constexpr bool IsCombinator(SymbolId id) {
#define LNF_IS(known_id, name) || id == known_id
  return false LNF_COMBINATORS(LNF_IS);  // NOLINT(readability-simplify-boolean-expr)
#undef LNF_IS
}

// The bulk combinators of λ-lifting, for n from 1 to kMaxWaited: %WAITn f x1 … xn → f x1 … xn.
// Until all its arguments are there, f is not applied, and so a λ does no work before it is called.
constexpr Id Wait(size_t n) { return static_cast<Id>(kWait1 + n - 1); }
constexpr bool IsWait(SymbolId id) { return id - kWait1 < kMaxWaited; }

// Whether a partial application of it is an anonymous function.
constexpr bool IsStructural(SymbolId id) { return IsCombinator(id) || IsWait(id); }

}  // namespace known

constexpr Term Atom(known::Id id) { return Term::Symbol(id); }

inline constexpr Term kNil = Atom(known::kNil);
inline constexpr Term kTrue = Atom(known::kTrue);
inline constexpr Term kFalse = Atom(known::kFalse);

constexpr Term Boolean(bool truth) { return truth ? kTrue : kFalse; }

}  // namespace lnf
