// A web page that steps through a reduction.
#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <string_view>

#include "compiler/printer/print.h"
#include "shell/top_level.h"
#include "shell/watch/diagram.h"

namespace lnf {

// The expression at one moment. Its terms are valid until the next collection.
struct Scene {
  static constexpr std::string_view kRedexBegin = "\x01", kRedexEnd = "\x02";
  static constexpr std::string_view kPartLabel = "at work on: ";

  bool shows_redex() const { return text.find(kRedexBegin) != std::string::npos; }

  Term term;
  PrintOptions options;
  std::string text{};  // with the redex between those two
};

class Replay {
 public:
  static constexpr uint64_t kMaxSteps = 1000;
  static constexpr size_t kMaxNodes = 120;

  Replay(TopLevel& top, std::string_view statement) : top_(top), statement_(statement) {}

  // The whole, and perhaps a part of it, just before the rule of `head` fires.
  void AddStep(std::span<const Scene> scenes, Term head);
  // `steps` counts those that were not added, too.
  std::string Page(const Scene& last, uint64_t steps, const absl::Status& outcome);

  // For steps that are not the machine's. `text` is as a Scene's.
  void AddFrame(std::string_view text, std::string_view heading, std::string_view detail,
                const Diagram& diagram);
  std::string Page(uint64_t steps) const;

 private:
  void AddFrame(std::span<const Scene> scenes, std::string_view heading, std::string_view detail);
  void AddTemplate(std::string_view html, std::string_view heading, std::string_view detail,
                   const Diagram& diagram);

  TopLevel& top_;
  std::string statement_;
  std::string frames_;
};

}  // namespace lnf
