#include "runtime/quotation.h"

#include <vector>

#include "absl/functional/function_ref.h"
#include "runtime/build.h"
#include "runtime/hash_table.h"

namespace lnf {
namespace {

constexpr std::string_view kFunctionName = "%FUNCTION";
constexpr std::string_view kVariableName = "%VARIABLE";

// Copies a graph from the leaves up, each shared node once. `join` gets a node's head, which has no
// arguments, and the copies of its arguments. Structures within are kept as they are. Null if the
// graph has a cycle or a blackhole.
Term Rebuild(Heap& heap, Term graph, absl::FunctionRef<Term(Term head, Terms arguments)> join) {
  struct Visit {
    Term term;
    Term head{};  // null until the arguments are on their way
    size_t count = 0;
  };
  HashMap<uint64_t, Term> copies;  // null while under way
  std::vector<Visit> pending = {{graph}};
  std::vector<Term> done;
  while (!pending.empty()) {
    const Visit visit = pending.back();
    pending.pop_back();
    if (visit.head) {
      const Term copy = join(visit.head, Terms(done).last(visit.count));
      done.resize(done.size() - visit.count);
      done.push_back(copies[visit.term.bits()] = copy);
      continue;
    }
    const Term term = Expose(heap, visit.term);
    if (IsStructure(heap, term)) {
      done.push_back(term);
      continue;
    }
    if (const auto [copy, is_new] = copies.try_emplace(term.bits()); !is_new) {
      if (!copy->second) return {};
      done.push_back(copy->second);
      continue;
    }
    const size_t order = pending.size();
    pending.push_back({term});
    Term head = term;
    for (; !Arguments(head).empty(); head = Expose(heap, Head(head))) {
      const Terms arguments = Arguments(head);
      for (size_t i = arguments.size(); i-- > 0;) pending.push_back({arguments[i]});
    }
    if (head.Is(Kind::kBlackhole)) return {};
    pending[order] = {term, Head(head), pending.size() - order - 1};
  }
  return done.back();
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
  const Term data = Rebuild(heap, graph, [&](Term head, Terms arguments) {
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
  return Rebuild(heap, (*structure.node())[0], [&](Term head, Terms arguments) {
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
