// Writes λ-terms in the textbook notations.
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "compiler/lambda/lambda_term.h"
#include "compiler/lambda/notations/textbook_lexer.h"

namespace lnf {

struct TextbookStyle {
  Dialect dialect = Dialect::kWords;
  bool ascii = false;
};

// The names of variables that have none of their own, by depth: a, b, … z, a1, b1, …
class DepthNames {
 public:
  // It skips the names that are `taken`.
  DepthNames(std::function<bool(std::string_view)> taken, Memory memory)
      : taken_(std::move(taken)), ordinals_(memory) {}

  std::string operator()(uint32_t depth);

 private:
  std::function<bool(std::string_view)> taken_;
  std::pmr::vector<uint32_t> ordinals_;
};

// Places the brackets, dots and spaces around a term's nodes, which it is given in prefix order.
// A term that nests to the right for ever takes it no memory.
class TextbookLayout {
 public:
  TextbookLayout(TextbookStyle style, Memory memory)
      : style_(style), pending_(memory), text_(memory) {}

  // A marked subterm stands in square brackets.
  void Apply(bool marked = false);
  void Lambda(std::string_view variable);
  void Atom(std::string_view spelling, bool marked = false);
  // Stands for all the nodes that are still missing.
  void Elide();

  // The caller may clear it.
  std::pmr::string& text() { return text_; }

 private:
  enum class Place : uint8_t { kWhole, kFunction, kArgument, kBody };

  // What comes after the subterm that is being written: closing brackets, or else an argument.
  struct Pending {
    char bracket;
    uint64_t count;
  };

  void Begin(char opener);
  void Finish();
  bool WouldJoin(std::string_view name) const;

  TextbookStyle style_;
  Place place_ = Place::kWhole;
  bool after_name_ = false;
  std::string last_;  // name
  std::pmr::vector<Pending> pending_;
  std::pmr::string text_;
};

// A variable keeps the name that it was written with, and gets primes where that would capture
// another. `marked` is the position of an application or a leaf. Past `max_nodes` the rest is `…`.
std::pmr::string WriteTextbook(const LambdaTerm& term, TextbookStyle style,
                               std::optional<size_t> marked = {}, size_t max_nodes = SIZE_MAX);

// What that writes for each of the first nodes: nothing for an application, and a λ's variable.
std::vector<std::string> NodeNames(const LambdaTerm& term, TextbookStyle style, size_t max_nodes);

}  // namespace lnf
