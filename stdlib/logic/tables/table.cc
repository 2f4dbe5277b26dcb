#include "stdlib/logic/tables/table.h"

#include <algorithm>
#include <utility>

#include "runtime/collections/order.h"
#include "stdlib/logic/tables/table_pool.h"

namespace lnf::logic {
namespace {

template <typename... Items>
size_t BytesOf(const std::vector<Items>&... vectors) {
  return (... + (vectors.capacity() * sizeof(Items)));  // NOLINT(bugprone-sizeof-expression)
}

void Keep(Tracer& tracer, const Foreign* foreign) {
  Term term = foreign == nullptr ? Term() : foreign->term();
  tracer.Visit(term);
}

}  // namespace

size_t Progress::Bytes() const {
  return sizeof(*this) + snapshots.Bytes() + groups.Bytes() +
         BytesOf(consumers, processes, busy, needs, dependents, supports, literals, best);
}

Table::Table(Term generator, Term call, size_t variables, int order)
    : generator_(generator),
      call_(call),
      variables_(static_cast<uint32_t>(variables)),
      order_(static_cast<int8_t>(order)),
      rows_(std::max<size_t>(variables, 1)),
      progress_(std::make_unique<Progress>()) {
  if (aggregates()) progress_->groups = RowSet(variables - 1);
}

AnswerIndex& Table::IndexOn(Positions columns) {
  for (const auto& index : indexes_) {
    if (index->columns() == columns) return *index;
  }
  auto index = std::make_unique<AnswerIndex>(columns);
  for (uint32_t row = 0; row < size(); ++row) index->Add(rows_[row]);
  Touch();
  return *indexes_.emplace_back(std::move(index));
}

bool Table::Add(Heap& heap, Terms row, std::span<const Literal> literals) {
  assert(!is_complete_ && (literals.empty() || !aggregates()));
  if (aggregates()) return AddIfBetter(heap, row);
  const auto [number, is_new] = rows_.Insert(row);
  if (!is_new && truth(number) == Truth::kTrue) return false;
  Touch();
  ++version_;
  Decide(number, literals.empty() ? Truth::kTrue : Truth::kConditional);
  if (!literals.empty()) {
    std::vector<Literal>& all = progress_->literals;
    all.insert(all.end(), literals.begin(), literals.end());
    progress_->supports.push_back({number, static_cast<uint32_t>(all.size())});
  }
  return is_new;
}

bool Table::AddIfBetter(Heap& heap, Terms row) {
  const auto [group, is_new] = progress_->groups.Insert(row.first(row.size() - 1));
  if (is_new) progress_->best.push_back(kNoRow);
  uint32_t& best = progress_->best[group];
  if (!is_new) {
    if (CompareCanonical(heap, row.back(), rows_[best].back()) * order_ <= 0) return false;
    Decide(best, Truth::kFalse);
  }
  Touch();
  ++version_;
  best = rows_.Append(row);
  return true;
}

void Table::Decide(uint32_t row, Truth truth) {
  if (truth == this->truth(row)) return;
  if (row >= truths_.size()) truths_.resize(size_t{row} + 1, Truth::kTrue);
  truths_[row] = truth;
}

void Table::SetCause(uint32_t row, Literal cause) {
  Touch();
  causes_.resize(size());
  causes_[row] = cause;
}

void Table::Report(Term problem) {
  if (!problem || (problem_ && !problem.IsVariable())) return;
  Touch();
  problem_ = problem;
}

void Table::Complete() {
  Touch();
  is_complete_ = true;
  ++version_;
  rows_.Shrink();
  if (variables_ == 0 && truth() == Truth::kTrue) problem_ = {};
}

void Table::DropProgress() {
  assert(is_complete_);
  Touch();
  progress_ = nullptr;
}

void Table::Trace(Tracer& tracer) {
  tracer.Visit(generator_);
  tracer.Visit(call_);
  tracer.Visit(problem_);
  rows_.Trace(tracer);
  for (const auto& index : indexes_) index->Trace(tracer);
  if (tracer.major()) {
    for (const Literal& cause : causes_) Keep(tracer, cause.table);
  }
  if (progress_ == nullptr) return;
  Keep(tracer, progress_->pool);
  progress_->snapshots.Trace(tracer);
  progress_->groups.Trace(tracer);
}

size_t Table::Bytes() const {
  size_t bytes = sizeof(*this) + rows_.Bytes() + BytesOf(truths_, causes_);
  for (const auto& index : indexes_) bytes += index->Bytes();
  return bytes + (progress_ == nullptr ? 0 : progress_->Bytes());
}

}  // namespace lnf::logic
