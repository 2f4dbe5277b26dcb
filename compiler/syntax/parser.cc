// The parser's tools, and expressions outside brackets.
#include "compiler/syntax/parser.h"

#include <algorithm>
#include <charconv>
#include <utility>

#include "runtime/text.h"

namespace lnf {
namespace {

// What a token that is out of place is for.
std::string_view Hint(const Token& token) {
  if (token.is_where()) return "; put brackets around the expression that it belongs to";
  switch (token.kind) {
    case Token::kComma:
      return "; commas separate the items of [a,b] or {a,b}";
    case Token::kSemicolon:
      return "; a comment starts with `;;`";
    case Token::kPairSign:
      return "; a pair is written [a:b] or [a,b:rest], and a command starts its line";
    case Token::kEllipsis:
      return "; a range is written [1,..,9], [1,3,..,9] or [1,..]";
    case Token::kAssign:
      return "; only a name can stand before it";
    case Token::kDefine:
      return "; (define ...) is a statement of its own";
    case Token::kForEach:
    case Token::kQprog:
      return "; it must come first in round brackets";
    default:
      return "";
  }
}

// Whether an equation of this arity adds to the local function whose last row is `previous`.
// In a where* it may be a new function that hides the old.
bool Continues(const Syntax& previous, size_t arity, bool sequential) {
  const auto is_variable = [](const Syntax& pattern) {
    return pattern.kind() == Syntax::kVariable || pattern.kind() == Syntax::kWildcard;
  };
  return previous.patterns().size() == arity &&
         !(sequential && std::ranges::all_of(previous.patterns(), is_variable));
}

}  // namespace

Syntax Parser::Expression(Stop stop) {
  const size_t mark = Mark();
  Push(Composition(stop));
  while (token().is_where()) Push(LocalDefinitions());
  return PopChain(Syntax::kWhere, mark);
}

Syntax Parser::LocalDefinitions() {
  const Token& keyword = tokens_[at_++];
  const size_t mark = Mark();
  std::vector<Syntax> function;  // The name and the rows of the local function under way.
  const auto end_function = [&] {
    if (function.empty()) return;
    const uint32_t offset = function[0].offset();
    const Syntax rows = program_.Node(Syntax::kLambda, offset, std::span(function).subspan(1));
    Push(Node(Syntax::kBinding, offset, {function[0], rows}));
    function.clear();
  };
  do {
    if (!token().starts_operand() || At(Token::kEquals)) Fail("a local definition, such as ?x = 1");
    const Syntax left = Application(Stop::kEquals);
    Expect(Token::kEquals, "`=` in this local definition");
    const Syntax right = Composition();
    if (left.kind() == Syntax::kSymbol) {
      throw SyntaxError{left.offset(), "a local name is a variable: write ?" + left.text()};
    }
    if (left.kind() != Syntax::kApply || left[0].kind() != Syntax::kVariable) {
      end_function();
      Push(Node(Syntax::kBinding, left.offset(), {left, right}));
      continue;
    }
    if (function.empty() || function[0].text() != left[0].text() ||
        !Continues(function.back(), left.size() - 1, keyword.kind == Token::kWhereStar)) {
      end_function();
      function.push_back(left[0]);
    }
    const size_t row = Mark();
    for (const Syntax& pattern : left.children().subspan(1)) Push(pattern);
    Push(right);
    function.push_back(Pop(Syntax::kRow, left.offset(), row));
  } while (Accept(Token::kAmpersand) || Accept(Token::kSemicolon));
  end_function();
  return Pop(keyword.kind == Token::kWhere       ? Syntax::kParallel
             : keyword.kind == Token::kWhereStar ? Syntax::kSequential
                                                 : Syntax::kRecursive,
             keyword.begin, mark);
}

Syntax Parser::Composition(Stop stop) {
  const size_t mark = Mark();
  do {
    Push(Application(stop));
  } while (Accept(Token::kCompose));
  return PopChain(Syntax::kCompose, mark);
}

Syntax Parser::Application(Stop stop) {
  const size_t mark = Mark();
  PushApplication(stop);
  return PopChain(Syntax::kApply, mark);
}

void Parser::PushApplication(Stop stop) {
  if (Stops(stop)) Fail("an expression");
  // `((f a) b)` is `f a b`. Reading through the brackets saves copying the arguments at each level.
  if (At(Token::kOpenRound) && tokens_[at_ + 1].starts_operand() &&
      !Has(at_ + 1,
           {Token::kLambda, Token::kCompose, Token::kWhere, Token::kWhereStar, Token::kWhererec})) {
    Enter();
    PushApplication(Stop::kNothing);
    Expect(Token::kCloseRound, "`)`");
    Leave();
  } else if (const Syntax function = Operand(); function.kind() == Syntax::kApply) {
    for (const Syntax& part : function.children()) Push(part);
  } else {
    Push(function);
  }
  while (!Stops(stop)) Push(Operand());
}

bool Parser::Stops(Stop stop) const {
  return !token().starts_operand() || (stop == Stop::kEquals && At(Token::kEquals)) ||
         (stop == Stop::kForEachWord && (AtWord("IN") || AtWord("AND") || AtWord("INSTANTIATE")));
}

Syntax Parser::Operand() {
  if (!token().starts_operand()) Fail("an expression");
  if (token().kind < Token::kQuote) return Leaf();
  const Token& first = token();
  Enter();
  const Syntax operand = first.kind == Token::kOpenRound ? RoundBrackets()
                         : first.kind == Token::kLambda  ? Lambda()
                         : first.kind == Token::kCase    ? Case()
                         : first.kind == Token::kQuote
                             ? Node(Syntax::kQuote, first.begin, {Operand()})
                             : Collection();
  Leave();
  return operand;
}

Syntax Parser::Leaf() {
  const Token& leaf = tokens_[at_++];
  if (leaf.kind == Token::kString) {
    return Syntax::Leaf(Syntax::kString, leaf.begin,
                        program_.Keep(Lexer::Unescape(program_.text(), leaf)));
  }
  if (leaf.kind == Token::kNumber) {
    const std::string_view digits = Spelling(leaf);
    int64_t value = 0;
    const auto [end, error] = std::from_chars(digits.begin(), digits.end(), value);
    if (error == std::errc() && end == digits.end()) return Syntax::Integer(leaf.begin, value);
    return Syntax::Leaf(Syntax::kNumber, leaf.begin, program_.Keep(std::string(digits)));
  }
  return Syntax::Leaf(leaf.kind == Token::kVariable   ? Syntax::kVariable
                      : leaf.kind == Token::kWildcard ? Syntax::kWildcard
                                                      : Syntax::kSymbol,
                      leaf.begin, Name(leaf));
}

// After the λ.
Syntax Parser::Lambda() {
  const uint32_t offset = tokens_[at_ - 1].begin;
  const size_t mark = Mark();
  if (Accept(Token::kOpenRound)) {
    do {
      if (!token().starts_operand()) Fail("a pattern");
      Push(Operand());
    } while (!Accept(Token::kCloseRound));
  } else if (At(Token::kVariable) || At(Token::kWildcard) || At(Token::kOpenSquare)) {
    Push(Operand());
  } else {
    Fail("a variable or (patterns) after λ, as in (λ ?x (f ?x))");
  }
  if (!token().starts_operand()) Fail("the body of the λ");
  Push(Expression());
  return Node(Syntax::kLambda, offset, {Pop(Syntax::kRow, offset, mark)});
}

// After the `case`.
Syntax Parser::Case() {
  const uint32_t offset = tokens_[at_ - 1].begin;
  const size_t mark = Mark();
  Push(Operand());
  do {
    if (!token().starts_operand()) Fail("a pattern, as in `case e pattern -> value endcase`");
    const Syntax pattern = Application(Stop::kNothing);
    Expect(Token::kRightArrow, "`->` after the pattern");
    Push(Node(Syntax::kRow, pattern.offset(), {pattern, Expression()}));
  } while (Accept(Token::kBar));
  Expect(Token::kEndcase, "`|` or `endcase`");
  return Pop(Syntax::kCase, offset, mark);
}

bool Parser::AtWord(std::string_view name) const {
  return At(Token::kSymbol) && CanonicalName(Spelling(token())) == name;
}

bool Parser::Accept(Token::Kind kind) {
  if (!At(kind)) return false;
  ++at_;
  return true;
}

void Parser::Expect(Token::Kind kind, std::string_view expected) {
  if (!Accept(kind)) Fail(expected);
}

void Parser::Fail(std::string_view expected) const {
  std::string message = "expected " + std::string(expected) + ", but ";
  if (At(Token::kEnd)) {
    message += "the statement ends here; a line that continues it must be indented";
  } else {
    message +=
        At(Token::kString) ? "found a string" : "found `" + std::string(Spelling(token())) + "`";
    message += Hint(token());
  }
  throw SyntaxError{token().begin, std::move(message)};
}

bool Parser::EndsLevel(uint32_t index) const {
  return tokens_[index].closes() || tokens_[index].kind == Token::kEnd;
}

uint32_t Parser::Find(uint32_t from, std::initializer_list<Token::Kind> kinds) const {
  while (!EndsLevel(from) && std::ranges::find(kinds, tokens_[from].kind) == kinds.end()) {
    from = tokens_[from].next;
  }
  return from;
}

bool Parser::Has(uint32_t from, std::initializer_list<Token::Kind> kinds) const {
  return !EndsLevel(Find(from, kinds));
}

std::string_view Parser::Spelling(const Token& token) const {
  return std::string_view(program_.text()).substr(token.begin, token.end - token.begin);
}

const std::string* Parser::Name(const Token& token) {
  std::string name = CanonicalName(Spelling(token));
  if (const auto known = names_.find(name); known != names_.end()) return known->second;
  const std::string* kept = program_.Keep(std::move(name));
  names_.emplace(*kept, kept);
  return kept;
}

// Takes the token that starts a level of nesting.
void Parser::Enter() {
  if (depth_ == kMaxNesting) throw SyntaxError{token().begin, TooDeep()};
  deepest_ = std::max(deepest_, ++depth_);
  ++at_;
}

Syntax Parser::Pop(Syntax::Kind kind, uint32_t offset, size_t mark) {
  const Syntax node = program_.Node(kind, offset, std::span(pushed_).subspan(mark));
  pushed_.erase(pushed_.begin() + static_cast<ptrdiff_t>(mark), pushed_.end());
  return node;
}

Syntax Parser::PopChain(Syntax::Kind kind, size_t mark) {
  const Syntax first = pushed_[mark];
  if (Mark() > mark + 1) return Pop(kind, first.offset(), mark);
  pushed_.pop_back();
  return first;
}

Syntax Parser::Node(Syntax::Kind kind, uint32_t offset, std::initializer_list<Syntax> children) {
  return program_.Node(kind, offset, children);
}

}  // namespace lnf
