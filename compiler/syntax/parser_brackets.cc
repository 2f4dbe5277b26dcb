// What stands in brackets. Each function starts after the opening one.
#include "compiler/syntax/parser.h"

namespace lnf {

Syntax Parser::RoundBrackets() {
  const uint32_t offset = tokens_[at_ - 1].begin;
  if (At(Token::kCloseRound)) throw SyntaxError{offset, "`()` is empty; the empty list is []"};
  const Syntax inside = Accept(Token::kLambda)    ? Lambda()
                        : Accept(Token::kForEach) ? ForEach(offset)
                        : Accept(Token::kQprog)   ? Qprog(offset)
                                                  : Expression();
  Expect(Token::kCloseRound, "`)`");
  return inside;
}

Syntax Parser::ForEach(uint32_t offset) {
  const size_t mark = Mark();
  Push(Node(Syntax::kList, offset, {}));  // Keeps the template's place.
  for (;; ++at_) {
    const Syntax pattern = Application(Stop::kForEachWord);
    if (!AtWord("IN") && !At(Token::kLeftArrow)) Fail("`in` after the pattern");
    ++at_;
    Push(Node(Syntax::kGenerator, pattern.offset(), {pattern, Composition(Stop::kForEachWord)}));
    if (!AtWord("AND")) break;
  }
  if (!AtWord("INSTANTIATE")) Fail("`and` or `instantiate`");
  ++at_;
  const Syntax item = Expression();
  pushed_[mark] = item;
  return Pop(Syntax::kComprehension, offset, mark);
}

Syntax Parser::Qprog(uint32_t offset) {
  const size_t mark = Mark();
  do {
    const uint32_t begin = token().begin;
    const Syntax step = Qualifier();
    const Syntax variables = Node(Syntax::kVariables, begin, {});
    if (step.kind() == Syntax::kGenerator) {
      Push(Node(Syntax::kStep, begin, {step[0], variables, step[1]}));
    } else {
      const Syntax anything = Syntax::Leaf(Syntax::kWildcard, begin, program_.Keep("?"));
      Push(Node(Syntax::kStep, begin, {anything, variables, step}));
    }
  } while (Accept(Token::kSemicolon));
  return Pop(Syntax::kQprog, offset, mark);
}

Syntax Parser::Collection() {
  const Token& opener = tokens_[at_ - 1];
  const bool is_set = opener.kind == Token::kOpenCurly;
  const size_t mark = Mark();
  if (!token().closes()) Push(Expression());
  const bool has_bar = Accept(Token::kBar);
  const Syntax inside =
      has_bar ? Comprehension(opener.begin, mark, is_set) : Items(opener.begin, mark, is_set);
  if (is_set) {
    Expect(Token::kCloseCurly, "`}`");
  } else {
    Expect(Token::kCloseSquare, "`]`");
  }
  return is_set && !has_bar ? Node(Syntax::kSet, opener.begin, {inside}) : inside;
}

// After the first item, if there is one.
Syntax Parser::Items(uint32_t offset, size_t mark, bool is_set) {
  while (Accept(Token::kComma)) {
    if (Mark() - mark <= 2 && Accept(Token::kEllipsis)) {
      if (token().closes()) return Pop(Syntax::kOpenRange, offset, mark);
      Expect(Token::kComma, "a comma after `..`, as in [1,..,9]");
      Push(Expression());
      return Pop(Syntax::kClosedRange, offset, mark);
    }
    Push(Expression());
  }
  if (is_set || !Accept(Token::kPairSign)) return Pop(Syntax::kList, offset, mark);
  Push(Expression());
  return Pop(Syntax::kDottedList, offset, mark);
}

// After the template and the bar.
Syntax Parser::Comprehension(uint32_t offset, size_t mark, bool is_set) {
  const bool starts_with_generator =
      tokens_[Find(at_, {Token::kSemicolon, Token::kLeftArrow})].kind == Token::kLeftArrow;
  if (starts_with_generator && !Has(at_, {Token::kExists, Token::kAmpersand})) {
    do {
      Push(Qualifier());
    } while (Accept(Token::kSemicolon));
    return Pop(is_set ? Syntax::kZfSet : Syntax::kComprehension, offset, mark);
  }
  Push(ExistentialVariables());
  do {
    Push(Goal());
  } while (Accept(Token::kAmpersand) || Accept(Token::kSemicolon));
  return Pop(is_set ? Syntax::kAbsoluteSet : Syntax::kAbsoluteList, offset, mark);
}

Syntax Parser::ExistentialVariables() {
  const uint32_t offset = token().begin;
  const size_t mark = Mark();
  if (Accept(Token::kExists)) {
    Expect(Token::kOpenRound, "variables in brackets, as in exists (?x ?y)");
    while (!Accept(Token::kCloseRound)) {
      if (!At(Token::kVariable)) Fail("a variable");
      Push(Leaf());
    }
  }
  return Pop(Syntax::kVariables, offset, mark);
}

Syntax Parser::Qualifier() {
  const Syntax left = Composition();
  if (!Accept(Token::kLeftArrow)) return left;
  return Node(Syntax::kGenerator, left.offset(), {left, Composition()});
}

bool Parser::AtBracketedGenerator() const {
  return At(Token::kOpenRound) &&
         tokens_[Find(at_ + 1, {Token::kQprog, Token::kForEach, Token::kLeftArrow})].kind ==
             Token::kLeftArrow;
}

// A qualifier, which may stand in brackets even if it is `term ε list`.
Syntax Parser::Goal() {
  if (!AtBracketedGenerator()) return Qualifier();
  Enter();
  const Syntax goal = Qualifier();
  Expect(Token::kCloseRound, "`)`");
  Leave();
  return goal;
}

}  // namespace lnf
