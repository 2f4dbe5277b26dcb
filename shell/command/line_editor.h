// Lines from the keyboard, with editing, history and completion by libedit.
#pragma once

#include <cstdint>
#include <deque>
#include <string>

#include "shell/session.h"

struct editline;
struct historyW;

namespace lnf {

// Where input or output is not a terminal, lines are read as they come.
class LineEditor {
 public:
  enum class Outcome : uint8_t { kLine, kCancelled, kEnd };

  explicit LineEditor(Session& session);
  LineEditor(const LineEditor&) = delete;
  LineEditor& operator=(const LineEditor&) = delete;
  ~LineEditor();

  bool is_terminal() const { return is_terminal_; }

  // `line` has no final line break, but a recalled or pasted one may be several lines.
  Outcome Read(const std::string& prompt, std::string& line);
  // Whether input has arrived already, as in a paste, that goes on with the last statement.
  bool NextLineIsIndented();
  // Adds to the history.
  void Remember(const std::string& entry);

 private:
  static LineEditor& Of(editline* editor);

  void StartEditing();
  Outcome ReadEdited(const std::string& prompt, std::string& line);
  Outcome ReadPlain(const std::string& prompt, std::string& line);
  bool Receive(int milliseconds);
  int NextByte();
  bool DropUnboundSequence();
  int NextKey(wchar_t& key);
  unsigned char Complete();
  unsigned char Paste();
  void List(const std::vector<std::string>& words);

  Session& session_;
  const bool is_terminal_;
  editline* editor_ = nullptr;
  historyW* history_ = nullptr;
  std::string history_path_;
  std::wstring prompt_;
  std::deque<char> received_;
  bool cancelled_ = false;
  bool ended_ = false;
};

}  // namespace lnf
