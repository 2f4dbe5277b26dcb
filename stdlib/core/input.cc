// What a program can read: files, standard input and the command's arguments.
#include <fcntl.h>
#include <poll.h>
#include <unistd.h>

#include <cerrno>
#include <string>
#include <system_error>
#include <vector>

#include "reducer/machine.h"
#include "runtime/text.h"
#include "stdlib/stdlib.h"

namespace lnf {
namespace {

constexpr size_t kChunkBytes = 1 << 16;
constexpr int kPollMilliseconds = 20;

struct StandardInput {
  bool taken = false;
};

// An open file, and what has been read of it but not yet made into terms. Each method changes it
// only after its last allocation, so that a step that ran out of memory can be taken again.
class Input : public Foreign {
 public:
  ~Input() override { Close(); }

  // Returns why the file cannot be read, or nothing.
  std::string Open(Machine& machine, std::string_view path) {
    path_ = path;
    if (path.find('\0') != std::string_view::npos) return "a path cannot hold a null character";
    if (!machine.host().may_read(path)) return Failure("file access is turned off");
    if (path == "-") {
      if (std::exchange(machine.State<StandardInput>().taken, true) && isatty(STDIN_FILENO) == 0) {
        return "standard input has been read already; give its contents a name to use them twice";
      }
      descriptor_ = fcntl(STDIN_FILENO, F_DUPFD_CLOEXEC, 0);
    } else {
      // Without O_NONBLOCK, opening a pipe would wait for a writer, past any time limit.
      descriptor_ = open(path_.c_str(), O_RDONLY | O_CLOEXEC | O_NONBLOCK);
    }
    return descriptor_ < 0 ? Failure(std::generic_category().message(errno)) : "";
  }

  // Reads some more, or returns early if the machine is to stop. Returns the failure, or nothing.
  std::string Fill(Redex& r) {
    pollfd ready{.fd = descriptor_, .events = POLLIN, .revents = 0};
    while (poll(&ready, 1, kPollMilliseconds) <= 0) {
      if (r.machine().ShouldStop()) return "";
    }
    const size_t size = pending_.size();
    if (size + kChunkBytes > pending_.capacity()) r.heap().Require(2 * (size + kChunkBytes));
    Touch();
    pending_.resize(size + kChunkBytes);
    const ssize_t count = read(descriptor_, &pending_[size], kChunkBytes);
    const int error = errno;
    pending_.resize(size + std::max<ssize_t>(count, 0));
    r.Charge(pending_.size() - size);
    if (count == 0) Close();
    if (count >= 0 || error == EINTR || error == EAGAIN) return "";
    return Failure(std::generic_category().message(error));
  }

  bool ended() const { return descriptor_ < 0; }
  const std::string& path() const { return path_; }
  int64_t lines_taken() const { return lines_taken_; }

  // Everything, once ended().
  Term Text(Heap& heap) const {
    heap.Require(2 * pending_.size());
    return String(heap, DecodeText(pending_));
  }

  // Whether Lines() has at least one line to give, or the end.
  bool HasLines() {
    const bool utf16 = pending_.starts_with("\xff\xfe") || pending_.starts_with("\xfe\xff");
    if (lines_taken_ == 0 && utf16) {
      if (!ended()) return false;
      pending_ = DecodeText(pending_);
    }
    if (after_return_ && !pending_.empty()) {
      if (pending_[0] == '\n') pending_.erase(0, 1);
      after_return_ = false;
    }
    searched_ =
        std::find_if(pending_.data() + searched_, pending_.data() + pending_.size(), IsLineEnd) -
        pending_.data();
    return ended() || searched_ < pending_.size();
  }

  // The whole lines that have arrived, followed by `rest` unless the file has ended.
  Term Lines(Heap& heap, Term rest) {
    std::vector<Term> lines;
    std::string_view text = pending_;
    if (lines_taken_ == 0 && text.starts_with("\xef\xbb\xbf")) text.remove_prefix(3);
    while (!text.empty()) {
      const size_t length = std::ranges::find_if(text, IsLineEnd) - text.begin();
      if (length == text.size() && !ended()) break;
      const std::string_view line = text.substr(0, length);
      lines.push_back(IsValidUtf8(line) ? String(heap, line)
                                        : String(heap, DecodeText(std::string(line))));
      text.remove_prefix(length);
      if (text.starts_with('\r')) text.remove_prefix(1);
      if (text.starts_with('\n')) text.remove_prefix(1);
    }
    const Term list = List(heap, lines, ended() ? kNil : rest);
    after_return_ = pending_.ends_with('\r');
    pending_.erase(0, pending_.size() - text.size());
    searched_ = 0;
    lines_taken_ += std::ssize(lines);
    return list;
  }

  // An open file counts as large, so that forgotten ones are collected before descriptors run out.
  size_t Bytes() const override { return pending_.capacity() + (ended() ? 0 : 16 * kChunkBytes); }

 private:
  static bool IsLineEnd(char c) { return c == '\n' || c == '\r'; }

  std::string Failure(std::string_view cause) const {
    return "cannot read " + path_ + ": " + std::string(cause);
  }

  void Close() {
    if (descriptor_ >= 0) close(std::exchange(descriptor_, -1));
  }

  std::string path_;
  int descriptor_ = -1;
  std::string pending_;
  size_t searched_ = 0;  // pending_ has no line end before this
  int64_t lines_taken_ = 0;
  bool after_return_ = false;
};

// The lines of a file from some point on. It remembers them, as they can be read only once.
class Position : public Foreign {
 public:
  explicit Position(Term input) : input_(input) {}

  Term Lines(Redex& r) {
    if (lines_) return lines_;
    Input& input = *As<Input>(input_);
    if (!input.HasLines()) {
      const std::string failure = input.Fill(r);
      return failure.empty() ? Redex::Again() : r.Stuck(failure);
    }
    Position* next = r.heap().Make<Position>(input_);
    Touch();
    lines_ = input.Lines(r.heap(), r.Call(r.self(), {next->term()}));
    next->lines_before_ = input.lines_taken();
    return lines_;
  }

  void Trace(Tracer& tracer) override {
    tracer.Visit(input_);
    tracer.Visit(lines_);
  }
  size_t Bytes() const override { return sizeof(*this); }
  Term Spelling(Heap& heap) override {
    const Term all = Call(heap, heap.symbols().FindFunctor("", "READ-LINES"),
                          {String(heap, As<Input>(input_)->path())});
    return lines_before_ == 0 ? all
                              : Call(heap, Atom(known::kDrop), {Term::Small(lines_before_), all});
  }

 private:
  Term input_, lines_;
  int64_t lines_before_ = 0;
};

// Opens the file r[0] into the scratch slot r[1] and returns null, or returns the stuck call.
Term Open(Redex& r) {
  if (r[1] != kNil) return {};
  if (!r[0].IsString()) return r.Stuck("a path is a string");
  Input* input = r.heap().Make<Input>();
  const std::string failure = input->Open(r.machine(), r[0].string());
  if (!failure.empty()) return r.Stuck(failure);
  r[1] = input->term();
  return {};
}

Term ReadText(Redex& r) {
  if (const Term stuck = Open(r)) return stuck;
  Input& input = *As<Input>(r[1]);
  if (input.ended()) return input.Text(r.heap());
  const std::string failure = input.Fill(r);
  return failure.empty() ? Redex::Again() : r.Stuck(failure);
}

Term ReadLines(Redex& r) {
  if (const Term stuck = Open(r)) return stuck;
  return r.Call(r.Sibling("%LINES"), {r.heap().Make<Position>(r[1])->term()});
}

Term CommandArguments(Redex& r) {
  std::vector<Term> strings;
  for (const std::string& argument : r.machine().host().arguments) {
    strings.push_back(r.String(DecodeText(argument)));
  }
  return List(r.heap(), strings);
}

constexpr Functor kFunctors[] = {
    {.name = "READ-TEXT",
     .rules = "READ-TEXT path → the file as one string; \"-\" is standard input",
     .needs = {kReduced},
     .scratch = 1,
     .fire = ReadText},
    {.name = "READ-LINES",
     .rules = "READ-LINES path → the file's lines without their ends, read as they are needed",
     .needs = {kReduced},
     .scratch = 1,
     .fire = ReadLines},
    {.name = "%LINES",
     .needs = {kReduced},
     .fire = [](Redex& r) { return As<Position>(r[0])->Lines(r); },
     .spell = [](Heap& heap,
                 Terms arguments) { return As<Position>(arguments[0])->Spelling(heap); }},
    {.name = "%ARGUMENTS", .needs = {kLazy}, .fire = CommandArguments},
};

}  // namespace

Family InputFunctors() { return kFunctors; }

}  // namespace lnf
