#include "runtime/numbers/child_computation.h"

#include <cstring>
#include <string_view>
#include <utility>

#include "runtime/memory/build.h"
#include "runtime/numbers/gmp_bridge.h"

namespace lnf {
namespace {

std::string_view BytesOf(const uint64_t& word) {
  return {reinterpret_cast<const char*>(&word), sizeof word};
}

// A small integer is its own word. Otherwise an even word tells a node's size, or a ratio by 0.
void Pack(Term exact, std::string& bytes) {
  if (exact.IsSmall()) {
    bytes += BytesOf(exact.bits());
  } else if (Node& node = *exact.node(); node.kind() == Kind::kRatio) {
    bytes += BytesOf(0);
    Pack(node[0], bytes);
    Pack(node[1], bytes);
  } else {
    bytes += BytesOf(2 * node.size());
    bytes.append(reinterpret_cast<const char*>(node.fields()), node.size() * sizeof(Term));
  }
}

Term Unpack(Heap& heap, const char*& bytes) {
  const auto take = [&](void* words, size_t count) {
    std::memcpy(words, std::exchange(bytes, bytes + count * sizeof(Term)), count * sizeof(Term));
  };
  Term first;
  take(&first, 1);
  if (first.IsSmall()) return first;
  if (!first) {
    const Term parts[] = {Unpack(heap, bytes), Unpack(heap, bytes)};
    return Term::Value(MakeNode(heap, Kind::kRatio, 0, parts));
  }
  Node* node = heap.Allocate(Kind::kInteger, first.bits() / 2);
  take(node->fields(), node->size());
  return Term::Value(node);
}

}  // namespace

ChildComputation::ChildComputation(absl::FunctionRef<std::string()> work)
    : child_(ChildProcess::Start(work)) {
  if (child_ == nullptr) result_ = work();
}

std::optional<std::string> ChildComputation::TakeResult() {
  if (child_ == nullptr) return std::move(result_);
  std::optional<std::string> result = child_->TakeResult();
  if (child_->failed()) throw OutOfMemory("there is no memory for a number this large");
  return result;
}

Term CalculateApart(Heap& heap, double limbs, absl::FunctionRef<Term()> operation,
                    absl::FunctionRef<bool()> should_stop) {
  ReserveLimbs(heap, limbs);
  if (should_stop()) return {};
  ChildComputation calculation([&] {
    std::string bytes;
    Pack(operation(), bytes);
    return bytes;
  });
  while (!should_stop()) {
    if (const std::optional<std::string> bytes = calculation.TakeResult()) {
      const char* next = bytes->data();
      return Unpack(heap, next);
    }
  }
  return {};
}

}  // namespace lnf
