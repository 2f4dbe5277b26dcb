// The symbols that C++ code names, with the same ids in every session.
#pragma once

#include "runtime/term.h"

// clang-format off
// PAIR comes first: Term::IsPair relies on it. APPLIED heads a construction whose real head, a
// number or a string, is its first field; Head() and Arguments() hide that.
#define LNF_KNOWN_CONSTRUCTORS(X) \
  X(kPair, "PAIR") X(kNil, "[]") X(kFalse, "FALSE") X(kTrue, "TRUE") X(kApplied, "APPLIED") \
  X(kTuple, "TUPLE")

// The order matters: ranges of ids tell the combinators, which come first, and kinds of arithmetic.
// A name that starts with % is internal.
#define LNF_KNOWN_FUNCTORS(X) \
  X(kS, "S") X(kK, "K") X(kI, "I") X(kB, "B") X(kC, "C") X(kW, "W") X(kY, "Y") X(kR, "R") \
  X(kSPrime, "S^") X(kBPrime, "B^") X(kNbPrime, "NB^") X(kCPrime, "C^") \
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
  X(kEquations, "%EQUATIONS")
// clang-format on

namespace lnf {
namespace known {

#define LNF_ENUMERATOR(id, name) id,
enum Id : SymbolId {
  LNF_KNOWN_CONSTRUCTORS(LNF_ENUMERATOR) LNF_KNOWN_FUNCTORS(LNF_ENUMERATOR) kCount
};
#undef LNF_ENUMERATOR

constexpr bool IsCombinator(SymbolId id) { return id >= kS && id <= kCPrime; }

}  // namespace known

constexpr Term Atom(known::Id id) { return Term::Symbol(id); }

inline constexpr Term kNil = Atom(known::kNil);
inline constexpr Term kTrue = Atom(known::kTrue);
inline constexpr Term kFalse = Atom(known::kFalse);

constexpr Term Boolean(bool truth) { return truth ? kTrue : kFalse; }

}  // namespace lnf
