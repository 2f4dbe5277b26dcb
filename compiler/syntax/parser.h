// Tokens to syntax tree, by recursive descent. Patterns are parsed as expressions; the scope
// resolver checks them.
#pragma once

#include <cstdint>
#include <initializer_list>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "compiler/syntax/lexer.h"
#include "compiler/syntax/syntax.h"
#include "runtime/memory/hash_table.h"

namespace lnf {

// Throws SyntaxError.
class Parser {
 public:
  // A statement whose scopes are still to be resolved.
  struct Draft {
    Statement::Kind kind;
    std::span<Syntax> items;
    uint32_t begin;
    uint32_t end;
    int nesting;
  };

  // Nodes are kept in `program`, which also has the text.
  explicit Parser(Script& program) : program_(program) {}

  // Parses what the lexer took for one statement; a group of equations or clauses gives several.
  // Call it inside WithStackFor. The result lasts until the next call.
  std::span<const Draft> Parse(std::span<const Token> tokens);

 private:
  // What ends an application besides a token that starts no operand.
  enum class Stop : uint8_t { kNothing, kEquals, kForEachWord };

  // parser_statements.cc
  void ParseCommand();
  void ParseAssignment();
  void ParseDefine();
  void ParseGroup();
  void PushDefinedEquations();
  Syntax Equation();
  Syntax Clause(bool in_brackets);
  Syntax BracketedClause();
  void PushLeftSide(Stop stop);
  void Finish(Statement::Kind kind, uint32_t first_token);
  bool IsEquation(uint32_t first) const;
  bool IsGroup() const;
  bool IsSeveralEquations() const;

  // parser.cc
  Syntax Expression(Stop stop = Stop::kNothing);
  Syntax LocalDefinitions();
  Syntax Composition(Stop stop = Stop::kNothing);
  Syntax Application(Stop stop);
  void PushApplication(Stop stop);
  Syntax Operand();
  Syntax Leaf();
  Syntax Lambda();
  Syntax Case();
  bool Stops(Stop stop) const;

  // parser_brackets.cc
  Syntax RoundBrackets();
  Syntax ForEach(uint32_t offset);
  Syntax Qprog(uint32_t offset);
  Syntax Collection();
  Syntax Items(uint32_t offset, size_t mark, bool is_set);
  Syntax Comprehension(uint32_t offset, size_t mark, bool is_set);
  Syntax ExistentialVariables();
  Syntax Qualifier();
  Syntax Goal();
  bool AtBracketedGenerator() const;

  // Tokens.
  const Token& token() const { return tokens_[at_]; }
  bool At(Token::Kind kind) const { return token().kind == kind; }
  bool AtWord(std::string_view name) const;
  bool Accept(Token::Kind kind);
  void Expect(Token::Kind kind, std::string_view expected);
  [[noreturn]] void Fail(std::string_view expected) const;
  // The first token of one of the kinds from `from` on, at its level; else the end of that level.
  uint32_t Find(uint32_t from, std::initializer_list<Token::Kind> kinds) const;
  bool Has(uint32_t from, std::initializer_list<Token::Kind> kinds) const;
  bool EndsLevel(uint32_t index) const;
  std::string_view Spelling(const Token& token) const;
  const std::string* Name(const Token& token);
  void Enter();
  void Leave() { --depth_; }

  // Nodes are made from the children that were pushed since a mark.
  size_t Mark() const { return pushed_.size(); }
  void Push(Syntax node) { pushed_.push_back(node); }
  Syntax Pop(Syntax::Kind kind, uint32_t offset, size_t mark);
  // The same, but an only child stands for itself.
  Syntax PopChain(Syntax::Kind kind, size_t mark);
  Syntax Node(Syntax::Kind kind, uint32_t offset, std::initializer_list<Syntax> children);

  Script& program_;
  HashMap<std::string_view, const std::string*> names_;
  std::span<const Token> tokens_;
  uint32_t at_ = 0;
  int depth_ = 0;
  int deepest_ = 0;
  std::vector<Syntax> pushed_;
  std::vector<Draft> drafts_;
};

}  // namespace lnf
