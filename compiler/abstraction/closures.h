// The second half of lambda lifting: nested functions, as postfix code, become closures.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "compiler/abstraction/core.h"
#include "compiler/lambda/lambda_term.h"

namespace lnf {

// One instruction of postfix code. A variable's level is the number of λs around its own.
class Postfix {
 public:
  // Beside each kind: what value() is.
  enum Kind : uint8_t {
    kVariable,  // its level
    kFunction,  // its number in the ClosureConverter
    kApply,     // applies the value below the top to the top
    kLet,       // applies the top to this many values below it
    kConstant,
  };

  constexpr Postfix(Kind kind, uint32_t value = 0)  // NOLINT
      : word_(Term::Marker(uint64_t{value} << 2 | kind)) {}
  constexpr explicit Postfix(Term constant) : word_(constant) {}

  Kind kind() const {
    return word_.IsMarker() ? static_cast<Kind>(word_.payload() & 3) : kConstant;
  }
  uint32_t value() const { return word_.payload() >> 2; }
  Term constant() const { return word_; }

 private:
  Term word_;
};

// A function captures its free variables one by one, unless they are more than kMaxCaptures. It is
// then *wide*, and captures one *frame*: a TUPLE of the variables of the function around it. That
// one's frame is linked to its own frame if it is wide too, and also has a jump to a frame further
// out, by which any variable is found in logarithmic time (Myers, 1983).
class ClosureConverter {
 public:
  static constexpr size_t kMaxParameters = 16;
  static constexpr size_t kMaxCaptures = known::kMaxWaited - kMaxParameters;

  ClosureConverter(Heap& heap, Memory memory);

  // The number of the next function.
  uint32_t size() const { return functions_.size(); }

  // Adds a function, after those that its code names; they are numbered from `first_inner` on.
  // Variables below the level `base` are free in it. With no parameters it is a suspended call.
  uint32_t Add(std::span<const Postfix> code, std::span<const uint32_t> parameters, uint32_t base,
               uint32_t first_inner);
  // The graph of the last function, which has no free variable. Removes it and those within it.
  Term Finish();

  // λ x1…xn y1…yp. y x1…xn, where y is the parameter at `head`.
  Term Constructor(size_t fields, size_t parameters, size_t head);

 private:
  struct Function {
    uint32_t code_begin, code_end, base, first_inner;
    uint32_t parameter_count;
    std::pmr::vector<uint32_t> variables;  // its captures unless it is wide, then its parameters
    uint32_t parent = 0;
    uint32_t shortcut = 0;  // if wide: a function further out, with only wide ones between
    uint32_t links = 0;     // the wide functions from it outward
    uint32_t jump = 0;
    bool wide = false;
    uint64_t needed = 0;  // if wide: a bit for each of its parent's variables that it uses
    Term body{};          // with its WAIT

    size_t captures() const { return variables.size() - parameter_count; }
  };

  std::span<const Postfix> CodeOf(const Function& function) const;
  void Capture(uint32_t user, uint32_t level);
  uint32_t NarrowFrom(uint32_t number);
  void Link(uint32_t number);
  void Compile(uint32_t number);
  void AddVariable(const Function& function, uint32_t level);
  void AddClosure(const Function& function, const Function& inner);
  void AddFrame(const Function& function, uint64_t needed);
  void AddFieldOfFrame(std::span<const uint32_t> path);
  // The graph of `flat_`, as a function of its slots.
  Term Abstract(uint32_t slots, bool waits);
  Term BuildFlat(std::span<const Postfix> code, uint32_t slots, bool waits);

  Heap& heap_;
  CoreBuilder core_;
  std::pmr::vector<Function> functions_;
  std::pmr::vector<Postfix> code_;
  // By level: the last function to use the variable, counted over all that were ever compiled.
  std::pmr::vector<uint64_t> last_users_;
  uint64_t compiled_ = 0;
  // The code of one function without kFunction, in which a kVariable is one of its arguments.
  std::pmr::vector<Postfix> flat_;
  std::pmr::vector<Core> operands_;
  TextMap<Term> bodies_;  // by the bytes of `flat_` and of its slots
};

}  // namespace lnf
