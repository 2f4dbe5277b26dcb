#include "compiler/lambda/notations/textbook_reader.h"

#include <algorithm>
#include <array>
#include <charconv>
#include <utility>

#include "absl/strings/ascii.h"
#include "compiler/lambda/lambda_builder.h"
#include "compiler/syntax/syntax_error.h"

namespace lnf {

// A shift-reduce parser, whose stack holds the constructs that are open.
class TextbookReader::StatementReader {
 public:
  explicit StatementReader(TextbookReader& reader)
      : reader_(reader),
        lexer_(reader.lexer_),
        builder_(reader.memory_),
        open_(reader.memory_),
        bindings_(reader.memory_),
        innermost_(reader.memory_) {}

  TextbookStatement Read() && {
    statement_.begin = lexer_.peek().begin;
    Open(Construct::kStatement, lexer_.peek());
    if (NamesEndIn(Lexeme::kEquals, /*within_line=*/true)) {
      statement_.name = lexer_.Spelling(lexer_.Take());
      ReadParameters();
    }
    while (Step()) continue;
    statement_.end = lexer_.taken_end();
    statement_.term = std::move(builder_).Finish(CloseBodies());
    return std::move(statement_);
  }

 private:
  using Part = LambdaBuilder::Part;

  static constexpr size_t kMaxRunTogether = 8;

  struct Construct {
    enum Kind : uint8_t {
      // These wait for a sign.
      kStatement,
      kBracket,
      kLetValue,  // of the last binding
      // These run as far right as they can.
      kLambdaBody,  // of the last binding
      kLetBody,     // the same
    };

    Kind kind;
    Lexeme opener;
    std::optional<Part> term{};  // what it holds so far
  };

  struct Binding {
    uint32_t name;
    uint32_t hidden;  // the `innermost_` of the name before
    Part variable;
    Part value{};  // in a let
    bool used = false;
  };

  // Takes what comes next. False at the end of the statement.
  bool Step() {
    const Lexeme next = lexer_.peek();
    const bool finished = waiting_ == 0 && open_.back().term;
    if (finished && (next.in_column_one || next.kind == Lexeme::kEnd)) return false;
    if (!next.starts_term() && !open_.back().term) Fail("a term");
    switch (next.kind) {
      case Lexeme::kName:
        Supply(Meaning(lexer_.Take()));
        return true;
      case Lexeme::kLambda:
        ReadBinders(lexer_.Take());
        return true;
      case Lexeme::kOpen:
        Open(Construct::kBracket, lexer_.Take());
        return true;
      case Lexeme::kLet:
        OpenDefinition(lexer_.Take());
        return true;
      default:
        return Close(next);
    }
  }

  // `sign` starts no term, and so ends all bodies.
  bool Close(const Lexeme& sign) {
    const Part term = CloseBodies();
    const Construct construct = open_.back();
    if (construct.kind == Construct::kStatement) {
      if (sign.kind == Lexeme::kClose)
        throw SyntaxError{sign.begin, Quoted(sign) + " closes nothing"};
      if (sign.kind != Lexeme::kSemicolon) Fail("the end of the statement");
      lexer_.Take();
      return false;
    }
    const bool bracket = construct.kind == Construct::kBracket;
    const std::string closer = lexer_.Spelling(construct.opener) == "[" ? "`]`" : "`)`";
    if (bracket ? Quoted(sign) != closer
                : sign.kind != Lexeme::kSemicolon && sign.kind != Lexeme::kIn) {
      FailUnclosed(construct.opener, bracket ? closer : "`;` or `in`");
    }
    open_.pop_back();
    --waiting_;
    lexer_.Take();
    if (bracket) {
      Supply(term);
    } else {
      CloseDefinition(construct.opener, term, sign);
    }
    return true;
  }

  // Returns what the innermost construct that waits for a sign then holds.
  Part CloseBodies() {
    Part term = open_.back().term.value_or(Part{});
    while (open_.back().kind >= Construct::kLambdaBody) {
      const Binding binding = bindings_.back();
      innermost_[binding.name] = binding.hidden;
      bindings_.pop_back();
      CountLetters(builder_.name(binding.name), -1);
      term = builder_.Lambda(binding.variable, term);
      if (open_.back().kind == Construct::kLetBody) term = builder_.Apply(term, binding.value);
      open_.pop_back();
      term = Supply(term);
    }
    return term;
  }

  void ReadBinders(const Lexeme& lambda) {
    if (reader_.dialect_ == Dialect::kDeBruijn) return OpenLambda(lambda, LambdaNode::kNoName);
    if (lexer_.peek().kind != Lexeme::kName) Fail("a variable after " + Quoted(lambda));
    if (!NamesEndIn(Lexeme::kDot, /*within_line=*/false)) return OpenLambda(lambda, TakeName());
    while (lexer_.peek().kind == Lexeme::kName) OpenLambda(lambda, TakeName());
    lexer_.Take();
  }

  // From after the name that is defined to after the `=`.
  void ReadParameters() {
    if (reader_.dialect_ != Dialect::kWords && lexer_.peek().kind == Lexeme::kName) {
      Fail(reader_.dialect_ == Dialect::kLetters ? "`=`, since each name is one letter here"
                                                 : "`=`");
    }
    while (lexer_.peek().kind == Lexeme::kName) {
      const Lexeme parameter = lexer_.peek();
      OpenLambda(parameter, TakeName());
    }
    if (lexer_.peek().kind != Lexeme::kEquals) Fail("`=`");
    lexer_.Take();
  }

  void OpenLambda(const Lexeme& opener, uint32_t name) {
    Bind(name);
    Open(Construct::kLambdaBody, opener);
  }

  void OpenDefinition(const Lexeme& let) {
    if (reader_.dialect_ == Dialect::kDeBruijn) {
      throw SyntaxError{let.begin, "there is no `let` among de Bruijn indices"};
    }
    if (lexer_.peek().kind != Lexeme::kName) Fail("a name to define, or `in`");
    Bind(TakeName());
    Open(Construct::kLetValue, let);
    ReadParameters();
  }

  // let x = M in N is (λx.N) M, or (λx.N) (Y (λx.M)) if M mentions x.
  void CloseDefinition(const Lexeme& let, Part value, const Lexeme& sign) {
    Binding& binding = bindings_.back();
    if (binding.used) {
      value = builder_.Apply(builder_.Leaf(Combinator(known::kY)),
                             builder_.Lambda(binding.variable, value));
      binding.variable = builder_.Variable(binding.name);
    }
    binding.value = value;
    Open(Construct::kLetBody, let);
    if (sign.kind == Lexeme::kIn) return;
    if (lexer_.peek().kind != Lexeme::kIn) return OpenDefinition(let);
    lexer_.Take();
  }

  void Open(Construct::Kind kind, const Lexeme& opener) {
    open_.push_back({kind, opener});
    if (kind == Construct::kBracket || kind == Construct::kLetValue) ++waiting_;
  }

  Part Supply(Part operand) {
    std::optional<Part>& term = open_.back().term;
    return term.emplace(term ? builder_.Apply(*term, operand) : operand);
  }

  // Whether one or more names come next, and then this sign.
  bool NamesEndIn(Lexeme::Kind sign, bool within_line) const {
    if (lexer_.peek().kind != Lexeme::kName) return false;
    TextbookLexer ahead = lexer_;
    do {
      ahead.Take();
      if (within_line && ahead.peek().in_column_one) return false;
    } while (ahead.peek().kind == Lexeme::kName);
    return ahead.peek().kind == sign;
  }

  uint32_t TakeName() { return Intern(lexer_.Spelling(lexer_.Take())); }
  uint32_t Intern(std::string_view spelling) {
    const uint32_t name = builder_.Intern(spelling);
    if (name >= innermost_.size()) innermost_.resize(name + 1);
    return name;
  }

  void Bind(uint32_t name) {
    if (innermost_.empty()) innermost_.resize(1);
    bindings_.push_back({name, innermost_[name], builder_.Variable(name)});
    innermost_[name] = bindings_.size();
    CountLetters(builder_.name(name), 1);
  }

  Part Meaning(const Lexeme& lexeme) {
    const std::string_view spelling = lexer_.Spelling(lexeme);
    if (reader_.dialect_ == Dialect::kDeBruijn && absl::ascii_isdigit(spelling[0])) {
      return VariableAt(lexeme);
    }
    const uint32_t name = Intern(spelling);
    if (innermost_[name] == 0) {
      NoteIfRunTogether(spelling);
      return builder_.Leaf({LambdaNode::kName, name});
    }
    Binding& binding = bindings_[innermost_[name] - 1];
    binding.used = true;
    return binding.variable;
  }

  Part VariableAt(const Lexeme& lexeme) const {
    const std::string_view digits = lexer_.Spelling(lexeme);
    size_t index = 0;
    const char* end = digits.data() + digits.size();
    if (std::from_chars(digits.data(), end, index).ptr != end || index == 0 ||
        index > bindings_.size()) {
      throw SyntaxError{lexeme.begin, "this is not the index of a λ around it; the nearest is 1"};
    }
    return bindings_[bindings_.size() - index].variable;
  }

  // The variables in scope may be meant as one for each letter if they are as short as λxyz's.
  void CountLetters(std::string_view name, int change) {
    if (name.size() > 4) return;
    for (const char c : name) {
      if (absl::ascii_isalpha(c)) bound_letters_[c] += change;
    }
  }

  void NoteIfRunTogether(std::string_view name) {
    std::vector<std::string>& noted = statement_.run_together;
    if (noted.size() == kMaxRunTogether || std::ranges::count(noted, name) > 0) return;
    const auto is_bound = [&](char c) { return absl::ascii_isalpha(c) && bound_letters_[c] > 0; };
    if (reader_.dialect_ != Dialect::kWords || !std::ranges::all_of(name, is_bound)) return;
    noted.emplace_back(name);
  }

  std::string Quoted(const Lexeme& lexeme) const {
    return "`" + std::string(lexer_.Spelling(lexeme)) + "`";
  }

  [[noreturn]] void Fail(const std::string& expected) const {
    const Lexeme& next = lexer_.peek();
    reader_.ran_out_ = next.kind == Lexeme::kEnd;
    if (next.kind == Lexeme::kEnd || next.kind == Lexeme::kCommand) {
      throw SyntaxError{lexer_.taken_end(), "expected " + expected + ", but the statement ends"};
    }
    throw SyntaxError{next.begin, "expected " + expected + ", but found " + Quoted(next)};
  }

  [[noreturn]] void FailUnclosed(const Lexeme& opener, const std::string& closer) const {
    const Lexeme::Kind next = lexer_.peek().kind;
    // An `=` most likely belongs to the next statement.
    const bool ended = next == Lexeme::kEnd || next == Lexeme::kCommand ||
                       (next == Lexeme::kEquals && opener.kind == Lexeme::kOpen);
    if (!ended) Fail(closer);
    reader_.ran_out_ = next == Lexeme::kEnd;
    throw SyntaxError{opener.begin, "this " + Quoted(opener) + " is never closed: " +
                                        (opener.kind == Lexeme::kLet ? "`in`" : closer) +
                                        " is missing"};
  }

  TextbookReader& reader_;
  TextbookLexer& lexer_;
  TextbookStatement statement_;
  LambdaBuilder builder_;
  std::pmr::vector<Construct> open_;
  size_t waiting_ = 0;  // brackets and let values among them
  std::pmr::vector<Binding> bindings_;
  std::pmr::vector<uint32_t> innermost_;  // by name: its position in `bindings_` from 1, or 0
  std::array<int, 128> bound_letters_{};
};

std::optional<TextbookStatement> TextbookReader::Next() {
  const Lexeme first = lexer_.peek();
  if (first.kind == Lexeme::kEnd) return std::nullopt;
  if (first.kind != Lexeme::kCommand) return StatementReader(*this).Read();
  lexer_.Take();
  return TextbookStatement{.begin = first.begin, .end = first.end};
}

}  // namespace lnf
