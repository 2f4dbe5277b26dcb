#include "compiler/lambda/notations/lazy_k.h"

#include <algorithm>
#include <cassert>
#include <optional>
#include <utility>

#include "compiler/lambda/lambda_builder.h"
#include "compiler/syntax/syntax_error.h"
#include "runtime/text.h"

namespace lnf {
namespace {

class LazyKReader {
 public:
  LazyKReader(std::string_view text, uint32_t begin, Memory memory)
      : text_(text), at_(begin), builder_(memory), open_(memory) {}

  LambdaTerm Read() && {
    open_.push_back({'(', at_});
    while (SkipBlanks()) ReadSign();
    if (open_.size() > 1) FailUnfinished();
    return std::move(builder_).Finish(open_[0].left.value_or(i_));
  }

 private:
  using Part = LambdaBuilder::Part;

  // A bracket, or an application sign that awaits its operands.
  struct Opening {
    char sign;
    uint32_t offset;
    std::optional<Part> left{};
  };

  // False at the end of the text.
  bool SkipBlanks() {
    while (at_ < text_.size()) {
      size_t next = at_;
      const char32_t c = NextCodePoint(text_, &next);
      if (c == '#' || text_.substr(at_).starts_with(";;")) {
        next = std::min(text_.find('\n', at_), text_.size());
      } else if (!IsSpace(c)) {
        return true;
      }
      at_ = next;
    }
    return false;
  }

  void ReadSign() {
    const char c = text_[at_];
    if (c == '0' || c == '1') return Supply(ReadJot());
    if (c == '(' || c == '`' || c == '*') {
      open_.push_back({c, at_});
    } else if (c == ')') {
      if (open_.size() == 1) throw SyntaxError{at_, "`)` closes nothing"};
      if (open_.back().sign != '(') FailUnfinished();
      const Part inside = open_.back().left.value_or(i_);
      open_.pop_back();
      Supply(inside);
    } else if (c == 'S' || c == 's') {
      Supply(s_);
    } else if (c == 'K' || c == 'k') {
      Supply(k_);
    } else if (c == 'I' || c == 'i') {
      Supply(c == 'i' && open_.back().sign == '*' ? iota_ : i_);
    } else {
      throw SyntaxError{at_, "Lazy K has only S K I ( ) ` s k i * 0 and 1, and # for a comment"};
    }
    ++at_;
  }

  Part ReadJot() {
    Part term = i_;
    for (; SkipBlanks() && (text_[at_] == '0' || text_[at_] == '1'); ++at_) {
      term = text_[at_] == '0' ? Apply(Apply(term, s_), k_) : Apply(s_, Apply(k_, term));
    }
    return term;
  }

  void Supply(Part operand) {
    for (; open_.back().sign != '(' && open_.back().left; open_.pop_back()) {
      operand = Apply(open_.back().left.value_or(i_), operand);
    }
    std::optional<Part>& left = open_.back().left;
    left = left ? Apply(*left, operand) : operand;
  }

  [[noreturn]] void FailUnfinished() const {
    throw SyntaxError{open_.back().offset, open_.back().sign == '('
                                               ? "this `(` is never closed: `)` is missing"
                                               : "this application needs two terms after it"};
  }

  Part Apply(Part function, Part argument) { return builder_.Apply(function, argument); }

  std::string_view text_;
  uint32_t at_;
  LambdaBuilder builder_;
  std::pmr::vector<Opening> open_;
  const Part s_ = builder_.Leaf(Combinator(known::kS));
  const Part k_ = builder_.Leaf(Combinator(known::kK));
  const Part i_ = builder_.Leaf(Combinator(known::kI));
  // λx.x S K
  const Part iota_ = Apply(Apply(s_, Apply(Apply(s_, i_), Apply(k_, s_))), Apply(k_, k_));
};

}  // namespace

LambdaTerm ReadLazyK(std::string_view text, uint32_t begin, Memory memory) {
  return LazyKReader(text, begin, memory).Read();
}

std::pmr::string WriteLazyK(const LambdaTerm& term) {
  std::pmr::string text(term.memory());
  for (const LambdaNode node : term.nodes()) {
    if (node.kind() == LambdaNode::kApply) {
      text += '`';
    } else {
      assert(node.kind() == LambdaNode::kCombinator);
      text += node.value() == known::kS ? 's' : node.value() == known::kK ? 'k' : 'i';
    }
  }
  return text;
}

}  // namespace lnf
