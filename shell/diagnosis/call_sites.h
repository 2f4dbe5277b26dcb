// Compiles the program's code so that each call in it leaves a trail; see trail.h.
#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <utility>
#include <vector>

#include "compiler/syntax/syntax.h"
#include "shell/environment/environment.h"

namespace lnf {

// A place in the source at which something can get stuck.
struct CallSite {
  const Entry* owner;  // null in the statement itself
  const Scope* scope;
  const Statement* statement;
  const Syntax* item;
  // A call, a name, or what matches patterns or walks lists: a case, a λ, a comprehension...
  const Syntax* node;
  Meaning callee{};  // if it is a name or a call of one
  uint32_t given = 0;
};

// While it lives, the functions and constants that a statement reaches are replaced by fresh copies
// with marked calls. What they had cached comes back with them.
class CallSites {
 public:
  explicit CallSites(Environment& environment) : environment_(environment) {}
  CallSites(const CallSites&) = delete;
  CallSites& operator=(const CallSites&) = delete;
  ~CallSites();

  // Gives the statement's graph.
  Term Mark(const Statement& statement);

  // A site's number is its index.
  std::span<const CallSite> sites() const { return sites_; }
  std::span<Entry* const> entries() const { return entries_; }

 private:
  Environment& environment_;
  std::vector<CallSite> sites_;
  std::vector<Entry*> entries_;
  std::vector<std::pair<SymbolId, std::unique_ptr<Definition>>> originals_;
};

}  // namespace lnf
