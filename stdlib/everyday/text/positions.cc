// Lengths and positions, which count code points.
#include <algorithm>
#include <array>

#include "reducer/machine.h"
#include "runtime/numbers/number.h"
#include "runtime/text.h"
#include "stdlib/everyday/text/text.h"
#include "stdlib/stdlib.h"

namespace lnf::everyday {
namespace {

bool StartsCodePoint(char byte) { return (byte & 0xc0) != 0x80; }

// A string's length, and the last place that was looked up in it.
class Bookmark {
 public:
  Bookmark() = default;
  explicit Bookmark(Term string) : string_(string), length_(CountCodePoints(string.string())) {}

  Term string() const { return string_; }
  size_t length() const { return length_; }

  // Where a code point starts, counting from 0, or the end for length().
  size_t OffsetOf(size_t index) {
    constexpr size_t kStride = 256;
    const std::string_view text = string_.string();
    if (length_ == text.size()) return index;
    while (index_ > index) {
      const size_t bytes = std::min(index_ - index, kStride);
      offset_ -= bytes;
      index_ -= CountCodePoints(text.substr(offset_, bytes));
    }
    while (index_ < index) {
      const size_t bytes = std::min(index - index_, kStride);
      index_ += CountCodePoints(text.substr(offset_, bytes));
      offset_ += bytes;
    }
    while (offset_ < text.size() && !StartsCodePoint(text[offset_])) ++offset_;
    return offset_;
  }

 private:
  Term string_;
  size_t length_ = 0;
  size_t offset_ = 0, index_ = 0;  // so many code points start before the offset
};

// Those of the last few long strings, so that a loop along one takes linear time.
class Bookmarks final : public Foreign {
 public:
  // Null for a string that is as quick to measure again.
  static Bookmark* For(Redex& r, Term string) {
    constexpr size_t kShortBytes = 128;
    if (string.string().size() <= kShortBytes) return nullptr;
    struct Kept {
      Root root;
    };
    Root& root = r.machine().State<Kept>().root;
    if (!root) root = r.heap().Keep(r.heap().Make<Bookmarks>()->term());
    return &static_cast<Bookmarks*>(Foreign::Of(*root))->Find(r, string);
  }

  // A mark keeps no string alive, and so lasts only while its string is sure not to move.
  void Trace(Tracer& tracer) override {
    for (size_t i = 0; i < marks_.size(); ++i) {
      if (tracer.major() || is_young_[i]) marks_[i] = {};
    }
  }
  size_t Bytes() const override { return sizeof(*this); }

 private:
  Bookmark& Find(Redex& r, Term string) {
    const auto found = std::ranges::find(marks_, string, &Bookmark::string);
    if (found != marks_.end()) return *found;
    r.Charge(string.string().size() / kBytesPerStep);
    Touch();
    newest_ = (newest_ + 1) % marks_.size();
    is_young_[newest_] = r.heap().IsYoung(string.node());
    return marks_[newest_] = Bookmark(string);
  }

  std::array<Bookmark, 8> marks_;
  std::array<bool, 8> is_young_{};
  size_t newest_ = 0;
};

Term Length(Redex& r) {
  const Bookmark* mark = Bookmarks::For(r, r[0]);
  return Term::Small(
      static_cast<int64_t>(mark != nullptr ? mark->length() : CountCodePoints(r[0].string())));
}

int64_t Clamped(Term integer) {
  return integer.IsSmall() ? integer.small() : Sign(integer) * Term::kMaxSmall;
}

Term Slice(Redex& r) {
  if (!IsInteger(r[0]) || !IsInteger(r[1])) return r.Stuck("a position is an integer");
  Bookmark own;
  Bookmark* mark = Bookmarks::For(r, r[2]);
  if (mark == nullptr) mark = &(own = Bookmark(r[2]));
  const int64_t first = std::max<int64_t>(Clamped(r[0]), 1);
  const int64_t last = std::min(Clamped(r[1]), static_cast<int64_t>(mark->length()));
  if (first > last) return r.String("");
  const size_t start = mark->OffsetOf(first - 1);
  return ChargedString(r, r[2].string().substr(start, mark->OffsetOf(last) - start));
}

Term PositionOf(Redex& r) {
  const std::string_view text = r[1].string();
  const size_t offset = FindText(text, r[0].string());
  r.Charge(std::min(offset, text.size()) / kBytesPerStep);
  if (offset == text.npos) return Term::Small(0);
  return Term::Small(static_cast<int64_t>(CountCodePoints(text.substr(0, offset))) + 1);
}

Term Width(Redex& r) {
  r.Charge(r[0].string().size() / kBytesPerStep);
  return Term::Small(static_cast<int64_t>(DisplayWidth(r[0].string())));
}

constexpr Functor kFunctors[] = {
    {.name = "TEXT-LENGTH",
     .library = kText,
     .rules = "TEXT-LENGTH s → the number of code points",
     .needs = {kReduced},
     .fire = OnStrings<Length>},
    {.name = "TEXT-WIDTH",
     .library = kText,
     .rules = "TEXT-WIDTH s → the number of columns that s takes on a terminal",
     .needs = {kReduced},
     .fire = OnStrings<Width>},
    {.name = "SLICE",
     .library = kText,
     .rules = "SLICE from to s → the code points at those positions and between them, counting\n"
              "from 1, as far as s has them",
     .needs = {kReduced, kReduced, kReduced},
     .fire = OnStrings<Slice, 2>},
    {.name = "POSITION-OF",
     .library = kText,
     .rules = "POSITION-OF part s → where part first occurs in s, counting from 1; 0 if nowhere",
     .needs = {kReduced, kReduced},
     .fire = OnStrings<PositionOf>},
};

}  // namespace

size_t CountCodePoints(std::string_view text) {
  const size_t ascii = AsciiPrefix(text);
  return ascii + std::ranges::count_if(text.substr(ascii), StartsCodePoint);
}

}  // namespace lnf::everyday

namespace lnf {
Family TextPositionFunctors() { return everyday::kFunctors; }
}  // namespace lnf
