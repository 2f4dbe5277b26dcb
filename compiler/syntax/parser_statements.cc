// Tells the kinds of statement apart, and parses all but their expressions.
#include "absl/strings/str_cat.h"
#include "compiler/syntax/parser.h"
#include "runtime/text.h"

namespace lnf {
namespace {

void CheckOneDefinition(std::span<const Syntax> items) {
  const std::string& name = items[0].defined_name();
  for (const Syntax& item : items) {
    if (item.defined_name() != name) {
      throw SyntaxError{item.offset(), "this `define` is of " + name + ", so " +
                                           item.defined_name() + " needs one of its own"};
    }
    if (item.arity() != items[0].arity()) {
      throw SyntaxError{item.offset(),
                        absl::StrCat("the number of arguments of ", name, " is ", items[0].arity(),
                                     " above, but ", item.arity(), " here")};
    }
  }
}

}  // namespace

std::span<const Parser::Draft> Parser::Parse(std::span<const Token> tokens) {
  tokens_ = tokens;
  at_ = 0;
  deepest_ = 0;
  drafts_.clear();
  if (At(Token::kCommand)) {
    ParseCommand();
  } else if (tokens_[1].kind == Token::kAssign) {
    ParseAssignment();
  } else if (At(Token::kOpenRound) && tokens_[1].kind == Token::kDefine) {
    ParseDefine();
  } else if (IsEquation(0)) {
    Push(Equation());
    Finish(Statement::kAddition, 0);
  } else if (Has(0, {Token::kLeftArrow})) {
    Push(Clause(/*in_brackets=*/false));
    Finish(Statement::kAddition, 0);
  } else if (IsGroup()) {
    ParseGroup();
  } else {
    Push(Expression());
    Finish(Statement::kExpression, 0);
  }
  Expect(Token::kEnd, "the end of the statement");
  return drafts_;
}

void Parser::Finish(Statement::Kind kind, uint32_t first_token) {
  drafts_.push_back(
      {kind, program_.Keep(pushed_), tokens_[first_token].begin, tokens_[at_ - 1].end, deepest_});
  pushed_.clear();
}

bool Parser::IsEquation(uint32_t first) const {
  if (tokens_[first].kind == Token::kEquals) return false;
  return tokens_[Find(first, {Token::kEquals, Token::kWhere, Token::kWhereStar, Token::kWhererec,
                              Token::kCase, Token::kLambda, Token::kLeftArrow, Token::kQprog,
                              Token::kForEach})]
             .kind == Token::kEquals;
}

// Bracketed equations or clauses, with or without `&` between them.
bool Parser::IsGroup() const {
  if (!At(Token::kOpenRound)) return false;
  if (tokens_[Find(0, {Token::kAmpersand, Token::kWhere, Token::kWhereStar, Token::kWhererec})]
          .kind == Token::kAmpersand) {
    return true;
  }
  for (uint32_t at = 0; !EndsLevel(at); at = tokens_[at].next) {
    if (tokens_[at].kind != Token::kOpenRound) return false;
    const Token::Kind first = tokens_[at + 1].kind;
    const bool is_clause = first == Token::kOpenRound && Has(at + 1, {Token::kLeftArrow});
    const bool is_named = first == Token::kSymbol || first == Token::kOpenRound;
    if (!is_clause && !(is_named && IsEquation(at + 1))) return false;
  }
  return true;
}

void Parser::ParseGroup() {
  for (bool more = true; more; more = Accept(Token::kAmpersand) || !At(Token::kEnd)) {
    const uint32_t first = at_;
    if (At(Token::kOpenRound) && IsEquation(at_ + 1)) {
      ++at_;
      Push(Equation());
      Expect(Token::kCloseRound, "`)`");
    } else if (At(Token::kOpenRound) && tokens_[at_ + 1].kind == Token::kOpenRound) {
      Push(BracketedClause());
    } else {
      Fail("an equation (f ?x = e) or a clause ((p ?x) <- goal), since `&` joins those");
    }
    Finish(Statement::kAddition, first);
  }
}

void Parser::ParseCommand() {
  const uint32_t offset = token().begin;
  const std::string_view line = Spelling(tokens_[at_++]).substr(1);
  const auto skip_while = [&](size_t at, bool space) {
    for (size_t next = at; at < line.size() && IsSpace(NextCodePoint(line, &next)) == space;) {
      at = next;
    }
    return at;
  };
  const size_t name_end = skip_while(0, /*space=*/false);
  const size_t rest = skip_while(name_end, /*space=*/true);
  Push(Syntax::Leaf(Syntax::kString, offset, program_.Keep(std::string(line.substr(0, name_end)))));
  Push(Syntax::Leaf(Syntax::kString, offset + 1 + rest,
                    program_.Keep(std::string(line.substr(rest)))));
  Finish(Statement::kCommand, 0);
}

void Parser::ParseAssignment() {
  if (!At(Token::kSymbol)) Fail("a name before `:=`");
  Push(Leaf());
  ++at_;
  Push(Expression());
  Finish(Statement::kAssignment, 0);
}

void Parser::ParseDefine() {
  at_ += 2;
  if (At(Token::kOpenRound) && tokens_[at_ + 1].kind == Token::kOpenRound) {
    do {
      Push(BracketedClause());
    } while (Accept(Token::kAmpersand) || !At(Token::kCloseRound));
  } else {
    PushDefinedEquations();
  }
  Expect(Token::kCloseRound, "`)`");
  CheckOneDefinition(pushed_);
  Finish(Statement::kDefinition, 0);
}

void Parser::PushDefinedEquations() {
  const bool several = IsSeveralEquations();
  do {
    const uint32_t offset = token().begin;
    const size_t mark = Mark();
    if (Accept(Token::kOpenRound)) {
      PushLeftSide(Stop::kNothing);
      Expect(Token::kCloseRound, "a pattern or `)`");
    } else {
      if (!At(Token::kSymbol) && !At(Token::kEquals)) Fail("the name to define");
      Push(Leaf());
    }
    if (!token().starts_operand()) Fail("a right side");
    Push(several ? Operand() : Expression());
    Push(Pop(Syntax::kEquation, offset, mark));
  } while (several && !At(Token::kCloseRound));
}

// `(f p...) e (f q...) e ...`, as opposed to one left side and an application without brackets.
bool Parser::IsSeveralEquations() const {
  if (!At(Token::kOpenRound)) return false;
  const std::string name = CanonicalName(Spelling(tokens_[at_ + 1]));
  int count = 0;
  for (uint32_t at = at_; !EndsLevel(at); at = tokens_[at].next, ++count) {
    if (tokens_[at].kind != Token::kOpenRound || CanonicalName(Spelling(tokens_[at + 1])) != name) {
      return false;
    }
    at = tokens_[at].next;
    while (tokens_[at].kind == Token::kQuote) ++at;
    if (!tokens_[at].starts_operand()) return false;
  }
  return count > 1;
}

void Parser::PushLeftSide(Stop stop) {
  if (!token().starts_operand()) Fail("the name to define");
  const size_t mark = Mark();
  PushApplication(stop);
  const Syntax& name = pushed_[mark];
  if (name.kind() == Syntax::kSymbol) return;
  throw SyntaxError{name.offset(),
                    name.kind() == Syntax::kVariable
                        ? "a variable can be defined only after `where`; here, write "
                          "its name without the `?`"
                        : "a definition starts with the name that it defines"};
}

Syntax Parser::Equation() {
  const uint32_t offset = token().begin;
  const size_t mark = Mark();
  PushLeftSide(Stop::kEquals);
  Expect(Token::kEquals, "a pattern or `=`");
  Push(Expression());
  return Pop(Syntax::kEquation, offset, mark);
}

Syntax Parser::BracketedClause() {
  if (!At(Token::kOpenRound) || tokens_[at_ + 1].kind != Token::kOpenRound) {
    Fail("a clause, such as ((p ?x) <- goal)");
  }
  ++at_;
  const Syntax clause = Clause(/*in_brackets=*/true);
  Expect(Token::kCloseRound, "`&` or `)`");
  return clause;
}

Syntax Parser::Clause(bool in_brackets) {
  const uint32_t offset = token().begin;
  const size_t mark = Mark();
  if (in_brackets) ++at_;
  PushLeftSide(Stop::kNothing);
  Push(PopChain(Syntax::kApply, mark));
  if (in_brackets) Expect(Token::kCloseRound, "`)`");
  if (!Accept(Token::kLeftArrow) && !in_brackets) Fail("`<-`");
  Push(Node(Syntax::kVariables, offset, {}));
  for (bool more = !EndsLevel(at_); more;) {
    // In brackets the `&` is optional, so a row of bracketed forms is a row of goals.
    while (in_brackets && At(Token::kOpenRound) &&
           tokens_[token().next].kind == Token::kOpenRound) {
      Push(AtBracketedGenerator() ? Goal() : Operand());
    }
    Push(Goal());
    more = Accept(Token::kAmpersand) || (in_brackets && !EndsLevel(at_));
  }
  return Pop(Syntax::kClause, offset, mark);
}

}  // namespace lnf
