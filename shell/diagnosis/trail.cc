#include "shell/diagnosis/trail.h"

#include <algorithm>
#include <ranges>

#include "reducer/functor.h"
#include "runtime/memory/hash_table.h"

namespace lnf {
namespace {

constexpr size_t kMostPassages = 64, kMostSites = 200, kLeastToCompact = 1 << 12;

Term BeginCall(Redex& r, Term site, Term head, Term tuple) {
  const Term call = Call(r.heap(), head, Arguments(tuple));
  if (Trail* trail = r.machine().State<Trail::Current>().trail) {
    trail->Begin(static_cast<uint32_t>(site.small()), call, head, tuple);
  }
  return call;
}

Term TakeArgument(Redex& r) {
  const Term tuple = Apply(r.heap(), r[3], {r[4]});
  if (r[0].small() == 1) return BeginCall(r, r[1], r[2], tuple);
  return Apply(r.heap(), r.self(), {Term::Small(r[0].small() - 1), r[1], r[2], tuple});
}

constexpr Functor kAt = {.name = "%AT",
                         .needs = {kLazy, kLazy, kReduced},
                         .fire = [](Redex& r) { return BeginCall(r, r[0], r[1], r[2]); },
                         .spell =
                             [](Heap& heap, Terms parts) {
                               const Term tuple = Follow(parts[2]);
                               if (!tuple.IsReduced()) return Term();
                               return Apply(heap, parts[1], Arguments(tuple));
                             }};
constexpr Functor kLater = {
    .name = "%LATER", .needs = {kLazy, kLazy, kLazy, kReduced, kLazy}, .fire = TakeArgument};

}  // namespace

Term Trail::At(Heap& heap) { return Install(heap, kAt); }
Term Trail::Later(Heap& heap) { return Install(heap, kLater); }

void Trail::Begin(uint32_t site, Term call, Term head, Term arguments) {
  TakeFinished();
  Touch();
  const size_t first = calls_.size();
  calls_.resize(first + kFields);
  calls_.Set(first + kSite, Term::Small(site));
  calls_.Set(first + kCall, call);
  calls_.Set(first + kHead, head);
  calls_.Set(first + kArguments, arguments);
}

void Trail::TakeFinished() {
  while (size() > 0) {
    const Term value = Follow(Get(size() - 1, kCall));
    if (!value.IsReduced()) break;
    NoteValue(size() - 1, value);
    calls_.resize(calls_.size() - kFields);
  }
  forgotten_ = std::min(forgotten_, size());
  ageing_ = std::min(ageing_, size());
  compacted_size_ = std::min(compacted_size_, size());
}

void Trail::NoteValue(size_t index, Term value) {
  const auto site = static_cast<uint32_t>(Get(index, kSite).small());
  if (SurplusArguments(value) > 0 && value != surplus_.value) {
    Touch();
    surplus_ = {site, value};
  }
  if (!value.Is(Kind::kStuck)) return;
  const Term reason = (*Culprit(value).node())[0];
  const auto latest_first = std::views::reverse(passages_);
  const auto found = std::ranges::find(latest_first, reason, &Passage::reason);
  if (found == latest_first.end()) {
    Touch();
    if (passages_.size() == kMostPassages) passages_.erase(passages_.begin());
    passages_.push_back({{site}, Get(index, kHead), Get(index, kArguments), reason});
  } else if (found->sites.size() < kMostSites && std::ranges::count(found->sites, site) == 0) {
    found->sites.push_back(site);
  }
}

// Another process may have finished calls anywhere. Calls in tail position share one blackhole,
// and of those only the latest at each site counts.
void Trail::Compact() {
  std::vector<Term> kept;
  HashSet<uint64_t> sites;
  Term shared;
  for (size_t i = size(); i-- > 0;) {
    const Term value = Follow(Get(i, kCall));
    if (value.IsReduced()) {
      NoteValue(i, value);
      continue;
    }
    if (std::exchange(shared, value) != value) sites.clear();
    if (!sites.insert(Get(i, kSite).bits()).second) continue;
    for (const Field field : {kArguments, kHead, kCall, kSite}) kept.push_back(Get(i, field));
  }
  Touch();
  calls_.resize(0);
  for (const Term term : std::views::reverse(kept)) calls_.push_back(term);
  compacted_size_ = size();
  forgotten_ = 0;
  ageing_ = size() - std::min(size(), kMostSites);
}

// An argument may be a long list, which is meant to be collected while the call walks along it.
void Trail::Tidy() {
  TakeFinished();
  if (size() > 2 * compacted_size_ + kLeastToCompact) Compact();
  Touch();
  for (; forgotten_ < ageing_; ++forgotten_) {
    calls_.Set(forgotten_ * kFields + kArguments, {});
    if (Get(forgotten_, kHead).IsNode()) calls_.Set(forgotten_ * kFields + kHead, {});
  }
  ageing_ = size();
}

Trail::Passage Trail::PassageOf(Term stuck) {
  Compact();
  const auto found = std::ranges::find(passages_, (*Culprit(stuck).node())[0], &Passage::reason);
  return found == passages_.end() ? Passage() : *found;
}

void Trail::Trace(Tracer& tracer) {
  calls_.Trace(tracer);
  tracer.Visit(surplus_.value);
  for (Passage& passage : passages_) {
    for (Term* term : {&passage.head, &passage.arguments, &passage.reason}) tracer.Visit(*term);
  }
}

size_t Trail::Bytes() const { return sizeof(*this) + calls_.Bytes(); }

size_t SurplusArguments(Term value) {
  if (!value.IsConstruction()) return 0;
  const size_t count = Arguments(value).size();
  switch (value.node()->id()) {
    case known::kPair:
      return count - std::min<size_t>(count, 2);
    case known::kApplied:
    case known::kNil:
    case known::kTrue:
    case known::kFalse:
      return count;
    default:
      return 0;
  }
}

}  // namespace lnf
