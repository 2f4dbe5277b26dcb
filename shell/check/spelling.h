// The defined names that a name may be a slip for, and how the program uses its constructors.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "shell/environment/scopes.h"

namespace lnf {

// An index that grows with the session, so that a look-up does not take time for each definition.
class NearNames {
 public:
  // Those that `scope` sees defined, and TRUE and FALSE, that are one slip from `name`. Sorted.
  std::vector<std::string> Find(Scopes& scopes, const Scope& scope, std::string_view name);

 private:
  void Add(std::string_view name);

  HashMap<const Scope*, size_t> entries_seen_;
  // Two names that are one slip apart are alike once each has lost at most one character.
  HashMap<std::string, std::vector<std::string>> by_remainder_;
};

class ConstructorCensus {
 public:
  // Counts in the program's definitions, and in the other statements of `script`, if there is one.
  ConstructorCensus(Scopes& scopes, const Script* script);

  // Whether a pattern or the head of a clause has it. QLISP's patterns are ordinary terms, so it
  // is enough that a QPROG and some other place have it.
  bool IsMatched(const std::string& name) const {
    return matched_.contains(name) || (in_qprogs_.contains(name) && Mentions(name) > 1);
  }
  size_t Mentions(const std::string& name) const;

 private:
  void Count(const Syntax& item);

  HashSet<std::string> matched_, in_qprogs_;
  HashMap<std::string, size_t> mentions_;
};

}  // namespace lnf
