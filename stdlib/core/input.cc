// What a program can read: files, standard input and the command's arguments.
#include "stdlib/core/input.h"

#include <unistd.h>

#include <utility>
#include <vector>

#include "absl/strings/str_cat.h"
#include "reducer/machine.h"
#include "runtime/text.h"
#include "stdlib/stdlib.h"

namespace lnf {
namespace {

constexpr size_t kChunkBytes = 1 << 16;
constexpr size_t kLinesAtOnce = 64;
constexpr std::string_view kByteOrderMark = "\xef\xbb\xbf";

struct StandardInput {
  bool taken = false;  // by a reader that keeps all the rest
  Root shared;         // until then, the Input that has been opened on it
};

constexpr size_t kMostReplayedBytes = size_t{4} << 20;

struct Transcript {
  std::string bytes;  // the first of standard input
  bool is_cut = false;
  std::optional<Root> replayed;  // under an InputReplay: the Input, once it is opened
};

void Transcribe(Machine& machine, std::string_view bytes) {
  Transcript& transcript = machine.State<Transcript>();
  if (transcript.is_cut) return;
  if (transcript.bytes.size() + bytes.size() <= kMostReplayedBytes) {
    transcript.bytes += bytes;
  } else {
    transcript.bytes.resize(transcript.bytes.rfind('\n') + 1);
    transcript.is_cut = true;
  }
}

// Null unless there is an InputReplay.
Input* Replayed(Machine& machine) {
  Transcript& transcript = machine.State<Transcript>();
  if (!transcript.replayed) return nullptr;
  Root& input = *transcript.replayed;
  if (!input)
    input = machine.heap().Keep(machine.heap().Make<Input>("-", transcript.bytes)->term());
  return As<Input>(*input);
}

absl::Status CannotRead(std::string_view path, absl::string_view cause) {
  return absl::NotFoundError(absl::StrCat("cannot read ", std::string(path), ": ", cause));
}

absl::Status ReadAlready() {
  return absl::NotFoundError(
      "standard input has been read already; give its contents a name to use them twice");
}

absl::Status CheckMayRead(Machine& machine, std::string_view path) {
  if (path.find('\0') != path.npos) {
    return absl::NotFoundError("a path cannot hold a null character");
  }
  return machine.host().may_read(path) ? absl::OkStatus()
                                       : CannotRead(path, "file access is turned off");
}

absl::StatusOr<Input*> OpenFile(Heap& heap, std::string_view path) {
  absl::StatusOr<InputFile> file = InputFile::Open(std::string(path));
  if (!file.ok()) return CannotRead(path, file.status().message());
  return heap.Make<Input>(std::string(path), *std::move(file));
}

// Once nothing can make the step start again: if r[0] is standard input, no other reader gets it.
void HandOver(Redex& r) {
  if (r[0].string() != "-") return;
  if (std::optional<Root>& replayed = r.machine().State<Transcript>().replayed) {
    *replayed = Root();
  } else {
    r.machine().State<StandardInput>() = {.taken = true, .shared = {}};
  }
}

Term FillAgain(Redex& r, Input& input) {
  const absl::Status status = input.Fill(r.machine());
  r.Charge(kChunkBytes / 512);
  return status.ok() ? Redex::Again() : r.Stuck(std::string(status.message()));
}

Term ReadLines(Redex& r) {
  if (!r[0].IsString()) return r.Stuck(kNeedsPath);
  const absl::StatusOr<Input*> input = Input::Open(r.machine(), r[0].string());
  if (!input.ok()) return r.Stuck(std::string(input.status().message()));
  const Term lines =
      r.Call(r.Sibling("%LINES"), {ListPosition::Start(r.heap(), (*input)->term()).term()});
  HandOver(r);
  return lines;
}

Term LaterLines(Redex& r) {
  ListPosition position(r[0]);
  Input& input = *As<Input>(position.source());
  const Term lines = position.Read(
      r, kLinesAtOnce, [&] { return input.HasLine(r.heap()) ? input.Line(r.heap()) : Term(); },
      [&] { input.SkipLine(); });
  if (lines) return lines;
  if (input.ended()) return kNil;
  const Term again = FillAgain(r, input);
  return again.IsMarker() ? again : position.Failure(r, again);
}

Term SpellLaterLines(Heap& heap, Terms arguments) {
  const ListPosition position(arguments[0]);
  const Term path = String(heap, As<Input>(position.source())->path());
  return position.Spelling(heap, Call(heap, heap.symbols().FindFunctor("", "READ-LINES"), {path}));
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
     .fire =
         [](Redex& r) {
           return WithWholeFile(r, [&r](std::string_view text) { return r.String(text); });
         }},
    {.name = "READ-LINES",
     .rules = "READ-LINES path → the file's lines without their ends, read as they are needed",
     .needs = {kReduced},
     .fire = ReadLines},
    {.name = "%LINES", .needs = {kReduced}, .fire = LaterLines, .spell = SpellLaterLines},
    {.name = "%ARGUMENTS", .needs = {kLazy}, .fire = CommandArguments},
};

}  // namespace

InputReplay::InputReplay(Machine& machine) : machine_(machine) {
  machine.State<Transcript>().replayed.emplace();
}

InputReplay::~InputReplay() { machine_.State<Transcript>().replayed.reset(); }

absl::Status Input::Claim(Machine& machine, std::string_view path) {
  if (absl::Status status = CheckMayRead(machine, path); !status.ok() || path != "-") return status;
  StandardInput& state = machine.State<StandardInput>();
  if (isatty(STDIN_FILENO) == 0 && (state.taken || state.shared)) return ReadAlready();
  state.taken = true;
  return absl::OkStatus();
}

absl::StatusOr<Input*> Input::Standard(Machine& machine) {
  if (Input* input = Replayed(machine)) return input;
  if (absl::Status status = CheckMayRead(machine, "-"); !status.ok()) return status;
  StandardInput& state = machine.State<StandardInput>();
  Input* input = state.shared ? As<Input>(*state.shared) : nullptr;
  // A terminal can go on after an end of file.
  if (input != nullptr && !(input->ended() && input->unread().empty() && isatty(STDIN_FILENO))) {
    return input;
  }
  if (state.taken && isatty(STDIN_FILENO) == 0) return ReadAlready();
  const absl::StatusOr<Input*> opened = OpenFile(machine.heap(), "-");
  if (opened.ok()) state.shared = machine.heap().Keep((*opened)->term());
  return opened;
}

absl::StatusOr<Input*> Input::Open(Machine& machine, std::string_view path) {
  if (path == "-") return Standard(machine);
  if (absl::Status status = CheckMayRead(machine, path); !status.ok()) return status;
  return OpenFile(machine.heap(), path);
}

absl::Status Input::Fill(Machine& machine) {
  buffer_.erase(0, std::exchange(start_, 0));
  const size_t size = buffer_.size();
  if (size + kChunkBytes > buffer_.capacity()) {
    // What is this long is hardly one line, so the whole file will be wanted.
    const size_t whole = size > 4 * kChunkBytes ? file_->size().value_or(0) : 0;
    const size_t capacity =
        whole > size && at_beginning_ ? whole + kChunkBytes : 2 * size + kChunkBytes;
    machine.heap().Require(capacity);
    buffer_.reserve(capacity);
  }
  Touch();
  buffer_.resize(size + kChunkBytes);
  const absl::StatusOr<size_t> count =
      file_->Read(std::span(buffer_).subspan(size), [&machine] { return machine.ShouldStop(); });
  buffer_.resize(size + count.value_or(0));
  if (path_ == "-") Transcribe(machine, std::string_view(buffer_).substr(size));
  if (count.ok() && *count == 0) file_.reset();
  if (count.ok() || absl::IsCancelled(count.status())) return absl::OkStatus();
  return CannotRead(path_, count.status().message());
}

void Input::SkipLineFeed() {
  if (unread().empty() || !std::exchange(after_return_, false)) return;
  if (unread()[0] == '\n') ++start_;
}

void Input::Decode(Heap& heap) {
  if (decoded_) return;
  if (!IsValidUtf8(unread())) {
    // A byte of Windows-1252 may become three, and the bytes themselves are copied once.
    heap.Require(4 * unread().size());
    buffer_ = DecodeText(std::string(unread()));
    start_ = searched_ = 0;
    Touch();
  }
  decoded_ = true;
}

bool Input::HasLine(Heap& heap) {
  if (at_beginning_ && (unread().starts_with("\xff\xfe") || unread().starts_with("\xfe\xff"))) {
    if (!ended()) return false;
    Decode(heap);
  }
  SkipLineFeed();
  searched_ += FindLineEnd(unread().substr(searched_));
  return ended() || searched_ < unread().size();
}

Term Input::Line(Heap& heap) const {
  const size_t mark =
      at_beginning_ && unread().starts_with(kByteOrderMark) ? kByteOrderMark.size() : 0;
  if (unread().size() == mark) return {};
  const std::string_view line = unread().substr(mark, searched_ - mark);
  if (IsValidUtf8(line)) return String(heap, line);
  if (line.size() > kChunkBytes) heap.Require(4 * line.size());
  return String(heap, DecodeText(std::string(line)));
}

void Input::SkipLine() noexcept {
  start_ += std::exchange(searched_, 0);
  after_return_ = unread().starts_with('\r');
  if (!unread().empty()) ++start_;
  at_beginning_ = false;
}

std::string_view Input::Rest(Heap& heap) {
  SkipLineFeed();
  Decode(heap);
  const bool has_mark = at_beginning_ && unread().starts_with(kByteOrderMark);
  return unread().substr(has_mark ? kByteOrderMark.size() : 0);
}

void Input::Discard() {
  std::string().swap(buffer_);
  start_ = searched_ = 0;
  Touch();
}

// An open file counts as large, so that forgotten ones are collected before descriptors run out.
size_t Input::Bytes() const { return buffer_.capacity() + (ended() ? 0 : 16 * kChunkBytes); }

Term WithWholeFile(Redex& r, absl::FunctionRef<Term(std::string_view)> use) {
  if (r[1] == kNil) {
    if (!r[0].IsString()) return r.Stuck(kNeedsPath);
    const absl::StatusOr<Input*> opened = Input::Open(r.machine(), r[0].string());
    if (!opened.ok()) return r.Stuck(std::string(opened.status().message()));
    r[1] = (*opened)->term();
    HandOver(r);
  }
  Input& input = *As<Input>(r[1]);
  if (!input.ended()) return FillAgain(r, input);
  const Term result = use(input.Rest(r.heap()));
  if (!result.IsMarker()) input.Discard();
  return result;
}

Term ListPosition::Spelling(Heap& heap, Term all) const {
  const Term before = node_[kBefore];
  return before == Term::Small(0) ? all : Call(heap, Atom(known::kDrop), {before, all});
}

Term ListPosition::Failure(Redex& r, Term stuck) const {
  return node_[kBefore] == Term::Small(0) ? stuck : r.Error(std::string(Reason(stuck)));
}

Family InputFunctors() { return kFunctors; }

}  // namespace lnf
