#include "shell/check/builtins.h"

#include "reducer/functor.h"

namespace lnf {
namespace {

// `words` begins and ends with a space.
bool IsAmong(std::string_view name, std::string_view words) {
  if (name.empty()) return false;
  for (size_t at = 0; (at = words.find(name, at + 1)) != words.npos;) {
    if (words[at - 1] == ' ' && words[at + name.size()] == ' ') return true;
  }
  return false;
}

}  // namespace

std::string_view BuiltinName(const Symbols& symbols, const Meaning& meaning) {
  if (meaning.entry != nullptr) {
    const Scope& scope = *meaning.entry->scope;
    return scope.is_program() || !scope.library.empty() ? "" : symbols[meaning.entry->name].name;
  }
  const Functor* functor = meaning.atom ? symbols[meaning.atom.symbol()].functor : nullptr;
  return functor != nullptr && functor->library.empty() ? functor->name : "";
}

std::string_view LibraryOf(const Symbols& symbols, const Meaning& meaning) {
  if (meaning.entry != nullptr) return meaning.entry->scope->library;
  const Functor* functor = symbols[meaning.atom.symbol()].functor;
  return functor != nullptr ? functor->library : "";
}

uint32_t ArityOf(const Symbols& symbols, const Meaning& meaning) {
  return meaning.entry != nullptr ? meaning.entry->arity : symbols[meaning.atom.symbol()].arity;
}

bool NeedsNumbers(std::string_view name) {
  return IsAmong(
      name,
      " + - * DIV IDIV REM MOD EXP GCD ADD1 SUB1 MINUS SQRT LOG SIN COS ATAN FLOAT FLOOR "
      "CEILING ROUND < > <= >= == ZEROP ABS EVEN ODD MAX MIN ");
}

bool IsInfixElsewhere(std::string_view name) {
  return IsAmong(name, " + - * DIV MOD REM < > <= >= == = AND OR ");
}

bool TakesFunctionFirst(std::string_view name) {
  return IsAmong(name,
                 " MAP FILTER FLATMAP FMAP REDUCE RREDUCE LREDUCE LREDUCE! ACCUMULATE ITERATE "
                 "ZIP-WITH TAKE-WHILE DROP-WHILE UNTIL AFTER TRUE-FOR-ALL SORT-BY NTH-POWER ");
}

bool GivesData(std::string_view name) {
  return NeedsNumbers(name) ||
         IsAmong(name,
                 " = E< NOT NULLP PAIRP MEMBER HOLDS APPEND MAP FILTER FLATMAP REVERSE DROP "
                 "DROP-WHILE ZIP-WITH ITERATE ACCUMULATE SORT SORT-BY MKSET UNION INTERSECT "
                 "DIFFERENCE SHOW JOIN SPLIT CHARS PARSE-NUMBER READ-LINES READ-TEXT ");
}

}  // namespace lnf
