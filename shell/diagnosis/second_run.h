// A statement is reduced again to see how it failed: on the plain engine, for a limited time, and
// with no effect on the world.
#pragma once

#include <functional>
#include <optional>
#include <string>
#include <string_view>

#include "compiler/syntax/syntax.h"
#include "shell/reduction.h"
#include "shell/top_level.h"

namespace lnf {

// While it lives, the session is set up for that.
class SecondRun {
 public:
  SecondRun(TopLevel& top, double seconds);
  SecondRun(const SecondRun&) = delete;
  SecondRun& operator=(const SecondRun&) = delete;
  ~SecondRun();

  // Reduces the statement's graph as the statement did, up to its first stuck part.
  static absl::Status Reduce(Reduction& reduction, const Statement& statement, Term graph);

 private:
  TopLevel& top_;
  Options options_;
  const std::optional<Figures> figures_;
  std::function<bool(std::string_view)> may_read_;
  std::function<void(std::string_view)> warn_;
};

}  // namespace lnf
