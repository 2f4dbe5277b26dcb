// A program that embeds lnf: it adds a functor, walks an infinite list, and survives a runaway.
#include <cstdio>
#include <span>
#include <string>

#include "shell/session.h"

namespace {

absl::Status Demonstrate() {
  lnf::Session session({.max_steps = 1'000'000, .file_access = false});

  const auto bytes = [&](std::span<const lnf::Value> arguments) -> absl::StatusOr<lnf::Value> {
    const absl::StatusOr<std::string> text = arguments[0].ToString();
    if (!text.ok()) return text.status();
    return session.MakeInteger(std::ssize(*text));
  };
  absl::Status status = session.AddFunctor("bytes", 1, bytes, "BYTES s → the size of s in UTF-8");
  status.Update(session.Run(R"(sizes = map bytes (iterate (λ ?s (join "" [?s,?s])) "é"))"));
  if (!status.ok()) return status;

  absl::StatusOr<lnf::Value> list = session.Reduce("sizes");
  for (int i = 0; i < 4 && list.ok(); ++i, list = list->Argument(1)) {
    const absl::StatusOr<lnf::Value> item = list->Argument(0);
    if (!item.ok()) return item.status();
    std::printf("%g\n", item->ToDouble().value_or(0));
  }
  if (!list.ok()) return list.status();

  if (absl::IsResourceExhausted(session.Show("length [1,..]").status())) std::puts("stopped");
  const absl::StatusOr<std::string> text = session.Show("exp 2 100");
  if (text.ok()) std::puts(text->c_str());
  return text.status();
}

}  // namespace

int main() {
  const absl::Status status = Demonstrate();
  if (!status.ok()) std::fprintf(stderr, "%s\n", status.ToString().c_str());
  return status.ok() ? 0 : 1;
}
