// The syntax tree. It holds no heap terms, and is immutable once the reader has returned it.
#pragma once

#include <cstdint>
#include <deque>
#include <memory>
#include <memory_resource>
#include <span>
#include <string>
#include <string_view>

#include "compiler/syntax/syntax_error.h"

namespace lnf {

// Brackets, `case`, λ and quotation may nest this deep.
inline constexpr int kMaxNesting = 20'000;

// A statement may have this many tokens.
inline constexpr uint32_t kMaxStatementTokens = 16'000'000;

// One node of the tree: sixteen bytes, passed by value or by reference. Chains (arguments, items,
// compositions, local definitions, qualifiers) are children of one node, so a tree is only as deep
// as its brackets. A pattern is made of the leaves, kApply, kList and kDottedList.
class Syntax {
 public:
  // Beside each kind: its children, or what its leaf holds.
  enum Kind : uint8_t {
    kSymbol,         // text(), in its canonical spelling
    kVariable,       // text(), with its `?`; variable(); uses()
    kFreeVariable,   // text(); nothing binds it
    kWildcard,       // in patterns only: in a clause or a goal, each `?` is a kVariable
    kInteger,        // integer()
    kNumber,         // text(), as written: a float, a rational or an integer beyond 64 bits
    kString,         // text(), without quotes or escapes
    kApply,          // function, argument...; the function is no kApply
    kCompose,        // function, function...
    kList,           // item...
    kDottedList,     // item..., rest
    kOpenRange,      // first, [second]
    kClosedRange,    // first, [second], limit
    kSet,            // list: `{...}` around items or a range
    kQuote,          // expression; in a QLISP statement also kVariable..., as seen from outside
    kLambda,         // kRow...: several only for a local function with several equations
    kCase,           // expression, kRow...
    kRow,            // pattern..., body
    kWhere,          // body, group...: the groups are of the next three kinds, innermost first
    kParallel,       // kBinding...: `where`
    kSequential,     // kBinding...: `where*`
    kRecursive,      // kBinding...: `whererec`
    kBinding,        // pattern, expression
    kComprehension,  // template, qualifier...: a qualifier is a kGenerator or a guard
    kZfSet,          // template, qualifier...
    kGenerator,      // pattern, list; as a goal: term, list
    kAbsoluteList,   // template, kVariables, goal...
    kAbsoluteSet,    // template, kVariables, goal...
    kVariables,      // kVariable...: all that belong to a clause, an absolute set or a step
    kQprog,          // kStep...
    kStep,           // pattern, kVariables, expression
    kEquation,       // kSymbol, pattern..., body
    kClause,         // head, kVariables, goal...: the head is a kSymbol, or a kApply of one
  };

  // How often a variable is used. A use inside a λ or a loop counts as many.
  enum Uses : uint8_t { kNever, kOnce, kMany };

  static Syntax Leaf(Kind kind, uint32_t offset, const std::string* text) {
    Syntax leaf(kind, offset);
    leaf.text_ = text;
    return leaf;
  }
  static Syntax Integer(uint32_t offset, int64_t value) {
    Syntax leaf(kInteger, offset);
    leaf.integer_ = value;
    return leaf;
  }

  Kind kind() const { return static_cast<Kind>(kind_); }
  bool is_leaf() const { return kind_ < kApply; }

  // Where the node starts in its program's text, in bytes.
  uint32_t offset() const { return offset_; }

  const std::string& text() const { return *text_; }
  int64_t integer() const { return integer_; }

  // Each binder has a number of its own within its equation, clause or expression statement, and
  // its uses share it. Numbers are small enough to index a vector.
  uint32_t variable() const { return size_; }

  // Only of a variable where it is bound.
  Uses uses() const { return static_cast<Uses>(uses_); }

  // A leaf has no children.
  size_t size() const { return is_leaf() ? 0 : size_; }
  std::span<const Syntax> children() const { return {is_leaf() ? nullptr : children_, size()}; }
  const Syntax& operator[](size_t index) const { return children_[index]; }
  const Syntax& back() const { return children_[size_ - 1]; }

  // Of a kRow or a kEquation.
  std::span<const Syntax> patterns() const {
    return children().first(size_ - 1).subspan(kind_ == kEquation ? 1 : 0);
  }

  // Of a kEquation or a kClause: the name that it defines.
  const std::string& defined_name() const {
    return (children_[0].is_leaf() ? children_[0] : children_[0][0]).text();
  }

  // Of a kEquation or a kClause: its number of arguments.
  uint32_t arity() const {
    if (kind_ == kEquation) return size_ - 2;
    return children_[0].is_leaf() ? 0 : children_[0].size_ - 1;
  }

 private:
  friend class Script;
  friend class ScopeResolver;

  Syntax(Kind kind, uint32_t offset) : offset_(offset), kind_(kind) {}

  union {
    const std::string* text_ = nullptr;
    int64_t integer_;
    Syntax* children_;
  };
  uint32_t offset_;
  uint32_t kind_ : 6;
  uint32_t uses_ : 2 = kNever;
  uint32_t size_ : 24 = 0;
};

class Script;
struct LambdaStatement;

struct Statement {
  enum Kind : uint8_t {
    kExpression,  // items: the expression
    kAddition,    // items: one kEquation or kClause; a group joined by `&` is several statements
    kDefinition,  // items: equations or clauses of one name, which they define afresh
    kAssignment,  // items: the kSymbol, and the expression
    kCommand,     // items: two kStrings, the command without its colon and the rest of its line
  };

  // The statement as it was written, and the `;;;` comment just above it without its semicolons.
  std::string_view text() const;
  std::string doc() const;

  // "file:line", of the statement or of a part of it.
  std::string place() const;
  std::string place(const Syntax& part) const;

  const Script* program = nullptr;
  std::span<const Syntax> items{};
  uint32_t begin;
  uint32_t end;
  uint32_t line = 0;
  uint16_t nesting = 0;  // No item is deeper than this; see WithStackFor in deep_stack.h.
  Kind kind;
  // Set for a statement in a notation of the λ-calculus, of which only a command has `items`.
  std::shared_ptr<const LambdaStatement> lambda{};
};

// A file, or one input at the prompt: its text and its statements, whose nodes it owns.
class Script : public std::enable_shared_from_this<Script> {
 public:
  // `text` is UTF-8 with LF line ends, and starts on line `first_line` of `name`.
  // All but the text is allocated from `memory`, or from the usual heap if that is null.
  Script(std::string name, std::string text, uint32_t first_line,
         std::unique_ptr<std::pmr::memory_resource> memory = nullptr);

  const std::string& name() const { return name_; }
  const std::string& text() const { return text_; }
  uint32_t first_line() const { return first_line_; }
  const std::pmr::deque<Statement>& statements() const { return statements_; }
  std::pmr::memory_resource* memory() const { return nodes_.upstream_resource(); }

  // "name:line:column: message", then the line and a caret under the place; no final line break.
  std::string Diagnostic(uint32_t offset, std::string_view message) const;

  // For the reader.
  const std::string* Keep(std::string text) {
    texts_.push_back(std::move(text));
    return &texts_.back();
  }
  std::span<Syntax> Keep(std::span<const Syntax> nodes);
  Syntax Node(Syntax::Kind kind, uint32_t offset, std::span<const Syntax> children);
  // Sets its `program` and its `line`. Statements come in order.
  void Add(Statement statement);

 private:
  std::string name_;
  std::string text_;
  uint32_t first_line_;
  std::unique_ptr<std::pmr::memory_resource> memory_;
  std::pmr::monotonic_buffer_resource nodes_;
  std::pmr::deque<Statement> statements_;
  std::pmr::deque<std::string> texts_;
};

using Program = Script;

}  // namespace lnf
