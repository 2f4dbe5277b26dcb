// The public interface of lnf.
//
//   lnf::Session session;
//   session.Run("squares = [* ?n ?n | ?n <- [1,..]]");
//   absl::StatusOr<std::string> text = session.Show("first 3 squares");  // "[1,4,9]"
//
// Sessions share nothing. Each is used by one thread at a time, but for Interrupt(). No failure
// ends a session or loses a definition. The codes of a failed status:
//
//   kInvalidArgument     a syntax error, or a wrong command, definition or argument
//   kNotFound            source that cannot be read
//   kFailedPrecondition  a stuck result, or an action that was given wrong values
//   kUnavailable         a file that cannot be written
//   kPermissionDenied    file access is off
//   kResourceExhausted   a limit of steps, time or memory
//   kCancelled           Interrupt()
//   kAborted, kDataLoss  the console takes no more output
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "absl/status/statusor.h"
#include "shell/console.h"
#include "shell/options.h"
#include "shell/value.h"

namespace lnf {

class TopLevel;

// As "1.1.0".
std::string_view Version();
// Whether this processor and system can run the fused engine.
bool HasFusedEngine();

class Session {
 public:
  // It gets its arguments in normal form, and is not called if one is stuck or symbolic. It must be
  // pure, may be called again with the same arguments, and throws nothing but std::bad_alloc. Of
  // the session it may use only the Make functions. A failure makes the call stuck, with that
  // reason.
  using Function = std::function<absl::StatusOr<Value>(std::span<const Value> arguments)>;

  explicit Session(Options options = {});
  Session(const Session&) = delete;
  Session& operator=(const Session&) = delete;
  ~Session();

  // A change holds from the next call on. Commands such as `:mode` change them too.
  Options& options();

  // Runs statements as the command runs a file: results and messages go to the console. The run
  // goes on after a stuck result, a limit or a failed action. Returns the gravest failure.
  absl::Status Run(std::string_view source, std::string_view name = "<source>");
  // The path "-" is standard input. The host may name any file, even if file access is off.
  absl::Status RunFile(std::string_view path);

  // These two send nothing to the console, and carry out no action.
  // The lazy normal form of an expression. A stuck one is a failure.
  absl::StatusOr<Value> Reduce(std::string_view expression);
  // What an expression prints as in the current mode, without the line break.
  absl::StatusOr<std::string> Show(std::string_view expression);

  // Adds a built-in name with one to eight arguments. Do so before any statement uses the name.
  absl::Status AddFunctor(std::string_view name, size_t arity, Function function,
                          std::string_view documentation = {});

  absl::StatusOr<Value> MakeInteger(int64_t value);
  absl::StatusOr<Value> MakeFloat(double value);
  absl::StatusOr<Value> MakeString(std::string_view text);
  absl::StatusOr<Value> MakeList(std::span<const Value> items);
  // MakeConstruction("true") is a symbol.
  absl::StatusOr<Value> MakeConstruction(std::string_view constructor,
                                         std::span<const Value> arguments = {});

  // Stops the call that is under way, if there is one. Safe in a signal handler and from any
  // thread. Shared values that were half reduced go on from there when they are next needed.
  void Interrupt();

  // For a prompt.

  // Like Run, but equations add to those of earlier entries, long results are cut short, and `it`
  // names the last result.
  absl::Status Enter(std::string_view text);
  // Whether an entry goes on in another line.
  static bool IsIncomplete(std::string_view text);
  static bool IsIncomplete(std::string_view text, Notation notation);
  // What stands before an entry, as "nf> ".
  std::string PromptText() const;
  // What the last word of a line may be completed to: a name, a command or a path.
  struct Completions {
    size_t start = 0;  // of that word
    std::vector<std::string> words{};
  };
  Completions Complete(std::string_view line);
  // Whether `:quit` was run.
  bool has_quit() const;
  // The status that the program asked to exit with during the last call, if it did.
  std::optional<int> exit_status() const;

 private:
  friend struct SessionPeer;  // for tests

  std::shared_ptr<TopLevel> top_;
};

// Whether a run stops at this failure, as opposed to going on with the next statement.
bool EndsRun(const absl::Status& status);

}  // namespace lnf
