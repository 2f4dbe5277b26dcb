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
  if (depth > 0 && expr->IsLambda() && known::IsCombinator(expr->head->term.symbol())) return "λ";
  if (depth == kMaxShownDepth) return "…";
  std::string text = Show(heap, expr->head, inputs, names, depth + 1);
  for (const Expr* argument : expr->arguments)
    text += " " + Show(heap, argument, inputs, names, depth + 1);
  return depth == 0 ? text : "(" + text + ")";
}

std::string Show(Unit& unit, const Template& shape, const std::vector<std::string>& names) {
  Graph graph(unit.heap());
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

  void Condition(const Op& op) {
    constexpr const char* kRelations[] = {
        " is reduced", " is not held", " is an atom", " is a small integer",
        " is a float", " is ",         " = ",         " = ",
        " < ",         " <= "};
    out_ << "unless " << Name(op.operands[0]) << kRelations[static_cast<size_t>(op.test)];
    const Node header{op.bits};
    if (op.test == Test::kShape) out_ << SymbolName(header.id()) << '/' << header.size();
    if (op.test == Test::kLiteral) out_ << Show(heap_, Term::FromBits(op.bits));
    if (op.operands.size() == 2) out_ << Name(op.operands[1]);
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
        Condition(op);
        break;
      case Op::Code::kField:
        out_ << "field " << op.bits + 1 << " of" << Spaced(x);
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
      default:
        out_ << "exit";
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

}  // namespace lnf::fuse
