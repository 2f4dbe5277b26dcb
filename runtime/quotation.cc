#include "runtime/quotation.h"

#include "runtime/build.h"
#include "runtime/rebuild.h"

namespace lnf {
namespace {

constexpr std::string_view kFunctionName = "%FUNCTION";
constexpr std::string_view kVariableName = "%VARIABLE";

// Rebuilds all but the structures within.
Term RebuildAround(Heap& heap, Term graph, Joiner join) {
  return Rebuild(
      heap, graph, [&](Term term) { return IsStructure(heap, term) ? term : Term(); }, join);
}

}  // namespace

Term Reference(Heap& heap, Term symbol) {
  const Symbol& record = heap.symbols()[symbol.symbol()];
  const bool is_constant = record.role == Role::kDefinition && record.arity == 0;
  return is_constant ? Constant(heap, symbol.symbol()) : symbol;
}

bool IsStructure(Heap& heap, Term term) {
  return term.IsConstruction() && term.node()->size() == 1 &&
         heap.symbols()[term.node()->id()].name == kQuoteName;
}

Term Quote(Heap& heap, Term graph) {
  Symbols& symbols = heap.symbols();
  const auto wrap = [&](std::string_view name, int64_t number) {
    return Construct(heap, symbols.Intern(name), {Term::Small(number)});
  };
  const Term data = RebuildAround(heap, graph, [&](Term head, Terms arguments) {
    if (head.Is(Kind::kConstant)) {
      head = wrap(kFunctionName, head.node()->id());
    } else if (head.IsSymbol() && symbols[head.symbol()].IsFunction()) {
      head = wrap(kFunctionName, head.symbol());
    } else if (head.IsVariable()) {
      const auto payload = static_cast<int64_t>(head.payload());
      head = wrap(kVariableName, head.IsNumbered() ? -payload : payload);
    }
    return Apply(heap, head, arguments);
  });
  return data ? Construct(heap, symbols.Intern(kQuoteName), {data}) : data;
}

Term Unquote(Heap& heap, Term structure) {
  Symbols& symbols = heap.symbols();
  const Term function = symbols.Constructor(kFunctionName);
  const Term variable = symbols.Constructor(kVariableName);
  return RebuildAround(heap, (*structure.node())[0], [&](Term head, Terms arguments) {
    if (arguments.empty() || !arguments[0].IsSmall()) return ApplyAsWritten(heap, head, arguments);
    // A program can spell these constructors too, so the numbers are checked.
    const int64_t number = arguments[0].small();
    const bool is_symbol = number >= 0 && number < static_cast<int64_t>(symbols.size());
    if (head == function && is_symbol && (symbols[number].functor || symbols[number].definition)) {
      head = Reference(heap, Term::Symbol(number));
    } else if (head == variable && is_symbol && symbols[number].name.starts_with('?')) {
      head = Term::Variable(number);
    } else if (head == variable && number <= 0) {
      head = Term::Numbered(-number);
    } else {
      return ApplyAsWritten(heap, head, arguments);
    }
    return ApplyAsWritten(heap, head, arguments.subspan(1));
  });
}

}  // namespace lnf
