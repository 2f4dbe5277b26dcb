// Random programs that mostly compute something, and now and then go wrong on purpose.
#pragma once

#include <functional>
#include <string>
#include <string_view>
#include <vector>

#include "tests/differential/dice.h"
#include "tests/differential/forms.h"

namespace lnf {

// Writes source text from the forms of forms.h.
class FormWriter {
 public:
  // Writes what a ~, a $ or a text in backquotes stands for, and is given that sign or text.
  using Part = std::function<void(std::string_view)>;

  struct Signature {
    std::string name;
    std::string parameters;  // a type for each
    char result;
  };

  // An expression is an oddity once in `odd_one_in` times, and never if that is zero.
  FormWriter(Dice& dice, Topic topic, size_t odd_one_in)
      : dice_(dice), topic_(topic), odd_one_in_(odd_one_in) {}

  void Expand(std::string_view form, char own_type, int depth, const Part& part = {});
  void Expression(char type, int depth);
  // Defines a recursive function, which later expressions may call.
  Signature Define(const std::string& name);
  void Call(const Signature& callee, int depth);

  void Write(std::string_view text) { out_ += text; }
  // Leaves no variable in scope, or only the given number.
  void ResetScope(std::string_view number = {});
  std::string Take() { return std::move(out_); }

 private:
  struct Variable {
    std::string name;
    char type;
  };

  std::string Bind(char type);
  void Leaf(char type);

  Dice& dice_;
  Topic topic_;
  size_t odd_one_in_;
  std::string out_;
  std::vector<Variable> scope_;
  std::vector<Signature> functions_;
  // The function being defined, and the first argument of a recursive call that will end.
  const Signature* current_ = nullptr;
  std::string smaller_;
  int variables_ = 0;
};

// Each of these is source that defines `result ?free` and `kept`, and whatever they call.
std::string TypedProgram(Dice& dice, Topic topic);
std::string DeepProgram(Dice& dice, size_t depth);

}  // namespace lnf
