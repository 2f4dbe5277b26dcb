#include "shell/output.h"

#include <fcntl.h>
#include <sys/stat.h>

#include <cerrno>
#include <chrono>
#include <system_error>
#include <utility>

#include "runtime/system/output_descriptor.h"
#include "runtime/system/paths.h"
#include "runtime/text.h"
#include "shell/strings.h"

namespace lnf {
namespace {

constexpr size_t kFlushBytes = 1 << 15;
constexpr std::chrono::milliseconds kPatience{200};

// Zero, or the error.
int OpenToAppend(const std::string& path, const StopCheck& should_stop, FileDescriptor& file) {
  const int own = FollowLinks(path).descriptor;
  struct stat status{};
  if (own < 0 && stat(path.c_str(), &status) == 0 && S_ISFIFO(status.st_mode)) {
    return OpenDevice(path, should_stop, file);
  }
  file = FileDescriptor(own >= 0
                            ? fcntl(own, F_DUPFD_CLOEXEC, 0)
                            : open(path.c_str(), O_WRONLY | O_APPEND | O_CREAT | O_CLOEXEC, 0666));
  return file.get() < 0 ? errno : 0;
}

}  // namespace

void Output::Write(std::string_view text) {
  if (text.empty()) return;
  in_line_ = !text.ends_with('\n');
  if (options_.json) {
    if (!std::exchange(in_json_result_, true)) pending_ += R"({"result":")";
    if (std::exchange(line_break_held_, !in_line_)) pending_ += "\\n";
    pending_ += JsonEscaped(text.substr(0, text.size() - (in_line_ ? 0 : 1)));
  } else {
    pending_ += text;
  }
  if (pending_.size() >= kFlushBytes) Flush();
}

void Output::WriteByte(char byte) {
  if (!options_.json) {
    pending_ += byte;
    in_line_ = false;
    if (pending_.size() >= kFlushBytes) Flush();
    return;
  }
  if ((byte & 0xc0) != 0x80) EndCharacter();
  character_ += byte;
  if (IsValidUtf8(character_)) Write(std::exchange(character_, {}));
  if (character_.size() == 4) EndCharacter();
}

void Output::EndCharacter() {
  if (!std::exchange(character_, {}).empty()) Write("\uFFFD");
}

void Output::WriteLine(std::string_view text) {
  Write(text);
  if (!text.ends_with('\n')) Write("\n");
}

void Output::EndLine() {
  EndCharacter();
  if (in_line_) Write("\n");
}

void Output::Flush() {
  if (pending_.empty()) return;
  if (status_.ok()) status_ = console().Write(pending_);
  Record(pending_);
  pending_.clear();
}

void Output::Report(Console::Topic topic, std::string_view text) {
  Flush();
  console().Report(topic, text);
  if (record_.get() >= 0) Record(Concat(text, "\n"));
}

void Output::EndJsonLine(std::string_view members) {
  pending_ += Concat(in_json_result_ ? "\"," : R"({"result":null,)", members, "}\n");
  in_json_result_ = line_break_held_ = in_line_ = false;
}

absl::Status Output::RecordTo(const std::string& path, const StopCheck& stops_opening,
                              StopCheck interrupted) {
  FileDescriptor file;
  const int error = path.empty() ? 0 : OpenToAppend(path, stops_opening, file);
  if (error == ECANCELED) return absl::CancelledError("interrupted");
  if (error != 0) {
    return absl::UnavailableError(
        Concat("cannot write \"", path, "\": ", std::generic_category().message(error)));
  }
  record_ = std::move(file);
  interrupted_ = std::move(interrupted);
  return absl::OkStatus();
}

void Output::Record(std::string_view text) {
  if (record_.get() < 0) return;
  // What an interrupt itself prints is recorded too, unless that means waiting.
  const auto start = std::chrono::steady_clock::now();
  const int error = WriteAll(record_.get(), text, [&] {
    const std::chrono::duration<double> waited = std::chrono::steady_clock::now() - start;
    const double limit = options_.timeout_seconds;
    return waited > kPatience && (interrupted_() || (limit > 0 && waited.count() > limit));
  });
  if (error == 0) return;
  record_ = FileDescriptor();
  console().Report(Console::Topic::kWarning,
                   "warning: recording has stopped: " + std::generic_category().message(error));
}

}  // namespace lnf
