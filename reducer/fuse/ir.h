// The form between a graph and machine code: a tree of blocks over values that are set once.
//
// Paths part at tests and never meet again, but for several tests that fail to one block. A loop or
// a join is a tail call.
#pragma once

#include <cstdint>
#include <deque>
#include <string>
#include <vector>

#include "reducer/fuse/unit.h"

namespace lnf::fuse {

using Value = uint32_t;
inline constexpr Value kNoValue = UINT32_MAX;

struct ValueInfo {
  enum class Form : uint8_t { kWord, kReal, kImmediate, kRealImmediate, kPooled };

  Form form;
  uint64_t bits = 0;  // the term, the double, or the address in the pool

  bool operator==(const ValueInfo&) const = default;
  bool IsVariable() const { return form <= Form::kReal; }
  bool IsReal() const { return form == Form::kReal || form == Form::kRealImmediate; }
};

enum class Test : uint8_t {
  kReduced,
  kDefinite,
  kAtomic,
  kSmall,
  kFloat,
  kString,
  kShape,       // a construction with the header `bits`
  kHasField,    // a construction with a field number `bits`
  kTupleField,  // the same, and a TUPLE
  kLiteral,     // equal to the string or float `bits`
  kSameString,  // of two strings
  kCompare,     // `operation` holds of two words, or of two reals
};

struct Object {
  Value value;
  uint64_t header;
  uint64_t tag;
  std::vector<Value> fields{};
};

struct Block;

struct Op {
  enum class Code : uint8_t {
    kTest,      // goes to `otherwise` unless `test` holds of the operands
    kField,     // number `bits` of a construction
    kPeek,      // looks through one indirection; with `bits`, now and then has the term settled
    kKey,       // of a reduced value; see KeyOf
    kUnbox,     // a float to a real
    kConvert,   // a small integer to a real
    kCompute,   // `operation` on two small integers or two reals
    kRoot,      // the square root of a real
    kRound,     // a real that is a whole number, to a small integer
    kAllocate,  // `objects`, which may refer to each other
    kCheck,     // spends fuel; with `bits`, checks the stack too
    // These keep no register. In tail position they have no result.
    kForce,     // reduces
    kCall,      // `callee`
    kApply,     // the last operand to the others
    kFire,      // the functor `bits`, by its own rule
    kFireReal,  // the functor `bits`, by its function of a real
    // These end a block.
    kReturn,
    kExit,
  };

  Code code;
  Value result = kNoValue;  // none for a force or a call in tail position
  std::vector<Value> operands{};
  uint64_t bits = 0;
  Test test = Test::kReduced;
  Operation operation = Operation::kAdd;
  // Where it goes if the test fails, or the result is not a small integer or not finite.
  Block* otherwise = nullptr;
  std::vector<Object> objects{};
  Function* callee = nullptr;
  bool needs_met = false;     // of a functor: what it needs reduced is so, and is not held
  Template* shape = nullptr;  // of an exit
  Exit::Cause cause = Exit::Cause::kNoRule;

  std::vector<Value> live{};  // the variables that are needed after it, sorted

  // It has no effect, and cannot fail.
  bool IsLoad() const {
    return code == Code::kField || code == Code::kPeek || code == Code::kKey ||
           code == Code::kUnbox || code == Code::kConvert;
  }
  bool PassesArguments() const {
    return code == Code::kCall || code == Code::kApply || code == Code::kFire;
  }
  bool Calls() const {
    return PassesArguments() || code == Code::kForce || code == Code::kFireReal;
  }
  bool EndsBlock() const {
    return code == Code::kReturn || code == Code::kExit || (Calls() && result == kNoValue);
  }
};

struct Block {
  size_t number = 0;
  std::vector<Op> ops{};
  std::vector<Value> live{};  // at its start
};

struct Procedure {
  std::vector<ValueInfo> values;
  std::vector<Value> parameters;
  std::vector<Value> captures;
  std::deque<Block> blocks;  // the entry first; a test leads only to a later one
};

// Checks a run of float operations for overflow once, where an infinity or a NaN would come out.
void MergeFloatChecks(Procedure& procedure);
// Drops the loads that nothing uses and the blocks that nothing reaches, and fills in what is live.
void FindLiveness(Procedure& procedure);

// The first invariant of this file that a procedure with its liveness breaks, or null.
const char* FindFault(const Procedure& procedure);

// A listing. `callees` gets the functions that it names by their index there.
std::string Describe(Unit& unit, const Procedure& procedure, std::vector<Function*>& callees);
std::string Describe(Unit& unit, const Function& function);
// The exits that have been taken from the function, with their counts and causes.
std::string DescribeExits(Unit& unit, const Function& function);

}  // namespace lnf::fuse
