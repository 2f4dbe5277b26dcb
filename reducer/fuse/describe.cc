// Procedures as text, for :fused.

#include <algorithm>
#include <sstream>

#include "reducer/fuse/ir.h"
#include "runtime/memory/build.h"
#include "runtime/numbers/number.h"

namespace lnf::fuse {
namespace {

using Form = ValueInfo::Form;

constexpr int kMaxShownDepth = 4;

std::string Show(Heap& heap, Term term) {
  term = Follow(term);
  if (term.IsNumber()) return FormatNumber(heap, term);
  if (term.IsString()) return '"' + std::string(term.string()) + '"';
  if (term.IsSymbol()) return std::string(heap.symbols()[term.symbol()].name);
  if (term.Is(Kind::kConstant)) return std::string(heap.symbols()[term.node()->id()].name);
  return IsFunctionNode(term) ? "λ" : "<constant>";
}

std::string Show(Heap& heap, const Expr* expr, Exprs inputs, const std::vector<std::string>& names,
                 int depth) {
  if (expr->Is(Expr::Tag::kInput)) return names[std::ranges::find(inputs, expr) - inputs.begin()];
  if (expr->Is(Expr::Tag::kConstant)) return Show(heap, expr->term);
  if (expr->Is(Expr::Tag::kKnot)) return expr->IsLambda() ? "λ" : "<cycle>";
  if (depth > 0 && expr->IsLambda() && known::IsStructural(expr->head->term.symbol())) return "λ";
  if (depth == kMaxShownDepth) return "…";
  std::string text = Show(heap, expr->head, inputs, names, depth + 1);
  for (const Expr* argument : expr->arguments)
    text += " " + Show(heap, argument, inputs, names, depth + 1);
  return depth == 0 ? text : "(" + text + ")";
}

std::string Show(Unit& unit, const Template& shape, const std::vector<std::string>& names) {
  ExprGraph graph(unit.heap());
  std::vector<Expr*> inputs(shape.inputs);
  for (Expr*& input : inputs) input = graph.Input();
  return Show(unit.heap(), Paste(graph, unit.pool(), *shape.spelling, inputs), inputs, names, 0);
}

class Lister {
 public:
  Lister(Unit& unit, const Procedure& procedure, std::vector<Function*>& callees)
      : unit_(unit), heap_(unit.heap()), procedure_(procedure), callees_(callees) {}

  std::string List() {
    for (const Block& block : procedure_.blocks) {
      if (block.ops.empty() || (IsExit(block) && block.number != 0)) continue;
      if (block.number != 0) out_ << " L" << block.number << ":\n";
      for (const Op& op : block.ops) Line(op);
    }
    return out_.str();
  }

 private:
  static bool IsExit(const Block& block) { return block.ops.front().code == Op::Code::kExit; }

  std::string Name(Value value) const {
    const ValueInfo& info = procedure_.values[value];
    switch (info.form) {
      case Form::kWord:
        return "v" + std::to_string(value);
      case Form::kReal:
        return "f" + std::to_string(value);
      case Form::kImmediate:
        return Show(heap_, Term::FromBits(info.bits));
      case Form::kRealImmediate:
        return Show(heap_, Float(heap_, std::bit_cast<double>(info.bits)));
      default:
        return Show(heap_, *std::bit_cast<const Term*>(info.bits));
    }
  }
  std::vector<std::string> Names(std::span<const Value> values) const {
    std::vector<std::string> names;
    for (const Value value : values) names.push_back(Name(value));
    return names;
  }
  std::string Spaced(std::span<const Value> values) const {
    std::string text;
    for (const std::string& name : Names(values)) text += " " + name;
    return text;
  }
  std::string_view SymbolName(uint64_t id) const {
    return heap_.symbols()[static_cast<SymbolId>(id)].name;
  }

  static std::string_view Sign(Operation operation) {
    switch (operation) {
      case Operation::kAdd:
        return "+";
      case Operation::kSubtract:
        return "-";
      case Operation::kMultiply:
        return "*";
      case Operation::kQuotient:
        return "IDIV";
      case Operation::kRemainder:
        return "REM";
      case Operation::kModulus:
        return "MOD";
      case Operation::kDivide:
        return "DIV";
      case Operation::kLess:
        return "<";
      case Operation::kLessOrEqual:
        return "<=";
      case Operation::kEqual:
        return "=";
    }
  }

  std::string Condition(const Op& op) const {
    switch (op.test) {
      case Test::kReduced:
        return "is reduced";
      case Test::kDefinite:
        return "is not held";
      case Test::kAtomic:
        return "is an atom";
      case Test::kSmall:
        return "is a small integer";
      case Test::kFloat:
        return "is a float";
      case Test::kString:
        return "is a string";
      case Test::kShape: {
        const Node header{op.bits};
        return "is " + std::string(SymbolName(header.id())) + '/' + std::to_string(header.size());
      }
      case Test::kHasField:
        return "has a field " + std::to_string(op.bits + 1);
      case Test::kTupleField:
        return "is a TUPLE with a field " + std::to_string(op.bits + 1);
      case Test::kLiteral:
        return "= " + Show(heap_, Term::FromBits(op.bits));
      case Test::kSameString:
        return "is the string " + Name(op.operands[1]);
      case Test::kCompare:
        return std::string(Sign(op.operation)) + ' ' + Name(op.operands[1]);
    }
  }

  void Allocation(const Object& object) {
    const Node header{object.header};
    out_ << "  " << Name(object.value) << " = new ";
    if (header.kind() == Kind::kThunk || header.kind() == Kind::kClosure) {
      out_ << (header.kind() == Kind::kThunk ? "thunk " : "closure ")
           << Show(unit_, *unit_.space().owner(header.id()).shape, Names(object.fields));
    } else {
      out_ << (header.kind() == Kind::kFloat ? "float" : SymbolName(header.id()))
           << Spaced(object.fields);
    }
    out_ << '\n';
  }

  void Line(const Op& op) {
    for (const Object& object : op.objects) Allocation(object);
    if (op.code == Op::Code::kAllocate || op.code == Op::Code::kCheck) return;
    out_ << "  " << (op.result == kNoValue ? "" : Name(op.result) + " = ");
    const std::string_view verb = op.result == kNoValue ? "jump " : "call ";
    const std::span<const Value> x = op.operands;
    switch (op.code) {
      case Op::Code::kTest:
        out_ << "unless " << Name(x[0]) << ' ' << Condition(op);
        break;
      case Op::Code::kField:
        out_ << "field " << op.bits + 1 << " of" << Spaced(x);
        break;
      case Op::Code::kKey:
        out_ << "key of" << Spaced(x);
        break;
      case Op::Code::kPeek:
        out_ << "peek" << Spaced(x);
        break;
      case Op::Code::kForce:
        out_ << (op.result == kNoValue ? "jump to reduce" : "reduce") << Spaced(x);
        break;
      case Op::Code::kUnbox:
        out_ << "unbox" << Spaced(x);
        break;
      case Op::Code::kConvert:
        out_ << "FLOAT" << Spaced(x);
        break;
      case Op::Code::kCompute:
        out_ << Sign(op.operation) << Spaced(x);
        break;
      case Op::Code::kRoot:
        out_ << "SQRT" << Spaced(x);
        break;
      case Op::Code::kRound:
        out_ << "integer" << Spaced(x);
        break;
      case Op::Code::kFireReal:
        out_ << SymbolName(op.bits) << Spaced(x);
        break;
      case Op::Code::kApply:
        out_ << verb << "unknown " << Name(x.back()) << Spaced(x.first(x.size() - 1));
        break;
      case Op::Code::kFire:
        out_ << verb << "functor " << SymbolName(op.bits) << Spaced(x);
        break;
      case Op::Code::kReturn:
        out_ << "return" << Spaced(x);
        break;
      case Op::Code::kCall: {
        const auto number =
            static_cast<size_t>(std::ranges::find(callees_, op.callee) - callees_.begin());
        if (number == callees_.size()) callees_.push_back(op.callee);
        out_ << verb << '#' << number << ' ' << Show(unit_, *op.callee->shape, Names(x));
        break;
      }
      case Op::Code::kExit:
        out_ << "exit";
        break;
      case Op::Code::kAllocate:
      case Op::Code::kCheck:
        break;
    }
    if (op.otherwise != nullptr) {
      out_ << (op.code == Op::Code::kTest ? ": " : ", else ");
      IsExit(*op.otherwise) ? out_ << "exit" : out_ << 'L' << op.otherwise->number;
    }
    out_ << '\n';
  }

  Unit& unit_;
  Heap& heap_;
  const Procedure& procedure_;
  std::vector<Function*>& callees_;
  std::ostringstream out_;
};

}  // namespace

std::string Describe(Unit& unit, const Procedure& procedure, std::vector<Function*>& callees) {
  return Lister(unit, procedure, callees).List();
}

std::string Describe(Unit& unit, const Function& function) {
  std::vector<std::string> names;
  for (size_t i = 0; i < function.shape->inputs; ++i) {
    const Type type = i < function.types.size() ? function.types[i] : Type::kUnknown;
    const char* suffix = type == Type::kSmall ? ":int" : type == Type::kValue ? ":value" : "";
    names.push_back((type == Type::kFloat ? "f" : "v") + std::to_string(i) + suffix);
  }
  return Show(unit, *function.shape, names);
}

std::string DescribeExits(Unit& unit, const Function& function) {
  const auto because = [](Exit::Cause cause) {
    switch (cause) {
      case Exit::Cause::kNoRule:
        return "a value was stuck or symbolic, or no rule fitted";
      case Exit::Cause::kNotCompiled:
        return "it was called before it was hot, or is too large";
      case Exit::Cause::kType:
        return "a value was not of the type that was guessed";
      case Exit::Cause::kOverflow:
        return "a number left the processor's range";
    }
  };
  std::string text;
  for (const Exit& exit : unit.exits()) {
    if (exit.function != &function || exit.taken == 0) continue;
    std::vector<std::string> names(exit.shape->inputs, "_");
    text += "  left " + std::to_string(exit.taken) + (exit.taken == 1 ? " time" : " times") +
            " with " + Show(unit, *exit.shape, names) + ": " + because(exit.cause) + "\n";
  }
  return text;
}

}  // namespace lnf::fuse
