// Watches one statement's reduction as the options ask: trace, monitor, profile and replay.
#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "reducer/machine.h"
#include "shell/top_level.h"

namespace lnf {

class Profile;
class Replay;
struct Scene;

// Writes a page or a diagram. A wait for a FIFO ends at an interrupt or at the time limit.
absl::Status SaveDrawing(TopLevel& top, const std::string& path, std::string_view text);

class Watch : private Watcher {
 public:
  // `graph` is what the statement `text` compiled to.
  Watch(TopLevel& top, std::string_view text, Term graph);
  ~Watch() override;

  // Null if nothing is asked for, and then the reduction costs no more than usual.
  Watcher* watcher() { return active_ ? this : nullptr; }

  // Reports the profile and writes the replay, given how the reduction ended.
  absl::Status Finish(const absl::Status& outcome);

 private:
  void OnStep(Term head, Terms arguments, SymbolId owner) override;
  bool WantsArguments(Term head) const override;
  void OnEvent(Term head, Terms arguments) override;
  void Trace(Term head, Terms arguments);
  std::vector<Scene> Look(size_t max_bytes);
  void Monitor();

  TopLevel& top_;
  bool active_ = false;
  std::vector<std::string> traced_;
  uint64_t steps_ = 0;
  SymbolId last_head_ = 0;
  bool pausing_ = true;
  std::unique_ptr<Profile> profile_;
  std::unique_ptr<Replay> replay_;
};

}  // namespace lnf
