// A web page that steps through a reduction.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "compiler/print.h"
#include "shell/top_level.h"

namespace lnf {

// The expression at one moment. Its terms are valid until the next collection.
struct Scene {
  static constexpr std::string_view kRedexBegin = "\x01", kRedexEnd = "\x02";

  Term term;
  PrintOptions options;
  std::string text{};    // with the redex between those two
  bool is_part = false;  // of a larger expression
};

class Replay {
 public:
  static constexpr uint64_t kMaxSteps = 1000;

  Replay(TopLevel& top, std::string_view statement) : top_(top), statement_(statement) {}

  // The scene just before the rule of `head` fires.
  void AddStep(const Scene& scene, Term head);
  // `steps` counts those that were not added, too.
  std::string Page(const Scene& last, uint64_t steps, const absl::Status& outcome);

 private:
  void AddFrame(const Scene& scene, std::string_view heading, std::string_view detail);

  TopLevel& top_;
  std::string statement_;
  std::string frames_;
};

}  // namespace lnf
