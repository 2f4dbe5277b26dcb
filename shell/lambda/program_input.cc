#include "shell/lambda/program_input.h"

#include <algorithm>
#include <array>
#include <utility>

#include "absl/strings/ascii.h"
#include "compiler/abstraction/lifting.h"
#include "compiler/lambda/notations/textbook_reader.h"
#include "reducer/functor.h"
#include "runtime/system/input_file.h"
#include "shell/strings.h"

namespace lnf {
namespace {

constexpr size_t kChunkBytes = 1 << 16;

Term Closed(Heap& heap, std::string_view text) {
  TextbookReader reader(text, 0, Dialect::kWords, std::pmr::new_delete_resource());
  return LiftLambdas(heap, *reader.Next()->term, {});
}

// The state behind the one unreduced tail of the list.
class InputStream : public Foreign {
 public:
  InputStream(TopLevel& top, Convention convention, const LeadingInput& leading, InputFile file)
      : top_(top),
        file_(std::move(file)),
        pending_(leading.bytes),
        in_line_end_(leading.after_text) {
    if (leading.after_text && !leading.goes_on) {
      if (convention == Convention::kBits) std::erase_if(pending_, absl::ascii_isspace);
      if (std::ranges::all_of(pending_, absl::ascii_isspace)) pending_.clear();
      in_line_end_ = !pending_.empty();
    }
    MakeItems(top.heap, convention);
  }

  // It changes the stream only after its last allocation.
  Term Next(Redex& r) {
    if (at_ == pending_.size()) return Refill(r);
    const char byte = pending_[at_];
    if (in_line_end_ && (byte == '\r' || byte == '\n')) {
      in_line_end_ = byte == '\r';
      ++at_;
      return Redex::Again();
    }
    const Term cell =
        Apply(r.heap(), cons_, {items_[static_cast<uint8_t>(byte)], r.Call(r.self(), {term()})});
    in_line_end_ = false;
    ++at_;
    return cell;
  }

  void Trace(Tracer& tracer) override {
    for (Term& item : items_) tracer.Visit(item);
    tracer.Visit(cons_);
    tracer.Visit(end_);
  }
  size_t Bytes() const override { return sizeof(*this) + pending_.capacity(); }

 private:
  void MakeItems(Heap& heap, Convention convention) {
    const Term zero = Closed(heap, "λx y.x"), one = Closed(heap, "λx y.y");
    const Term successor = Closed(heap, "λn f x.f (n f x)");
    cons_ = Closed(heap, "λh t z.z h t");
    end_ = one;
    Term numeral = one;
    for (size_t byte = 0; byte < items_.size(); ++byte) {
      if (convention == Convention::kBits) {
        items_[byte] = byte % 2 == 0 ? zero : one;
      } else if (convention == Convention::kBytes) {
        items_[byte] = end_;
        for (int bit = 0; bit < 8; ++bit) {
          items_[byte] = Apply(heap, cons_, {(byte >> bit & 1) == 0 ? zero : one, items_[byte]});
        }
      } else {
        items_[byte] = std::exchange(numeral, Apply(heap, successor, {numeral}));
      }
    }
    if (convention == Convention::kLazyK)
      end_ = Call(heap, Atom(known::kY), {Apply(heap, cons_, {numeral})});
  }

  Term Refill(Redex& r) {
    top_.output.Flush();
    if (!top_.output.status().ok()) r.machine().Interrupt();
    char chunk[kChunkBytes];
    const absl::StatusOr<size_t> count =
        file_.Read(chunk, [&] { return r.machine().ShouldStop(); });
    if (absl::IsCancelled(count.status())) return Redex::Again();
    if (!count.ok())
      return r.Error(Concat("cannot read standard input: ", MessageOf(count.status())));
    if (*count == 0) return end_;
    pending_.assign(chunk, *count);
    at_ = 0;
    return Redex::Again();
  }

  TopLevel& top_;
  InputFile file_;
  std::string pending_;
  size_t at_ = 0;
  bool in_line_end_;
  std::array<Term, 256> items_;  // by byte
  Term cons_, end_;
};

constexpr Functor kRestOfInput = {
    .name = "%PROGRAM-INPUT", .needs = {kReduced}, .fire = [](Redex& r) {
      InputStream* stream = As<InputStream>(r[0]);
      return stream != nullptr ? stream->Next(r) : r.Stuck("it is internal");
    }};

}  // namespace

absl::StatusOr<Term> ProgramInput(TopLevel& top, Convention convention,
                                  const LeadingInput& leading) {
  if (!top.MayRead("-")) {
    return absl::PermissionDeniedError("cannot read standard input: file access is turned off");
  }
  absl::StatusOr<InputFile> file = InputFile::Open("-");
  if (!file.ok()) {
    return absl::NotFoundError(Concat("cannot read standard input: ", MessageOf(file.status())));
  }
  Term functor = top.heap.symbols().FindFunctor({}, kRestOfInput.name);
  if (!functor) functor = Install(top.heap, kRestOfInput);
  return Call(top.heap, functor,
              {top.heap.Make<InputStream>(top, convention, leading, *std::move(file))->term()});
}

}  // namespace lnf
