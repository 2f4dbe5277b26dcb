// The tokens of Brand X's bracket notation, read and written. brand-x.read.lnf has the grammar.
#include <string>
#include <vector>

#include "runtime/numbers/number.h"
#include "runtime/text.h"
#include "stdlib/stdlib.h"

namespace lnf {
namespace {

constexpr std::string_view kLibrary = "brand-x";

// Each of these is a token by itself, or starts one; `/` makes any character part of a name.
constexpr std::string_view kSigns = "()[]{}&!=*'";
constexpr std::string_view kOtherDelimiters = ":;\"`,";

bool IsAmong(char32_t c, std::string_view characters) {
  return c < 0x80 && characters.find(static_cast<char>(c)) != characters.npos;
}

bool IsControl(char32_t c) { return c < ' ' || c == 0x7F; }

bool EndsName(char32_t c) {
  return IsSpace(c) || IsControl(c) || IsAmong(c, kSigns) || IsAmong(c, kOtherDelimiters);
}

// Gives a list of `%TOKEN [line•column] what`, where `what` is a sign as a string, `%ATOM value`,
// `%COLONS count` or, last, %END. After a fault it ends with `%BAD message`.
class Tokenizer {
 public:
  Tokenizer(Heap& heap, std::string_view text)
      : heap_(heap), text_(NormalizeLineEnds(std::string(text))) {}

  Term Tokens() {
    std::vector<Term> tokens;
    while (!ended_) {
      SkipBlanks();
      const Term place = Pair(heap_, Term::Small(line_), Term::Small(column_));
      tokens.push_back(Make("%TOKEN", {place, Next()}));
    }
    return List(heap_, tokens);
  }

 private:
  bool AtEnd() const { return at_ == text_.size(); }
  char32_t Peek() const {
    size_t at = at_;
    return NextCodePoint(text_, &at);
  }
  char32_t Take() {
    const char32_t c = NextCodePoint(text_, &at_);
    line_ += c == '\n' ? 1 : 0;
    column_ = c == '\n' ? 1 : column_ + 1;
    return c;
  }
  Term Make(std::string_view name, std::initializer_list<Term> arguments) {
    return Apply(heap_, heap_.symbols().Constructor(name), arguments);
  }
  Term Fault(std::string_view message) {
    ended_ = true;
    return Make("%BAD", {String(heap_, message)});
  }

  void SkipBlanks() {
    for (bool in_comment = false; !AtEnd() && (in_comment || IsSpace(Peek()) || Peek() == ';');) {
      const char32_t c = Take();
      in_comment = c == ';' || (in_comment && c != '\n');
    }
  }

  Term Next() {
    if (AtEnd()) {
      ended_ = true;
      return Make("%END", {});
    }
    if (IsAmong(Peek(), kSigns)) return String(heap_, std::string(1, static_cast<char>(Take())));
    if (Peek() == '"') return Text();
    if (IsAmong(Peek(), "`,")) {
      return Fault("backquote and comma have no meaning here: separate items by spaces");
    }
    if (IsControl(Peek())) return Fault("this is a stray control character");
    int64_t colons = 0;
    for (; !AtEnd() && Peek() == ':'; ++colons) Take();
    return colons > 0 ? Make("%COLONS", {Term::Small(colons)}) : Word();
  }

  // Within quotes, `/` also escapes; `/n` and `/r` are the line ends.
  Term Text() {
    std::string contents;
    for (Take(); !AtEnd();) {
      char32_t c = Take();
      if (c == '"') return Make("%ATOM", {String(heap_, contents)});
      if (c == '/' && !AtEnd()) {
        c = Take();
        c = c == 'n' ? '\n' : c == 'r' ? '\r' : c;
      }
      AppendCodePoint(c, &contents);
    }
    return Fault("this string is never closed");
  }

  Term Word() {
    std::string word;
    bool escaped = false;
    while (!AtEnd() && !EndsName(Peek())) {
      if (Peek() == '/') {
        Take();
        if (AtEnd()) return Fault("nothing follows the `/` in this name");
        escaped = true;
      }
      AppendCodePoint(Take(), &word);
    }
    if (word == "." && !escaped) return String(heap_, word);
    if (!escaped && ClassifyNumeral(word) != Numeral::kNone) {
      const Term number = ParseNumber(heap_, word);
      return number ? Make("%ATOM", {number}) : Fault("this number is out of range");
    }
    const std::string name = CanonicalName(word);
    if (name.starts_with('%') || name.starts_with('?')) {
      return Fault("a name cannot start with `%` or `?`");
    }
    const Term builtin = heap_.symbols().FindFunctor("", name);
    return Make("%ATOM", {builtin ? builtin : heap_.symbols().Constructor(name)});
  }

  Heap& heap_;
  const std::string text_;
  size_t at_ = 0;
  int64_t line_ = 1;
  int64_t column_ = 1;
  bool ended_ = false;
};

std::string SpellString(std::string_view contents) {
  std::string text = "\"";
  for (const char c : contents) {
    if (c == '"' || c == '/' || c == '\n' || c == '\r') text += '/';
    text += c == '\n' ? 'n' : c == '\r' ? 'r' : c;
  }
  return text + '"';
}

std::string SpellName(std::string_view name) {
  std::string text = name == "." || ClassifyNumeral(name) != Numeral::kNone ? "/" : "";
  for (size_t at = 0; at < name.size();) {
    const char32_t c = NextCodePoint(name, &at);
    if (EndsName(c) || c == '/') text += '/';
    AppendCodePoint(c, &text);
  }
  return text;
}

Term Spell(Redex& r) {
  if (r[0] == kNil) return r.String("[]");
  if (r[0].IsNumber()) return r.String(FormatNumber(r.heap(), r[0]));
  if (r[0].IsString()) return r.String(SpellString(r[0].string()));
  if (r[0].IsSymbol()) {
    const std::string_view name = r.heap().symbols()[r[0].symbol()].name;
    if (!name.starts_with('%')) return r.String(SpellName(name));
  }
  return r.Error("NOTATION: a function, a graph, a world or a structure has no notation");
}

constexpr Functor kFunctors[] = {
    {.name = "%BRAND-X.TOKENS",
     .library = kLibrary,
     .rules = "%TOKENS text → its tokens",
     .needs = {kReduced},
     .fire =
         [](Redex& r) {
           return r[0].IsString() ? Tokenizer(r.heap(), r[0].string()).Tokens()
                                  : r.Stuck("a string is needed");
         }},
    {.name = "%BRAND-X.SPELL",
     .library = kLibrary,
     .rules = "%SPELL atom → its token, as a string",
     .needs = {kReduced},
     .fire = Spell},
};

}  // namespace

Family NotationFunctors() { return kFunctors; }

}  // namespace lnf
