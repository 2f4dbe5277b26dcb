// Terms to JSON. The writer pauses wherever a part has to be reduced.
#include <cmath>
#include <string>
#include <vector>

#include "absl/strings/str_format.h"
#include "runtime/numbers/number.h"
#include "stdlib/core/show.h"
#include "stdlib/core/strings.h"
#include "stdlib/core/walking.h"
#include "stdlib/everyday/collections/dictionary.h"
#include "stdlib/everyday/collections/gathering.h"
#include "stdlib/everyday/data/data.h"
#include "stdlib/files/table/cells.h"
#include "stdlib/stdlib.h"

namespace lnf::everyday {
namespace {

class JsonWriter final : public Foreign {
 public:
  JsonWriter(Heap& heap, Term value, bool indents) : heap_(heap), next_(value), indents_(indents) {}

  // The part to write next: a value, or the rest of the innermost list. Null at the end.
  Term next() const { return next_; }
  const std::string& text() const { return text_; }

  // Writes what `part`, the reduced form of next(), starts with. Returns why it cannot, or nothing.
  std::string Write(Term part) { return in_list_ ? WriteRest(part) : WriteValue(part); }

  void Trace(Tracer& tracer) override {
    tracer.Visit(next_);
    rests_.Trace(tracer);
  }
  size_t Bytes() const override { return sizeof(*this) + text_.capacity() + rests_.Bytes(); }

 private:
  std::string WriteValue(Term value) {
    if (value == kNil || value.IsPair()) return Open("[]", value);
    if (ViewOf(value, Collection::kDictionary) != nullptr)
      return Open("{}", ItemsOf(value, Collection::kDictionary));
    if (ViewOf(value, Collection::kArray) != nullptr)
      return Open("[]", ItemsOf(value, Collection::kArray));
    if (value.IsString()) {
      AppendQuoted(value.string());
    } else if (value.Is(Kind::kRatio) && std::isfinite(ToDouble(value))) {
      Append(FormatNumber(heap_, Float(heap_, ToDouble(value))));
    } else if (IsInteger(value) || value.IsFloat()) {
      Append(FormatNumber(heap_, value));
    } else if (value == kTrue || value == kFalse) {
      Append(value == kTrue ? "true" : "false");
    } else if (IsAbsent(heap_, value)) {
      Append("null");
    } else {
      return "JSON has no form for " + ShowTerm(heap_, value) + "; SHOW makes a string of it";
    }
    return GoOn();
  }

  std::string WriteRest(Term list) {
    const char closer = closers_.back();
    if (list == kNil) {
      closers_.pop_back();
      if (!is_first_) BreakLine();
      Append({&closer, 1});
      return GoOn();
    }
    if (!list.IsPair()) return "JSON has no form for a list that ends in " + ShowTerm(heap_, list);
    if (!is_first_) Append(",");
    BreakLine();
    Reserve(heap_, rests_, 1);
    rests_.push_back(list.tl());
    next_ = list.hd();
    in_list_ = false;
    if (closer == ']') return "";
    const Term key = next_.hd();
    if (!key.IsString() && !key.IsNumber() && !key.IsSymbol()) {
      return "a key in JSON is a string, and " + ShowTerm(heap_, key) + " is none";
    }
    AppendQuoted(table::TextOf(heap_, key));
    Append(indents_ ? ": " : ":");
    next_ = next_.tl();
    return "";
  }

  Term ItemsOf(Term value, Collection collection) {
    Node& view = *ViewOf(value, collection);
    return static_cast<CollectionType*>(Foreign::Of(view[0]))->Items(heap_, view);
  }

  std::string Open(std::string_view brackets, Term items) {
    if (closers_.size() == kMaxJsonNesting) return std::string(kJsonTooDeep);
    Append(brackets.substr(0, 1));
    closers_ += brackets[1];
    next_ = items;
    in_list_ = is_first_ = true;
    return "";
  }

  // After a whole value.
  std::string GoOn() {
    next_ = rests_.empty() ? Term() : rests_.back();
    if (next_) rests_.pop_back();
    in_list_ = true;
    is_first_ = false;
    return "";
  }

  void Append(std::string_view more) { AppendText(heap_, more, text_); }
  void BreakLine() {
    if (indents_) Append("\n" + std::string(2 * closers_.size(), ' '));
  }
  void AppendQuoted(std::string_view text) {
    constexpr std::string_view kEscaped = "\"\\\b\f\n\r\t", kLetters = "\"\\bfnrt";
    Append("\"");
    size_t done = 0;
    for (size_t i = 0; i < text.size(); ++i) {
      if (static_cast<unsigned char>(text[i]) >= ' ' && text[i] != '"' && text[i] != '\\') continue;
      Append(text.substr(done, i - done));
      const size_t escape = kEscaped.find(text[i]);
      Append(escape != kEscaped.npos ? std::string{'\\', kLetters[escape]}
                                     : absl::StrFormat("\\u%04x", text[i]));
      done = i + 1;
    }
    Append(text.substr(done));
    Append("\"");
  }

  Heap& heap_;
  Term next_;
  bool indents_;
  bool in_list_ = false, is_first_ = false;
  std::string closers_;  // of the open arrays and objects
  TermVector rests_;     // their items after those being written
  std::string text_;
};

template <bool kIndents>
Term ToJson(Redex& r) {
  enum Slot : uint8_t { kValue, kWriter, kPart };
  JsonWriter* writer = As<JsonWriter>(r[kWriter]);
  Term part = writer != nullptr ? r[kPart] : r[kValue];
  if (writer == nullptr) writer = r.heap().Make<JsonWriter>(r.heap(), part, kIndents);
  // If memory runs out below, the next firing finds no writer and starts again.
  r[kWriter] = kNil;
  writer->Touch();
  const size_t size_before = writer->text().size();
  for (int i = 0; i < kItemsPerFiring && part.IsReduced(); ++i) {
    if (part.IsHeld()) return r.HeldBy(part);
    if (const std::string failure = writer->Write(part); !failure.empty()) return r.Stuck(failure);
    if (!writer->next()) return r.String(writer->text());
    part = Follow(writer->next());
    r.Charge(1);
  }
  r.Charge((writer->text().size() - size_before) / kBytesPerStep);
  r[kWriter] = writer->term();
  r[kPart] = part;
  return part.IsReduced() ? Redex::Again() : Redex::Reduce(kPart);
}

constexpr Functor kFunctors[] = {
    {.name = "TO-JSON",
     .library = kData,
     .rules = "TO-JSON x → x as JSON text, without spaces and with the keys in order",
     .needs = {kReduced},
     .scratch = 2,
     .fire = ToJson<false>},
    {.name = "TO-INDENTED-JSON",
     .library = kData,
     .rules = "TO-INDENTED-JSON x → TO-JSON x, with each item on a line of its own",
     .needs = {kReduced},
     .scratch = 2,
     .fire = ToJson<true>},
};

}  // namespace
}  // namespace lnf::everyday

namespace lnf {
Family JsonWritingFunctors() { return everyday::kFunctors; }
}  // namespace lnf
