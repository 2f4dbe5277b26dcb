// The actions on standard input, output and error, and EXIT.
#include <string>

#include "reducer/machine.h"
#include "stdlib/core/action.h"
#include "stdlib/core/input.h"
#include "stdlib/everyday/io/io.h"
#include "stdlib/stdlib.h"

namespace lnf::everyday {
namespace {

enum class Writing : uint8_t { kText, kLine, kWarning };

template <Writing kWriting>
absl::Status Write(ActionCall& call) {
  absl::StatusOr<Term> text = call.Reduce(call.Take(0));
  if (text.ok() && !text->IsString()) {
    text = call.Reduce(Call(call.heap(), call.heap().symbols().FindFunctor("", "SHOW"), {*text}));
  }
  if (!text.ok()) return text.status();
  if (kWriting == Writing::kWarning) return call.Warn(text->string()), absl::OkStatus();
  const absl::Status status = call.Print(text->string());
  return status.ok() && kWriting == Writing::kLine ? call.Print("\n") : status;
}

absl::Status GetLine(ActionCall& call) {
  const absl::StatusOr<Input*> opened = Input::Standard(call.machine());
  if (!opened.ok()) return call.Error(std::string(opened.status().message()));
  Input& input = **opened;
  while (!input.HasLine(call.heap())) {
    if (absl::Status status = call.Flush(); !status.ok()) return status;
    if (const absl::Status status = input.Fill(call.machine()); !status.ok()) {
      return call.Error(std::string(status.message()));
    }
    if (absl::Status status = call.CheckLimits(); !status.ok()) return status;
  }
  const Term line = input.Line(call.heap());
  call.Return(line ? line : call.heap().symbols().Constructor("END"));
  input.SkipLine();
  return absl::OkStatus();
}

absl::Status Exit(ActionCall& call) {
  const absl::StatusOr<Term> status = call.Reduce(call[0]);
  if (!status.ok()) return status.status();
  if (!status->IsSmall() || status->small() < 0 || status->small() > 255) {
    return call.Error("the status is an integer from 0 to 255");
  }
  call.Exit(static_cast<int>(status->small()));
  return absl::OkStatus();
}

constexpr Action kPut = {Write<Writing::kText>}, kPutLine = {Write<Writing::kLine>};
constexpr Action kWarn = {Write<Writing::kWarning>};
constexpr Action kGetLine = {GetLine}, kExit = {Exit};

constexpr Functor kFunctors[] = {
    {.name = "PUT",
     .library = kIo,
     .rules = "PUT x writes a string to standard output, or any other value as it prints",
     .needs = {kLazy},
     .fire = MakeAction,
     .data = &kPut},
    {.name = "PUT-LINE",
     .library = kIo,
     .rules = "PUT-LINE x writes as PUT does, and ends the line",
     .needs = {kLazy},
     .fire = MakeAction,
     .data = &kPutLine},
    {.name = "WARN",
     .library = kIo,
     .rules = "WARN x writes as PUT-LINE does, but to standard error",
     .needs = {kLazy},
     .fire = MakeAction,
     .data = &kWarn},
    {.name = "%IO.GET-LINE",
     .library = kIo,
     .needs = {kLazy},
     .fire = MakeAction,
     .data = &kGetLine},
    {.name = "EXIT",
     .library = kIo,
     .rules = "EXIT n ends the program with the status n",
     .needs = {kLazy},
     .fire = MakeAction,
     .data = &kExit},
};

}  // namespace
}  // namespace lnf::everyday

namespace lnf {
Family ConsoleFunctors() { return everyday::kFunctors; }
}  // namespace lnf
