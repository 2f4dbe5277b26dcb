// The invariants of ir.h.

#include <algorithm>
#include <optional>

#include "reducer/fuse/ir.h"

namespace lnf::fuse {
namespace {

// What an operation takes and gives: 'w' is a word, 'r' a real, and '=' like the first operand.
struct Signature {
  std::optional<std::string_view> operands;  // nothing where they vary
  char result;                               // 0 for none
  bool branches = false;
};

Signature SignatureOf(const Op& op) {
  switch (op.code) {
    case Op::Code::kTest:
      return {op.test == Test::kCompare      ? "=="
              : op.test == Test::kSameString ? "ww"
                                             : "w",
              0, true};
    case Op::Code::kField:
    case Op::Code::kPeek:
    case Op::Code::kKey:
    case Op::Code::kForce:
      return {"w", 'w'};
    case Op::Code::kUnbox:
    case Op::Code::kConvert:
      return {"w", 'r'};
    case Op::Code::kCompute:
      return {"==", '=', true};
    case Op::Code::kRoot:
    case Op::Code::kFireReal:
      return {"r", 'r', true};
    case Op::Code::kRound:
      return {"r", 'w', true};
    case Op::Code::kAllocate:
    case Op::Code::kCheck:
      return {"", 0};
    case Op::Code::kCall:
    case Op::Code::kApply:
    case Op::Code::kFire:
      return {std::nullopt, 'w'};
    case Op::Code::kReturn:
      return {"w", 0};
    case Op::Code::kExit:
      return {std::nullopt, 0};
  }
}

const char* FindFaultOfForm(const Procedure& procedure, const Op& op) {
  const Signature signature = SignatureOf(op);
  const auto fits = [&](char letter, Value value) {
    const bool real = letter == '=' ? procedure.values[op.operands[0]].IsReal() : letter == 'r';
    return procedure.values[value].IsReal() == real;
  };
  if (signature.operands && !std::ranges::equal(*signature.operands, op.operands, fits)) {
    return "an operation has the operands that it takes";
  }
  if (op.result != kNoValue ? signature.result == 0 || !fits(signature.result, op.result)
                            : signature.result != 0 && !op.Calls()) {
    return "an operation has the result that it gives";
  }
  // Only the check of a real can be left to a later operation.
  const bool deferred = op.result != kNoValue && procedure.values[op.result].IsReal();
  if (op.otherwise != nullptr ? !signature.branches : signature.branches && !deferred) {
    return "an operation that can fail has somewhere to go";
  }
  if (op.code == Op::Code::kCall && op.operands.size() != op.callee->types.size()) {
    return "a call has as many arguments as its callee";
  }
  if (op.code == Op::Code::kExit && op.operands.size() != op.shape->inputs) {
    return "an exit fills every hole of its template";
  }
  for (const Object& object : op.objects) {
    if (Node{object.header}.size() != object.fields.size()) return "an object has all its fields";
  }
  return nullptr;
}

}  // namespace

const char* FindFault(const Procedure& procedure) {
  std::vector<bool> defined(procedure.values.size());
  const auto define = [&](Value value) {
    const bool fresh = procedure.values[value].IsVariable() && !defined[value];
    defined[value] = true;
    return fresh;
  };
  if (!std::ranges::all_of(procedure.parameters, define) ||
      !std::ranges::all_of(procedure.captures, define)) {
    return "a value is set once";
  }
  // Liveness runs backward from every use, so a use without a definition shows here.
  for (const Value value : procedure.blocks.front().live) {
    if (!defined[value]) return "a value is set on every path to its use";
  }
  for (const Block& block : procedure.blocks) {
    for (const Op& op : block.ops) {
      if (const char* fault = FindFaultOfForm(procedure, op)) return fault;
      if (op.EndsBlock() != (&op == &block.ops.back())) return "a block ends at its last operation";
      if (op.otherwise != nullptr &&
          (op.otherwise->number <= block.number || op.otherwise->ops.empty())) {
        return "a test leads to a later block, which has code";
      }
      if ((op.result != kNoValue && !define(op.result)) ||
          !std::ranges::all_of(op.objects, define, &Object::value)) {
        return "a value is set once";
      }
    }
  }
  return nullptr;
}

}  // namespace lnf::fuse
