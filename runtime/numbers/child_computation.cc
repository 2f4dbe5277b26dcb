#include "runtime/numbers/child_computation.h"

#include <fcntl.h>
#include <poll.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include <cerrno>
#include <csignal>
#include <cstring>
#include <string_view>
#include <utility>

#include "runtime/memory/build.h"
#include "runtime/numbers/gmp_bridge.h"

namespace lnf {
namespace {

constexpr int kPollMilliseconds = 20;

std::string_view BytesOf(const uint64_t& word) {
  return {reinterpret_cast<const char*>(&word), sizeof word};
}

void Send(int pipe, std::string_view bytes) {
  while (!bytes.empty()) {
    const ssize_t count = write(pipe, bytes.data(), bytes.size());
    if (count < 0) _exit(1);
    bytes.remove_prefix(count);
  }
}

// The child's life: it sends the result's size, then the result.
[[noreturn]] void Serve(pid_t parent, int pipe, absl::FunctionRef<std::string()> work) {
  sigset_t all;
  sigfillset(&all);
  sigprocmask(SIG_BLOCK, &all, nullptr);  // The host's handlers are not for this process.
  if (prctl(PR_SET_PDEATHSIG, SIGKILL) != 0 || getppid() != parent) _exit(1);
  try {
    const std::string result = work();
    Send(pipe, BytesOf(result.size()));
    Send(pipe, result);
  } catch (const std::bad_alloc&) {
    _exit(1);
  }
  _exit(0);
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

ChildComputation::ChildComputation(absl::FunctionRef<std::string()> work) {
  if (int ends[2]; pipe2(ends, O_CLOEXEC) == 0) {
    const pid_t parent = getpid();
    child_ = fork();
    if (child_ == 0) Serve(parent, ends[1], work);
    close(ends[1]);
    pipe_ = ends[0];
    if (child_ > 0) return;
    close(pipe_);
  }
  result_ = work();
}

ChildComputation::~ChildComputation() {
  if (child_ < 0) return;
  // The host may have reaped it, and then the number may be another's.
  if (waitpid(child_, nullptr, WNOHANG) == 0) {
    kill(child_, SIGKILL);
    while (waitpid(child_, nullptr, 0) < 0 && errno == EINTR) continue;
  }
  close(pipe_);
}

std::optional<std::string> ChildComputation::TakeResult() {
  if (child_ < 0) return std::move(result_);
  pollfd ready{.fd = pipe_, .events = POLLIN, .revents = 0};
  if (poll(&ready, 1, kPollMilliseconds) <= 0) return std::nullopt;
  uint64_t size = 0;
  const ssize_t count = sized_ ? read(pipe_, &result_[received_], result_.size() - received_)
                               : read(pipe_, &size, sizeof size);
  if (count <= 0) throw OutOfMemory("there is no memory for a number this large");
  if (std::exchange(sized_, true)) {
    received_ += count;
  } else {
    result_.resize(size);
  }
  if (received_ < result_.size()) return std::nullopt;
  return std::move(result_);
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
