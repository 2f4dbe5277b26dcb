// A program may define a word before or after a world has stored it, and the bracket notation knows
// no definitions. So a world holds each word *plain*: as a program without definitions has it. It
// gives the word back as the user's code means it at that time.
#include "stdlib/libraries/words.h"

#include <string_view>

#include "reducer/machine.h"
#include "stdlib/libraries/rebuilding.h"
#include "stdlib/stdlib.h"

namespace lnf {
namespace {

constexpr std::string_view kLibrary = "brand-x";

Term Plain(Symbols& symbols, std::string_view name) {
  const Term builtin = symbols.FindFunctor("", name);
  return builtin ? builtin : symbols.Constructor(name);
}

// Whether the symbol with so many arguments is a value that has parts, or an atom.
bool StaysData(Symbols& symbols, Term symbol, size_t arguments) {
  if (arguments == 0 || !symbols[symbol.symbol()].IsFunction()) return true;
  return !known::IsCombinator(symbol.symbol()) && arguments < symbols[symbol.symbol()].arity;
}

// The head of a value, turned from the plain word to the user's or back. One that could not be
// turned back stays as it is: a function that the user's code cannot name, for instance.
Term Turned(Redex& r, Term head, size_t arguments, bool to_plain) {
  Symbols& symbols = r.heap().symbols();
  if (!head.IsSymbol() || (to_plain && symbols[head.symbol()].role == Role::kConstructor))
    return head;
  const std::string_view name = symbols[head.symbol()].name;
  const Term meant =
      name.starts_with('%') ? Term() : r.machine().State<Vocabulary>().function_named(name);
  if (!meant) return head;
  const Term plain = Plain(symbols, name);
  const Term from = to_plain ? meant : plain, to = to_plain ? plain : meant;
  return head == from && StaysData(symbols, to, arguments) ? to : head;
}

Term AsStored(Redex& r) {
  return RebuildData(
      r, r[0], [](Term term) { return term.IsNode() && !HasParts(term) ? term : Term(); },
      [&](Term head, Terms arguments) {
        return Apply(r.heap(), Turned(r, head, arguments.size(), /*to_plain=*/true), arguments);
      });
}

Term AsMeant(Redex& r) {
  if (r[0].IsNode() && !HasParts(r[0])) return r[0];
  const Terms parts = Arguments(r[0]);
  return Descend(r, Turned(r, Head(r[0]), parts.size(), /*to_plain=*/false), parts);
}

constexpr Functor kFunctors[] = {
    {.name = "%BRAND-X.AS-STORED",
     .library = kLibrary,
     .rules = "%AS-STORED data → the data with its words plain",
     .needs = {kCanonical},
     .fire = AsStored},
    {.name = "%BRAND-X.AS-MEANT",
     .library = kLibrary,
     .rules = "%AS-MEANT data → the data with its words as the user's code has them, lazily",
     .needs = {kReduced},
     .fire = AsMeant},
};

}  // namespace

Family WordFunctors() { return kFunctors; }

}  // namespace lnf
