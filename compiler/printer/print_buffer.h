// The printer's output, in which a cycle is written once, with `whererec`.
#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "runtime/memory/foreign.h"
#include "runtime/memory/node_index.h"
#include "runtime/term.h"

namespace lnf {

// Where a term stands in the text, which decides its brackets.
enum class Place : uint8_t {
  kTop,
  kItem,      // in a list
  kHead,      // applied to what follows
  kArgument,  // after a space
  kQuoted,    // after '
  kTail,      // after •
  kCell,      // a pair that goes on with a list, so that its text starts with a comma
};

inline bool IsOperand(Place place) { return place == Place::kArgument || place == Place::kQuoted; }

// ?A, ?B, ... ?Z, ?AA, ...
std::string VariableName(size_t number);

// Text is held back from the Enter() of a node until that node is left. A node that is entered
// again meanwhile gets a name, and its text moves to a definition after the outermost node.
class PrintBuffer {
 public:
  explicit PrintBuffer(bool ascii) : ascii_(ascii) {}

  void Append(std::string_view text) {
    text_.append(text);
    written_ += text.size();
    if (!text.empty()) last_ = text.back();
  }
  bool EndsWith(char c) const { return last_ == c; }
  std::string_view dot() const { return ascii_ ? ":" : "•"; }
  std::string_view ellipsis() const { return ascii_ ? "..." : "…"; }

  // Starts the text of a node, which lasts until LeaveFrom(level). If the node is on a cycle,
  // writes its name instead and returns false.
  bool Enter(Term node, Place place, size_t level);
  // Ends the nodes that were entered at this level or a higher one.
  void LeaveFrom(size_t level) {
    while (!open_.empty() && open_.back().level >= level) Leave();
  }
  bool holding() const { return !open_.empty(); }
  // Keeps the name of a cycle from capturing this variable.
  void NoteVariable(std::string_view name);
  // Stops holding text back.
  void Release();

  size_t ready() const { return holding() ? open_.front().start : text_.size(); }
  std::string Take();
  size_t written() const { return written_; }

  void Trace(Tracer& tracer) { nodes_.Trace(tracer); }
  size_t Bytes() const;

 private:
  static constexpr size_t kUnnamed = SIZE_MAX;

  struct Visit {
    bool open = false;
    size_t name = kUnnamed;
  };
  struct OpenNode {
    size_t number, start, level;
    Place place;
  };

  void Leave();
  std::string Cut(const OpenNode& node);
  void SpellNames(size_t start);
  void Forget();

  bool ascii_;
  std::string text_;
  size_t written_ = 0;
  char last_ = 0;
  NodeIndex nodes_;
  std::vector<Visit> visits_;  // by number in `nodes_`
  std::vector<OpenNode> open_;
  std::vector<std::string> definitions_;  // by name
  size_t definition_bytes_ = 0;
  std::vector<std::string_view> variables_;
};

}  // namespace lnf
