// JSON (RFC 8259) to terms, on RapidJSON's reader. One firing makes the whole value, so no term
// moves meanwhile.

// Its stack adds to a null pointer to see whether it has room.
#ifdef __clang__
#pragma clang attribute push(__attribute__((no_sanitize("pointer-overflow"))), apply_to = function)
#endif
#include <rapidjson/error/en.h>
#include <rapidjson/memorystream.h>
#include <rapidjson/reader.h>
#ifdef __clang__
#pragma clang attribute pop
#endif

#include <algorithm>
#include <charconv>
#include <map>
#include <string>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "runtime/numbers/number.h"
#include "runtime/text.h"
#include "stdlib/core/input.h"
#include "stdlib/core/strings.h"
#include "stdlib/everyday/collections/dictionary.h"
#include "stdlib/everyday/data/data.h"
#include "stdlib/files/table/cells.h"
#include "stdlib/stdlib.h"

namespace lnf::everyday {
namespace {

// The integers that RapidJSON refuses, by their ordinal among the document's numbers.
using LongIntegers = std::map<size_t, std::string_view>;

// RapidJSON refuses an integer beyond the range of floats. This gives the text with a zero in place
// of each such integer, and everything else where it was.
std::string WithoutLongIntegers(std::string_view text, LongIntegers& removed) {
  constexpr size_t kLongDigits = 300;
  std::string masked(text);
  size_t numbers = 0;
  for (size_t at = 0; at < text.size();) {
    if (text[at] == '"') {
      for (++at; at < text.size() && text[at] != '"';) at += text[at] == '\\' ? 2 : 1;
    } else if (text[at] == '-' || absl::ascii_isdigit(text[at])) {
      const std::string_view token =
          text.substr(at, text.find_first_not_of("0123456789+-.eE", at) - at);
      if (token.size() > kLongDigits && table::IsOrdinaryInteger(token)) {
        removed[numbers] = token;
        std::fill_n(&masked[at], token.size(), ' ');
        masked[at] = '0';
      }
      ++numbers;
      at += token.size() - 1;
    }
    ++at;
  }
  return masked;
}

// What RapidJSON calls for each part of a document. False ends the reading.
class TermBuilder {
 public:
  TermBuilder(Machine& machine, const LongIntegers& long_integers)
      : machine_(machine), heap_(machine.heap()), long_integers_(long_integers) {}

  Term result() const { return values_.back(); }
  // Empty if it was the machine that had to stop.
  std::string_view failure() const { return failure_; }

  bool Null() {
    if (!null_) null_ = heap_.symbols().Constructor(kNull);
    return Add(null_);
  }
  bool Bool(bool truth) { return Add(Boolean(truth)); }

  // Never called, since numbers are read as text.
  static bool Int(int /*n*/) { return false; }
  static bool Uint(unsigned /*n*/) { return false; }
  static bool Int64(int64_t /*n*/) { return false; }
  static bool Uint64(uint64_t /*n*/) { return false; }
  static bool Double(double /*n*/) { return false; }

  bool RawNumber(const char* start, size_t size, bool /*copy*/) {
    std::string_view text(start, size);
    if (const auto found = long_integers_.find(numbers_++); found != long_integers_.end()) {
      text = found->second;
    }
    if (const Term integer = table::ShortInteger(text)) return Add(integer);
    const bool is_float = std::ranges::any_of(text, [](char c) { return c == '.' || c > '9'; });
    if (double real = 0;
        is_float && std::from_chars(text.begin(), text.end(), real).ec == std::errc()) {
      return Add(Float(heap_, real));
    }
    const Term number = ParseNumber(heap_, text);
    return number ? Add(number) : Fail("the number is too large for a float");
  }

  bool String(const char* start, size_t size, bool /*copy*/) {
    const std::string_view text(start, size);
    return IsValidUtf8(text) ? Add(lnf::String(heap_, text)) : Fail(kHalfPair);
  }

  bool Key(const char* start, size_t size, bool /*copy*/) {
    auto known = known_keys_.find(absl::string_view(start, size));
    if (known == known_keys_.end()) {
      if (!IsValidUtf8({start, size})) return Fail(kHalfPair);
      if (known_keys_.size() == kMostKnown) known_keys_.clear();
      const Term key = lnf::String(heap_, {start, size});
      known = known_keys_.emplace(absl::string_view(key.string().data(), size), key).first;
    }
    Push(keys_, known->second);
    return true;
  }

  bool StartArray() { return ++depth_ <= kMaxJsonNesting || Fail(kJsonTooDeep); }
  bool StartObject() { return StartArray(); }

  bool EndArray(size_t count) { return Close(count, List(heap_, Terms(values_).last(count))); }

  bool EndObject(size_t count) {
    const std::optional<Dictionary> pattern = PatternOf(Terms(keys_).last(count));
    if (!pattern) return false;
    keys_.resize(keys_.size() - count);
    return Close(count, pattern->Filled(heap_, Terms(values_).last(count)).term());
  }

  static constexpr std::string_view kHalfPair = "a \\u escape is half of a surrogate pair";

 private:
  // Objects with the same keys share them, as far as this many keys and lists of keys are
  // remembered.
  static constexpr size_t kMostKnown = 1 << 14;
  static constexpr size_t kValuesPerCheck = 1 << 14;

  static absl::string_view BytesOf(Terms terms) {
    return {reinterpret_cast<const char*>(terms.data()), terms.size_bytes()};
  }

  std::optional<Dictionary> PatternOf(Terms keys) {
    const auto known = known_patterns_.find(BytesOf(keys));
    if (known != known_patterns_.end()) return known->second;
    const std::optional<Dictionary> pattern = Dictionary::Pattern(machine_, keys);
    // Nothing comes after the outermost object.
    if (!pattern || depth_ == 1) return pattern;
    if (known_patterns_.size() == kMostKnown) known_patterns_.clear();
    const Terms kept = keys.empty() ? keys : Arguments(Construct(heap_, known::kTuple, keys));
    known_patterns_.emplace(BytesOf(kept), *pattern);
    return pattern;
  }

  void Push(std::vector<Term>& stack, Term term) {
    if (stack.size() == stack.capacity()) heap_.Require(3 * stack.size() * sizeof(Term));
    stack.push_back(term);
  }
  bool Add(Term value) {
    Push(values_, value);
    return ++added_ % kValuesPerCheck != 0 || !machine_.ShouldStop();
  }
  bool Close(size_t count, Term value) {
    --depth_;
    values_.resize(values_.size() - count);
    return Add(value);
  }
  bool Fail(std::string_view cause) {
    failure_ = cause;
    return false;
  }

  Machine& machine_;
  Heap& heap_;
  const LongIntegers& long_integers_;
  std::vector<Term> values_, keys_;  // of the arrays and objects that are open
  absl::flat_hash_map<absl::string_view, Term> known_keys_;
  absl::flat_hash_map<absl::string_view, Dictionary> known_patterns_;
  Term null_;
  size_t depth_ = 0, added_ = 0, numbers_ = 0;
  std::string_view failure_;
};

// What other dialects allow, and `rest` starts with. Empty if it is none of that.
std::string_view HabitAt(std::string_view before, std::string_view rest) {
  if (rest.starts_with("//") || rest.starts_with("/*") || rest.starts_with('#'))
    return "JSON has no comments";
  if (rest.starts_with("NaN") || rest.starts_with("Infinity"))
    return "JSON has no NaN or Infinity; write null";
  if (rest.starts_with('\'')) return "a string takes double quotes";
  if (rest.starts_with("```")) return "this is a Markdown fence, which is no part of JSON";
  const bool after_comma = before.substr(0, before.find_last_not_of(" \t\r\n") + 1).ends_with(',');
  return after_comma && rest.find_first_of("]}") == 0 ? "no comma may follow the last item" : "";
}

std::string CauseOf(rapidjson::ParseErrorCode code, std::string_view rest) {
  switch (code) {
    case rapidjson::kParseErrorNone:
    case rapidjson::kParseErrorDocumentRootNotSingular:
      return "more follows the value; for one on each line, use MAP PARSE-JSON (READ-LINES path)";
    case rapidjson::kParseErrorNumberTooBig:
      return "the number is too large for a float";
    case rapidjson::kParseErrorStringUnicodeSurrogateInvalid:
      return std::string(TermBuilder::kHalfPair);
    case rapidjson::kParseErrorStringEscapeInvalid:
      if (rest.starts_with('\\')) return "the backslash starts no escape of JSON";
      return "a string holds a line end or another control character, or is not closed";
    case rapidjson::kParseErrorObjectMissName:
      return "a key in double quotes is needed";
    case rapidjson::kParseErrorValueInvalid:
      return "a value is needed";
    default: {
      std::string sentence = rapidjson::GetParseError_En(code);
      sentence[0] = absl::ascii_tolower(sentence[0]);
      sentence.pop_back();
      return sentence;
    }
  }
}

// "path:3:7: ", or "line 3, column 7: " for a text that is no file.
std::string PlaceOf(std::string_view path, std::string_view before) {
  size_t line = 1, column = 1;
  for (size_t i = 0; i < before.size(); ++i) {
    if ((before[i] & 0xc0) != 0x80) ++column;
    if (before[i] != '\n' && before[i] != '\r') continue;
    if (!before.substr(i).starts_with("\r\n")) ++line;
    column = 1;
  }
  if (path.empty()) return absl::StrCat("line ", line, ", column ", column, ": ");
  return absl::StrCat(std::string(path), ":", line, ":", column, ": ");
}

Term Parse(Redex& r, std::string_view path, std::string_view text,
           const LongIntegers& removed = {}) {
  if (text.size() > UINT32_MAX) return r.Stuck("a JSON text is at most 4 GB long");
  TermBuilder builder(r.machine(), removed);
  rapidjson::MemoryStream stream(text.data(), text.size());
  const rapidjson::ParseResult outcome =
      rapidjson::Reader().Parse < rapidjson::kParseIterativeFlag |
      rapidjson::kParseNumbersAsStringsFlag > (stream, builder);
  r.Charge(stream.Tell() / kBytesPerStep);
  // RapidJSON takes a null character for the end.
  if (outcome && stream.Tell() == text.size()) return builder.result();
  if (outcome.Code() == rapidjson::kParseErrorTermination && builder.failure().empty()) {
    return Redex::Again();
  }
  if (outcome.Code() == rapidjson::kParseErrorNumberTooBig && removed.empty()) {
    r.heap().Require(text.size());
    LongIntegers integers;
    const std::string masked = WithoutLongIntegers(text, integers);
    if (!integers.empty()) return Parse(r, path, masked, integers);
  }
  const size_t offset = outcome ? stream.Tell() : outcome.Offset();
  std::string cause(builder.failure());
  if (cause.empty()) cause = HabitAt(text.substr(0, offset), text.substr(offset));
  if (cause.empty()) cause = CauseOf(outcome.Code(), text.substr(offset));
  if (offset == text.size() && builder.failure().empty() &&
      outcome.Code() != rapidjson::kParseErrorDocumentEmpty) {
    cause = "the text ends before its value does";
  }
  return r.Stuck(PlaceOf(path, text.substr(0, offset)) + cause);
}

Term ParseJson(Redex& r) {
  return r[0].IsString() ? Parse(r, "", r[0].string()) : r.Stuck(kNeedsString);
}

Term ReadJson(Redex& r) {
  return WithWholeFile(r, [&r](std::string_view text) { return Parse(r, r[0].string(), text); });
}

constexpr Functor kFunctors[] = {
    {.name = "PARSE-JSON",
     .library = kData,
     .rules =
         "PARSE-JSON s → the value of the JSON text. An object is a dictionary, an array is a\n"
         "list, and null is NULL",
     .needs = {kReduced},
     .fire = ParseJson},
    {.name = "READ-JSON",
     .library = kData,
     .rules = "READ-JSON path → PARSE-JSON of the file; \"-\" is standard input",
     .needs = {kReduced},
     .scratch = 1,
     .fire = ReadJson},
};

}  // namespace
}  // namespace lnf::everyday

namespace lnf {
Family JsonReadingFunctors() { return everyday::kFunctors; }
}  // namespace lnf
