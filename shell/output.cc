#include "shell/output.h"

#include <cerrno>
#include <system_error>
#include <utility>

#include "runtime/text.h"
#include "shell/strings.h"

namespace lnf {
namespace {

constexpr size_t kFlushBytes = 1 << 15;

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
  if (record_ != nullptr) Record(Concat(text, "\n"));
}

void Output::EndJsonLine(std::string_view members) {
  pending_ += Concat(in_json_result_ ? "\"," : R"({"result":null,)", members, "}\n");
  in_json_result_ = line_break_held_ = in_line_ = false;
}

absl::Status Output::RecordTo(const std::string& path) {
  std::FILE* file = path.empty() ? nullptr : std::fopen(path.c_str(), "ae");
  if (file == nullptr && !path.empty()) {
    return absl::UnavailableError(
        Concat("cannot write \"", path, "\": ", std::generic_category().message(errno)));
  }
  record_.reset(file);
  return absl::OkStatus();
}

void Output::Record(std::string_view text) {
  if (record_ == nullptr) return;
  const size_t written = std::fwrite(text.data(), 1, text.size(), record_.get());
  if (std::fflush(record_.get()) == 0 && written == text.size()) return;
  const std::string cause = std::generic_category().message(errno);
  record_.reset();
  console().Report(Console::Topic::kWarning, "warning: recording has stopped: " + cause);
}

}  // namespace lnf
