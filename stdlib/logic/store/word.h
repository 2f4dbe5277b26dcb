// The solver's terms: one tagged word each.
//
//   ...xxx1  a small integer, and
//   ...x110  a symbol, both with the bits of the machine's Term
//   ...x000  a reference to a cell; a cell that refers to itself is an unbound variable
//   ...x010  a structure: a header cell, then its fields
//   ...0100  a node, whose first field is its value once it has one: a call, or a watched variable
//   ...1100  a leaf: a Term of the machine, lazy or not, that holds none of this search's variables
//
// Words hold offsets, so a store can grow and be copied. Every cell is a word, headers included.
#pragma once

#include <cstdint>

#include "runtime/known.h"
#include "runtime/term.h"

namespace lnf::logic {

using Word = uint64_t;
using Cell = uint32_t;

constexpr bool IsSmall(Word word) { return (word & 1) != 0; }
constexpr bool IsImmediate(Word word) { return (0b11101010 >> (word & 7) & 1) != 0; }
constexpr bool IsReference(Word word) { return (word & 7) == 0; }
constexpr bool IsStructure(Word word) { return (word & 7) == 2; }
constexpr bool IsNodeOrLeaf(Word word) { return (word & 7) == 4; }
constexpr bool IsNode(Word word) { return (word & 15) == 4; }
constexpr bool IsLeaf(Word word) { return (word & 15) == 12; }

constexpr Word ReferenceTo(Cell cell) { return Word{cell} << 3; }
constexpr Word StructureAt(Cell cell) { return Word{cell} << 3 | 2; }
constexpr Word NodeAt(Cell cell) { return Word{cell} << 4 | 4; }
constexpr Word LeafNumber(uint32_t number) { return Word{number} << 4 | 12; }

// Of a reference or a structure.
constexpr Cell CellOf(Word word) { return static_cast<Cell>(word >> 3); }
// A node's cell, or a leaf's number.
constexpr Cell PlaceOf(Word word) { return static_cast<Cell>(word >> 4); }

constexpr Word WordOf(Term immediate) { return immediate.bits(); }
constexpr Word WordOf(known::Id id) { return Atom(id).bits(); }
constexpr Term TermOf(Word immediate) { return Term::FromBits(immediate); }
// Whether a reduced term is its own word.
constexpr bool IsWord(Term term) { return term.IsSmall() || term.IsSymbol(); }

// A C++ object in a cell, disguised as a small integer.
inline Word Disguise(const void* pointer) { return std::bit_cast<Word>(pointer) | 1; }
template <typename T>
T* Reveal(Word word) {
  return std::bit_cast<T*>(word - 1);
}

// The id in a header is a symbol's, or one of these. Beside each: its fields.
enum Shape : uint32_t {
  kCall = Node::kMaxId + 1,  // value, attempt, function, argument...
  kWatched,                  // value, the newest kWait on it
  kAttempt,                  // the leaf that a call was rebuilt as, kNumbering
  kNumbering,                // the number of the first, variable...
  kWait,                     // goal until it wakes, variable, next on it, next of all, countdown
  kDelay,                    // a Table's leaf, row: the goal of a kWait that is a delayed Literal

  // Frames, which are what is left to prove. The first field of each is the next frame.
  kReturn,     // the instruction that made a call, live register...
  kEnter,      // Predicate, argument...
  kResolve,    // the same, but by its clauses even if it is tabled
  kSolve,      // goal
  kSettle,     // term to normalise
  kCanonical,  // leaf, its canonical copy under way
  kGenerate,   // no more fields: proves the call of the branch's table
  kLookUp,     // whether settled, a tabled call, Predicate, whether it is negated
  kConsume,    // Table, consumer, its leaf, AnswerIndex, key, the variable of each column...
  kRefute,     // Table, consumer, its leaf: goes on if the table has no answer
  kAwait,      // Table, consumer, its leaf: goes on once it is complete, or in a cycle
  kRecord,     // whether settled, TUPLE of the variables of the table's call
  kAnswer,     // whether settled, the set's template
  kVerdict,    // TRUE or FALSE: ends a Prover::Trial
  // Only a choice point leads to one of these, so it is changed in place.
  kItems,  // term, a leaf of its own with the rest of a generator's list
  kRange,  // term, the next integer, step, limit
};

// The fields of a call and of a watched variable, counted from the header.
inline constexpr Cell kValueField = 1, kAttemptField = 2, kFunctionField = 3, kWaitsField = 2;
// Those of a kWait.
inline constexpr Cell kGoalField = 1, kVariableField = 2, kEarlierOnItField = 3, kEarlierField = 4,
                      kCountdownField = 5;

// Those of kConsume, kRefute and kAwait. All but the first may be kNone. The consumer is the number
// that the frame got when it first slept; the leaf keeps the table alive where no pool does.
inline constexpr Cell kTableField = 2, kConsumerField = 3, kIndexField = 5, kKeyField = 6,
                      kFirstColumnField = 7;

constexpr Word Header(uint32_t id, uint64_t size) {
  return Word{id} << 40 | size << 10 | Term::kMarkerTag;
}
constexpr uint32_t IdOf(Word header) { return static_cast<uint32_t>(header >> 40); }
constexpr uint32_t SizeOf(Word header) { return header >> 10 & ((1U << 30) - 1); }
// In a header: no unbound variable is within.
inline constexpr Word kGround = 1 << 8;
// In a header: the store may have the structure's term. See Store::TwinOf.
inline constexpr Word kTwinned = 1 << 9;
inline constexpr Word kHeaderFlags = kGround | kTwinned;

inline constexpr Word kNone = Header(0, 0);
// In the cell before a variable: no structure or call leads to it, so it occurs in none.
inline constexpr Word kLoose = Header(0, 1);
inline constexpr Word kPairHeader = Header(known::kPair, 2);

// What a walk leaves for a while in a header or a variable that it has seen.
constexpr Word Seen(uint64_t number) { return number << 8 | 0x2e; }
constexpr bool IsSeen(Word word) { return (word & 0xff) == 0x2e; }

}  // namespace lnf::logic
