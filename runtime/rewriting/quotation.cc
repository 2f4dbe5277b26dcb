#include "runtime/rewriting/quotation.h"

#include <algorithm>

#include "runtime/memory/build.h"
#include "runtime/rewriting/rebuild.h"

namespace lnf {
namespace {

constexpr std::string_view kFunctionName = "%FUNCTION";
constexpr std::string_view kVariableName = "%VARIABLE";

// An internal functor trusts its arguments. A library's own, such as %STEPS.GET, does not.
bool IsInternal(const Symbol& symbol) {
  return symbol.role == Role::kFunctor && symbol.name.starts_with('%') &&
         symbol.name.find('.') == std::string_view::npos;
}

// Whether the term is a call that a functor has left half done, with parts that no program may see.
bool IsUnderWay(Heap& heap, Term term) {
  if (!term.Is(Kind::kCall) && !term.IsHeld()) return false;
  const Term head = Head(term);
  if (!head.IsSymbol()) return false;
  const Symbol& symbol = heap.symbols()[head.symbol()];
  const auto is_foreign = [](Term argument) { return Follow(argument).Is(Kind::kForeign); };
  return IsInternal(symbol) || std::ranges::any_of(Arguments(term), is_foreign);
}

bool IsBox(Term term) { return term.Is(Kind::kPartial) && term.node()->id() == known::kK; }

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
  const auto keep = [&](Term term) {
    if (!IsUnderWay(heap, term)) return IsStructure(heap, term) ? term : Term();
    return Construct(heap, symbols.Intern(kFunctionName), {Apply(heap, Atom(known::kK), {term})});
  };
  const Term data = Rebuild(heap, graph, keep, [&](Term head, Terms arguments) {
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
  const auto keep = [&](Term term) {
    return IsStructure(heap, term) || IsBox(term) ? term : Term();
  };
  return Rebuild(heap, (*structure.node())[0], keep, [&](Term head, Terms arguments) {
    if (head == function && !arguments.empty() && IsBox(arguments[0])) {
      return ApplyAsWritten(heap, Arguments(arguments[0])[0], arguments.subspan(1));
    }
    if (arguments.empty() || !arguments[0].IsSmall()) return ApplyAsWritten(heap, head, arguments);
    // A program can spell these constructors too, so the numbers are checked.
    const int64_t number = arguments[0].small();
    const bool is_symbol = number >= 0 && number < static_cast<int64_t>(symbols.size());
    const bool is_nameable = is_symbol && !IsInternal(symbols[number]) &&
                             (symbols[number].functor || symbols[number].definition);
    if (head == function && is_nameable) {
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
