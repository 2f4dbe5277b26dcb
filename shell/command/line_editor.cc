#include "shell/command/line_editor.h"

#include <histedit.h>
#include <langinfo.h>
#include <poll.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <climits>
#include <clocale>
#include <cstdio>
#include <cstdlib>
#include <cwchar>

#include "shell/command/key_sequences.h"
#include "shell/command/signals.h"
#include "shell/command/terminal.h"

namespace lnf {
namespace {

constexpr int kHistorySize = 2000;
constexpr int kPollMilliseconds = 50;
// No one types as fast as the first; the bytes of one key come faster than the second.
constexpr int kPasteMilliseconds = 5, kSequenceMilliseconds = 100;
constexpr size_t kMaxListed = 120;
constexpr std::string_view kBracketPastes = "\033[?2004h", kPasteEnd = "\033[201~";

std::wstring Widen(std::string_view text) {
  std::wstring wide;
  while (!text.empty()) {
    std::mbstate_t state{};
    wchar_t c = 0;
    const size_t size = std::mbrtowc(&c, text.data(), text.size(), &state);
    const bool valid = size != 0 && size <= text.size();
    wide += valid ? c : L'\ufffd';
    text.remove_prefix(valid ? size : 1);
  }
  return wide;
}

std::string Narrow(std::wstring_view wide) {
  std::string text;
  for (const wchar_t c : wide) {
    std::mbstate_t state{};
    char bytes[MB_LEN_MAX];
    const size_t size = std::wcrtomb(bytes, c, &state);
    if (size <= sizeof bytes) text.append(bytes, size);
  }
  return text;
}

// Source is UTF-8 whatever the locale says.
void UseUtf8() {
  std::setlocale(LC_CTYPE, "");
  if (std::string_view(nl_langinfo(CODESET)) != "UTF-8") std::setlocale(LC_CTYPE, "C.UTF-8");
}

// Makes its folder too. Empty if there is no home.
std::string HistoryPath() {
  const char* state = std::getenv("XDG_STATE_HOME");
  const char* home = std::getenv("HOME");
  const bool has_state = state != nullptr && state[0] == '/';
  if (!has_state && (home == nullptr || home[0] != '/')) return {};
  const std::string path =
      (has_state ? state : std::string(home) + "/.local/state") + "/lnf/history";
  for (size_t slash = 0; (slash = path.find('/', slash + 1)) != path.npos;) {
    mkdir(path.substr(0, slash).c_str(), 0700);
  }
  return path;
}

void Show(std::string_view text) {
  std::fwrite(text.data(), 1, text.size(), stdout);
  std::fflush(stdout);
}

}  // namespace

LineEditor::LineEditor(Session& session)
    : session_(session), is_terminal_(isatty(STDIN_FILENO) != 0) {
  if (is_terminal_ && IsCapableTerminal(STDOUT_FILENO)) StartEditing();
}

LineEditor::~LineEditor() {
  if (editor_ != nullptr) el_end(editor_);
  if (history_ != nullptr) history_wend(history_);
}

LineEditor& LineEditor::Of(EditLine* editor) {
  void* self = nullptr;
  el_get(editor, EL_CLIENTDATA, &self);
  return *static_cast<LineEditor*>(self);
}

void LineEditor::StartEditing() {
  UseUtf8();
  history_ = history_winit();
  if (history_ != nullptr) editor_ = el_init("lnf", stdin, stdout, stderr);
  if (editor_ == nullptr) return;
  HistEventW event;
  history_w(history_, &event, H_SETSIZE, kHistorySize);
  history_w(history_, &event, H_SETUNIQUE, 1);
  if (session_.options().file_access) history_path_ = HistoryPath();
  if (!history_path_.empty()) history_w(history_, &event, H_LOAD, history_path_.c_str());

  el_wset(editor_, EL_CLIENTDATA, this);
  el_wset(editor_, EL_EDITOR, L"emacs");
  el_wset(editor_, EL_SIGNAL, 1);
  el_wset(editor_, EL_HIST, history_w, history_);
  el_wset(editor_, EL_PROMPT_ESC, +[](EditLine* e) { return Of(e).prompt_.data(); }, L'\1');
  el_wset(editor_, EL_GETCFN, +[](EditLine* e, wchar_t* key) { return Of(e).NextKey(*key); });
  el_wset(
      editor_, EL_ADDFN, L"lnf-complete", L"Complete a name, a command or a path",
      +[](EditLine* e, wint_t) { return Of(e).Complete(); });
  el_wset(
      editor_, EL_ADDFN, L"lnf-paste", L"Insert pasted text as it is",
      +[](EditLine* e, wint_t) { return Of(e).Paste(); });
  constexpr const wchar_t* kBindings[][2] = {
      {L"^I", L"lnf-complete"},
      {L"\\e[200~", L"lnf-paste"},
      {L"^R", L"em-inc-search-prev"},
      {L"^W", L"ed-delete-prev-word"},
      {L"\\e[3~", L"ed-delete-next-char"},
      {L"\\e[1~", L"ed-move-to-beg"},
      {L"\\e[4~", L"ed-move-to-end"},
      {L"\\e[7~", L"ed-move-to-beg"},
      {L"\\e[8~", L"ed-move-to-end"},
      {L"\\e[1;3C", L"em-next-word"},
      {L"\\e[1;3D", L"ed-prev-word"},
      {L"\\e[1;5C", L"em-next-word"},
      {L"\\e[1;5D", L"ed-prev-word"},
  };
  for (const auto [keys, action] : kBindings) el_wset(editor_, EL_BIND, keys, action, nullptr);
  if (session_.options().file_access) el_source(editor_, nullptr);
}

// Input is read here and not by libedit, so that the next line can be looked at.
bool LineEditor::Receive(int milliseconds) {
  pollfd ready{.fd = STDIN_FILENO, .events = POLLIN, .revents = 0};
  if (ended_ || poll(&ready, 1, milliseconds) <= 0) return false;
  char byte = 0;
  const ssize_t count = read(STDIN_FILENO, &byte, 1);
  if (count == 1) received_.push_back(byte);
  ended_ = count == 0 || (count < 0 && errno != EINTR && errno != EAGAIN);
  return count == 1;
}

// Negative at Ctrl-C and at the end of input.
int LineEditor::NextByte() {
  while (true) {
    cancelled_ |= Signals::TakeInterrupt();
    if (cancelled_) received_.clear();
    if (!received_.empty()) break;
    if (cancelled_ || ended_) return -1;
    if (Signals::TakeResumption() && editor_ != nullptr) {
      Show(kBracketPastes);
      el_wset(editor_, EL_REFRESH);
    }
    Receive(kPollMilliseconds);
  }
  const auto byte = static_cast<unsigned char>(received_.front());
  received_.pop_front();
  return byte;
}

// libedit gives up on a sequence at the first byte that it does not know, and types the rest. So
// this drops the one whose escape was just taken, unless it is bound.
bool LineEditor::DropUnboundSequence() {
  std::string sequence(1, kEscape);
  while (IsPartialSequence(sequence) &&
         (sequence.size() <= received_.size() || Receive(kSequenceMilliseconds))) {
    sequence += received_[sequence.size() - 1];
  }
  if (sequence.size() <= 2 || IsBound(editor_, sequence)) return false;
  received_.erase(received_.begin(), received_.begin() + std::ssize(sequence) - 1);
  return true;
}

// As libedit wants it: 1 for a key, 0 for none.
int LineEditor::NextKey(wchar_t& key) {
  std::mbstate_t state{};
  for (int byte; (byte = NextByte()) >= 0;) {
    const auto c = static_cast<char>(byte);
    if (c == kEscape && DropUnboundSequence()) continue;
    const size_t size = std::mbrtowc(&key, &c, 1, &state);
    if (size <= 1) return 1;
    if (size == static_cast<size_t>(-1)) state = {};
  }
  return 0;
}

bool LineEditor::NextLineIsIndented() {
  // Blank and comment lines do not count.
  bool in_comment = false;
  for (size_t i = 0; i < received_.size() || Receive(is_terminal_ ? kPasteMilliseconds : 0); ++i) {
    const char c = received_[i];
    if (c == '\n' || c == '\r') {
      in_comment = false;
    } else if (c == ';' || in_comment) {
      in_comment = true;
    } else {
      return c == ' ' || c == '\t';
    }
  }
  return false;
}

LineEditor::Outcome LineEditor::Read(const std::string& prompt, std::string& line) {
  cancelled_ = false;
  line.clear();
  const Outcome outcome = editor_ != nullptr ? ReadEdited(prompt, line) : ReadPlain(prompt, line);
  // A terminal goes on after Ctrl-D.
  if (is_terminal_) ended_ = false;
  return outcome;
}

LineEditor::Outcome LineEditor::ReadPlain(const std::string& prompt, std::string& line) {
  if (is_terminal_) std::fputs(prompt.c_str(), stderr);
  int byte = 0;
  while ((byte = NextByte()) >= 0 && byte != '\n') line += static_cast<char>(byte);
  if (byte < 0 && is_terminal_) std::fputs("\n", stderr);
  if (cancelled_) return Outcome::kCancelled;
  return byte < 0 && line.empty() ? Outcome::kEnd : Outcome::kLine;
}

LineEditor::Outcome LineEditor::ReadEdited(const std::string& prompt, std::string& line) {
  // libedit drops an escape sequence that no character follows, so the last space stays plain.
  const std::wstring word = Widen(prompt.substr(0, prompt.size() - 1));
  prompt_ = UsesColour(STDOUT_FILENO) ? L"\1\033[1;34m\1" + word + L"\1\033[0m\1 " : word + L" ";
  el_resize(editor_);
  // Otherwise the terminal would act on the keys that come just after the prompt.
  el_set(editor_, EL_PREP_TERM, 1);
  Signals::TakeResumption();
  Show(kBracketPastes);
  int count = 0;
  const wchar_t* text = el_wgets(editor_, &count);
  Show("\033[?2004l");
  if (cancelled_ || text == nullptr || count <= 0) {
    Show(cancelled_ ? "^C\n" : "\n");
    return cancelled_ ? Outcome::kCancelled : Outcome::kEnd;
  }
  line = Narrow({text, static_cast<size_t>(count)});
  while (line.ends_with('\n')) line.pop_back();
  return Outcome::kLine;
}

void LineEditor::Remember(const std::string& entry) {
  if (editor_ == nullptr) return;
  HistEventW event;
  const std::wstring wide = Widen(entry);
  history_w(history_, &event, H_ENTER, wide.c_str());
  if (history_path_.empty()) return;
  // The file is read again, since another session may have added to it.
  HistoryW* shared = history_winit();
  if (shared == nullptr) return;
  history_w(shared, &event, H_SETSIZE, kHistorySize);
  history_w(shared, &event, H_SETUNIQUE, 1);
  history_w(shared, &event, H_LOAD, history_path_.c_str());
  history_w(shared, &event, H_ENTER, wide.c_str());
  const std::string draft = history_path_ + "." + std::to_string(getpid());
  if (history_w(shared, &event, H_SAVE, draft.c_str()) < 0 ||
      std::rename(draft.c_str(), history_path_.c_str()) != 0) {
    unlink(draft.c_str());
  }
  history_wend(shared);
}

// The terminal brackets a paste, so that its tabs and line breaks are not taken for keys.
unsigned char LineEditor::Paste() {
  std::string text;
  for (int byte, previous = 0; !text.ends_with(kPasteEnd); previous = byte) {
    if ((byte = NextByte()) < 0) return CC_EOF;
    if (byte != '\n' || previous != '\r') text += byte == '\r' ? '\n' : static_cast<char>(byte);
  }
  text.resize(text.size() - kPasteEnd.size());
  el_winsertstr(editor_, Widen(text).c_str());
  return CC_REFRESH;
}

unsigned char LineEditor::Complete() {
  // A tab with more text right behind it is part of a paste that the terminal has not bracketed.
  if (!received_.empty() || Receive(kPasteMilliseconds)) {
    el_winsertstr(editor_, L"\t");
    return CC_REFRESH;
  }
  const LineInfoW* info = el_wline(editor_);
  std::string line = Narrow({info->buffer, info->cursor});
  line.erase(0, line.rfind('\n') + 1);
  if (line.find_first_not_of(' ') == line.npos) {
    el_winsertstr(editor_, L"  ");
    return CC_REFRESH;
  }
  const auto [start, words] = session_.Complete(line);
  if (words.empty()) return CC_REFRESH_BEEP;
  // They are sorted, so the first and the last share least.
  std::wstring common = Widen(words.front());
  common.erase(std::ranges::mismatch(common, Widen(words.back())).in1, common.end());
  const size_t typed = Widen(line.substr(start)).size();
  if (words.size() > 1 && common.size() <= typed) {
    List(words);
    return CC_REDISPLAY;
  }
  const bool quoted = std::ranges::count(line, '"') % 2 == 1;
  if (words.size() == 1 && (!common.ends_with('/') || common.size() == 1))
    common += quoted ? '"' : ' ';
  el_wdeletestr(editor_, static_cast<int>(typed));
  el_winsertstr(editor_, common.c_str());
  return CC_REFRESH;
}

void LineEditor::List(const std::vector<std::string>& words) {
  const size_t count = std::min(words.size(), kMaxListed);
  std::vector<size_t> widths;
  for (size_t i = 0; i < count; ++i) {
    const std::wstring word = Widen(words[i]);
    widths.push_back(std::max(0, wcswidth(word.data(), word.size())));
  }
  winsize size{};
  ioctl(STDOUT_FILENO, TIOCGWINSZ, &size);
  const size_t width = std::ranges::max(widths) + 2;
  const size_t columns = std::max<size_t>(1, (size.ws_col > 0 ? size.ws_col : 80) / width);
  const size_t rows = (count + columns - 1) / columns;
  std::string text = "\n";
  for (size_t row = 0; row < rows; ++row) {
    for (size_t i = row; i < count; i += rows) {
      text += words[i] + std::string(i + rows < count ? width - widths[i] : 0, ' ');
    }
    text += '\n';
  }
  if (count < words.size()) text += "and " + std::to_string(words.size() - count) + " more\n";
  Show(text);
}

}  // namespace lnf
