// Reading files and standard input as text.
#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>

#include "absl/functional/function_ref.h"
#include "absl/status/statusor.h"
#include "reducer/functor.h"
#include "runtime/system/input_file.h"
#include "stdlib/core/strings.h"

namespace lnf {

inline constexpr std::string_view kNeedsPath = "a path is a string";

// An open file, and what has been read of it but not yet made into terms. Each method changes it
// only after its last allocation, so that a step that ran out of memory can be taken again.
// Failures say "cannot read PATH: cause".
class Input : public Foreign {
 public:
  // For "-" it is Standard().
  static absl::StatusOr<Input*> Open(Machine& machine, std::string_view path);
  // What is left of standard input. It fails once READ-TEXT, READ-LINES or Claim() has taken all
  // the rest, unless that is a terminal.
  static absl::StatusOr<Input*> Standard(Machine& machine);
  // For a reader that opens the path by other means.
  static absl::Status Claim(Machine& machine, std::string_view path);

  Input(std::string path, InputFile file) : path_(std::move(path)), file_(std::move(file)) {}
  Input(std::string path, std::string bytes) : path_(std::move(path)), buffer_(std::move(bytes)) {}

  const std::string& path() const { return path_; }
  bool ended() const { return !file_; }
  // Reads some more. It returns early, with no failure, if the machine has to stop.
  absl::Status Fill(Machine& machine);

  // Whether there is a whole line to take, or the file has ended.
  bool HasLine(Heap& heap);
  // Once HasLine(): the next line without its end, or null at the end of the file.
  Term Line(Heap& heap) const;
  // Moves past that line.
  void SkipLine() noexcept;
  // Once ended(): all that has not been taken, as valid UTF-8. It lasts until Discard().
  std::string_view Rest(Heap& heap);
  void Discard();

  size_t Bytes() const override;

 private:
  std::string_view unread() const { return std::string_view(buffer_).substr(start_); }
  void SkipLineFeed();
  void Decode(Heap& heap);

  std::string path_;
  std::optional<InputFile> file_;
  std::string buffer_;
  size_t start_ = 0;
  size_t searched_ = 0;  // unread() has no line end before this
  bool at_beginning_ = true;
  bool after_return_ = false;
  bool decoded_ = false;
};

// While it lives, standard input is not touched. Open() and Standard() give instead what has been
// read of it so far, from the start, up to a few megabytes.
class InputReplay {
 public:
  explicit InputReplay(Machine& machine);
  InputReplay(const InputReplay&) = delete;
  InputReplay& operator=(const InputReplay&) = delete;
  ~InputReplay();

 private:
  Machine& machine_;
};

// The `fire` of a functor whose argument is a path, and which has one scratch slot: reads the whole
// file, and gives what `use` makes of its text. That may be Redex::Again().
Term WithWholeFile(Redex& r, absl::FunctionRef<Term(std::string_view text)> use);

// A place in a lazy list whose items can be read only once, and are therefore remembered here. It
// is a node, so that the items can die young.
class ListPosition {
 public:
  static ListPosition Start(Heap& heap, Term source) {
    return ListPosition(Construct(heap, known::kTuple, {source, Term::Small(0), kFalse}));
  }
  explicit ListPosition(Term term) : node_(*term.node()) {}

  Term term() const { return Term::Construction(&node_); }
  Term source() const { return node_[kSource]; }
  // How the list from here on prints, given how all of it does.
  Term Spelling(Heap& heap, Term all) const;
  // The list from here on, where its source has failed with `stuck`. After some items it is an
  // ERROR, since printing its spelling would read the source again, up to the same failure.
  Term Failure(Redex& r, Term stuck) const;

  // The list from here on: up to `most` items, and then the redex's functor applied to a later
  // position. Null if no item is ready. `make` gives the next item or null, and has to give the
  // same again until `consume` is called, which must not throw.
  template <typename Make, typename Consume>
  Term Read(Redex& r, size_t most, Make make, Consume consume) {
    if (node_[kItems] != kFalse) return node_[kItems];
    const ListPosition next = Start(r.heap(), source());
    const Term rest = r.Call(r.self(), {next.term()});
    Node* last = &node_;
    for (size_t count = 0, field = kItems; BatchHasRoom(r.heap(), count++, most); field = 1) {
      const Term item = make();
      if (!item) break;
      const Term cell = r.Pair(item, rest);
      r.heap().Store(last, field, cell);
      last = cell.node();
      next.node_[kBefore] = Term::Small(node_[kBefore].small() + static_cast<int64_t>(count));
      consume();
      r.Charge(1);
    }
    return node_[kItems] != kFalse ? node_[kItems] : Term();
  }

 private:
  enum Field : uint8_t { kSource, kBefore, kItems };

  Node& node_;
};

}  // namespace lnf
