#include "stdlib/logic/rules/query.h"

#include <algorithm>
#include <vector>

#include "runtime/memory/build.h"
#include "stdlib/logic/rules/skeleton.h"

namespace lnf::logic {
namespace {

// More than a statement can have.
constexpr int64_t kMostParameters = 1 << 24;

bool IsList(Term term) {
  while (term.IsPair()) term = term.tl();
  return term == kNil;
}

// `work` has the template, then the goals.
bool AreSkeletons(Heap& heap, std::vector<Term> work, int64_t variables) {
  for (size_t i = 1, goals = work.size(); i < goals; ++i) {
    if (!IsGeneratorSkeleton(work[i])) continue;
    work.push_back(work[i].tl());
    work[i] = work[i].hd();
  }
  // A shared part is compiled once for each path to it, which can be far more than fits.
  for (size_t count = 1; !work.empty(); ++count) {
    if (count % 4096 == 0) heap.Require(count * sizeof(Instruction));
    const Term skeleton = work.back();
    work.pop_back();
    if (skeleton.IsSmall()) {
      if (skeleton.small() < 0 || skeleton.small() >= variables) return false;
    } else if (!skeleton.IsPair() || !IsList(skeleton)) {
      return false;
    } else if (!IsValueSkeleton(skeleton)) {
      for (const Term part : Items(skeleton)) work.push_back(part);
    }
  }
  return true;
}

}  // namespace

Query* Query::Make(Heap& heap, Workspace& workspace, Terms arguments) {
  const Term parameters = arguments[kParameters];
  const std::vector<Term> names = Items(arguments[kNames]);
  const std::vector<Term> skeletons = Items(arguments[kSkeletons]);
  if ((arguments[kDistinct] != kTrue && arguments[kDistinct] != kFalse) || !parameters.IsSmall() ||
      parameters.small() < 0 || parameters.small() > kMostParameters ||
      !IsList(arguments[kNames]) || !std::ranges::all_of(names, &Term::IsString) ||
      !IsList(arguments[kSkeletons]) || skeletons.empty()) {
    return nullptr;
  }
  const int64_t variables = parameters.small() + std::ssize(names);
  if (!AreSkeletons(heap, skeletons, variables)) return nullptr;

  auto* query = heap.Make<Query>();
  for (const Term argument : arguments) query->Keep(argument);
  std::vector<Term> head(variables);
  for (int64_t i = 0; i < variables; ++i) head[i] = Term::Small(i);
  query->rule_ =
      query->Compile(heap, workspace.each, head, Terms(skeletons).subspan(1), skeletons[0]);
  workspace.ReserveRegisters(query->rule_.registers);
  return query;
}

std::string_view Query::name(size_t variable) const {
  return Items(constant(kNames))[variable].string();
}

Term Query::Spelling(Heap& heap) {
  return Call(heap, Atom(known::kLo),
              {constant(kDistinct), constant(kParameters), constant(kNames), constant(kSkeletons)});
}

}  // namespace lnf::logic
