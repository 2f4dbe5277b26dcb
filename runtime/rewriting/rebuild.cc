#include "runtime/rewriting/rebuild.h"

#include <vector>

#include "runtime/memory/build.h"
#include "runtime/memory/hash_table.h"

namespace lnf {

Term Rebuild(Heap& heap, Term graph, absl::FunctionRef<Term(Term)> replace, Joiner join) {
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
    const auto [copy, is_new] = copies.try_emplace(term.bits());
    if (is_new) copy->second = replace(term);
    if (copy->second) {
      done.push_back(copy->second);
      continue;
    }
    if (!is_new) return {};
    const size_t order = pending.size();
    pending.push_back({term});
    Term head = term;
    Term replaced_head;
    while (!replaced_head && !Arguments(head).empty()) {
      const Terms arguments = Arguments(head);
      for (size_t i = arguments.size(); i-- > 0;) pending.push_back({arguments[i]});
      head = Expose(heap, Head(head));
      if (!Arguments(head).empty()) replaced_head = replace(head);
    }
    if (head.Is(Kind::kBlackhole)) return {};
    pending[order] = {term, replaced_head ? replaced_head : Head(head), pending.size() - order - 1};
  }
  return done.back();
}

}  // namespace lnf
