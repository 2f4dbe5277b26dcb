#include "tests/random_program.h"

#include <string_view>
#include <vector>

namespace lnf {
namespace {

// A type is a letter: Number, Boolean, List of numbers, Tree, or Function from number to number.
constexpr std::string_view kTypes = "NNNLLBTF";

// In a form, #X is an expression of type X, and #* one of the form's own type. +X binds a variable,
// ^ ends the scope of the last one, and @n repeats the nth that is bound here.
using Forms = std::vector<std::string_view>;

// clang-format off
const Forms& LeavesOf(char type) {
  static const Forms numbers = {"0", "1", "1", "2", "2", "3", "4", "5", "7", "-1", "-3", "10"};
  static const Forms booleans = {"true", "false"};
  static const Forms lists = {"[]", "[1,2,3]", "[1,..,5]", "[4,0,-2,9]", "[7]"};
  static const Forms trees = {"leaf", "(fork leaf 1 leaf)", "(fork (fork leaf 2 leaf) 5 leaf)"};
  static const Forms functions = {"add1", "sub1", "minus", "i", "(w *)", "abs"};
  return type == 'N'   ? numbers
         : type == 'B' ? booleans
         : type == 'L' ? lists
         : type == 'T' ? trees
                       : functions;
}

const Forms& Oddities() {
  static const Forms forms = {
      "4611686018427387903", "-4611686018427387904", "3037000500", "99999999999999999999", "0.5",
      "-2.0", "0.0", "1e308", "1\\3", "\"s\"", "\"text\"", "atom", "(hd [])", "(error \"e\")",
      "(box 1)", "[1:2]", "2.5", "9007199254740993"};
  return forms;
}

const Forms& FormsOf(char type) {
  static const Forms numbers = {
      "(+ #N #N)", "(+ #N #N)", "(- #N #N)", "(* #N #N)", "(add1 #N)", "(sub1 #N)", "(minus #N)",
      "(idiv #N #N)", "(rem #N #N)", "(mod #N #N)", "(idiv #N 2)", "(rem #N 7)", "(mod #N 4)",
      "(div #N #N)", "(float #N)", "(sqrt #N)", "(floor #N)", "(* #N 0.5)", "(max #N #N)",
      "(#F #N)", "(#F #N)", "(hd #L)", "(length #L)", "(sum #L)", "(nth #N #L)", "(last #L)",
      "(lreduce + #N #L)", "(lreduce! (λ (+N +N) #N^^) #N #L)", "(lreduce (λ (+N +N) #N^^) #N #L)",
      "(rreduce (λ (+N +N) #N^^) #N #L)", "(s + #F #N)", "(c - #N #N)"};
  static const Forms booleans = {
      "(< #N #N)", "(> #N #N)", "(<= #N #N)", "(>= #N #N)", "(= #N #N)", "(== #N #N)",
      "(zerop #N)", "(e< #N #N)", "(and #B #B)", "(or #B #B)", "(not #B)", "(nullp #L)",
      "(pairp #L)", "(member #N #L)", "(= #L #L)", "(= #T #T)", "(even #N)", "(= #B #B)"};
  static const Forms lists = {
      "[#N:#L]", "[#N:#L]", "[#N,#N]", "(tl #L)", "(append #L #L)", "(map #F #L)",
      "(filter (λ +N #B^) #L)", "[#N,..,6]", "[5,3,..,#N]", "(first 4 [#N,..])",
      "(first 3 (iterate #F #N))", "(zip-with + #L #L)", "(accumulate - #N #L)",
      "(interleave #L #L)", "(flatmap (λ +N #L^) #L)", "(drop-while (λ +N #B^) #L)", "(reverse #L)",
      "(drop #N #L)", "(mkset #L)", "((λ +L [+ ?c 1 | ?c <- @0; #B]^) #L)",
      "[* ?c ?d | ?c <- #L; ?d <- [1,..,?c]; < ?d #N]", "{#F ?c | ?c <- #L}", "(rreduce (λ (+N +L) #L^^) #L #L)",
      "(first 5 (+L whererec @0 = [#N:#L]^))"};
  static const Forms trees = {"(fork #T #N #T)", "(rreduce (λ (+N +T) #T^^) #T #L)"};
  static const Forms functions = {"(λ +N #N^)", "(λ +N #N^)", "(+ #N)", "(* #N)", "(b #F #F)",
                                  "(k #N)",     "(c - #N)",   "(s (b + #F) #F)"};
  return type == 'N'   ? numbers
         : type == 'B' ? booleans
         : type == 'L' ? lists
         : type == 'T' ? trees
                       : functions;
}

const Forms& FormsOfAnyType() {
  static const Forms forms = {
      "(if #B #* #*)",
      "(if #B #* #*)",
      "(seq #N #*)",
      "((λ +N #*^) #N)",
      "((λ +L #*^) #L)",
      "((λ +F #*^) #F)",
      "((λ [+N:+L] #*^^) #L)",
      "(case #L [] -> #* | [+N:+L] -> #*^^ endcase)",
      "(case #N 0 -> #* | 1 -> #* | +N -> #*^ endcase)",
      "(case #T leaf -> #* | fork +T +N +T -> #*^^^ endcase)",
      "(y (λ (?go +N +*) (if (< @0 1) #* (?go (sub1 @0) #*))^^) #N #*)",
      "((λ ?s (?s ?s #N)) (λ (?s +N) (if (< @0 1) #* (?s ?s (sub1 @0)))^))",
      "(par (λ +N #*^) #N)",
      "(k #* #N)"};
  return forms;
}

// clang-format on

struct Name {
  std::string text;
  char type;
};

struct Signature {
  std::string name;
  std::string parameters;
  char result;
};

class Writer {
 public:
  explicit Writer(Dice& dice) : dice_(dice), odd_one_in_(size_t{12} << dice.Roll(5)) {}

  std::string Program() {
    // What an earlier program's functions have cached goes with them.
    out_ = "(define f1 0)\n(define f2 0)\n";
    for (size_t i = 0, count = 1 + dice_.Roll(3); i < count; ++i) Define("f" + std::to_string(i));
    // Free variables may stand only outside definitions, so RESULT takes one as its argument.
    scope_ = {{"?free", 'N'}};
    if (dice_.Roll(4) != 0) scope_.clear();
    out_ += "(define (result ?free) [";
    for (int i = 0; i < 2; ++i) {
      Call(functions_.back(), 2);
      out_ += i == 0 ? "," : "])\n";
    }
    // A constant keeps what a stopped run has reduced. A long range has it fused as it stands.
    scope_.clear();
    out_ += "(define kept [result 3,k ";
    Expression(Pick(kTypes), 2);
    return out_ + (dice_.Roll(4) == 0 ? " [5000,..]])\n" : " 0])\n");
  }

 private:
  template <typename List>
  typename List::value_type Pick(const List& list) {
    return list[dice_.Roll(list.size())];
  }

  // The first parameter is taken apart, so that a recursive call on a part of it ends.
  void Define(const std::string& name) {
    Signature signature{name, {Pick(std::string_view("NNLLT"))}, Pick(kTypes)};
    for (size_t i = dice_.Roll(3); i > 0; --i) signature.parameters += Pick(kTypes);
    const char first = signature.parameters[0];
    const bool counts = first == 'N';
    out_ += "(define";
    for (const bool recursive : {false, true}) {
      scope_.clear();
      out_ += " (" + name + " ";
      const std::string_view base = counts ? "0" : first == 'L' ? "[]" : "leaf";
      Expand(!recursive     ? base
             : counts       ? "+N"
             : first == 'L' ? "[+N:+L]"
                            : "(fork +T +N +T)",
             0, 0);
      const std::string subject = recursive ? scope_.back().text : "";
      for (const char type : signature.parameters.substr(1)) out_ += " " + Bind(type);
      out_ += ") ";
      if (recursive) {
        current_ = &signature;
        smaller_ = counts ? "(- " + subject + " 1)" : subject;
      }
      const bool guarded = recursive && counts;
      if (guarded) out_ += "(if (< " + subject + " 1) ";
      if (guarded) Expression(signature.result, 0), out_ += ' ';
      Expression(signature.result, recursive ? 3 : 1);
      if (guarded) out_ += ')';
    }
    out_ += ")\n";
    current_ = nullptr;
    functions_.push_back(signature);
  }

  std::string Bind(char type) {
    return scope_.emplace_back(Name{"?v" + std::to_string(variables_++), type}).text;
  }

  void Call(const Signature& callee, int depth) {
    out_ += "(" + callee.name;
    for (size_t i = 0; i < callee.parameters.size(); ++i) {
      out_ += ' ';
      if (i == 0 && &callee == current_) {
        out_ += smaller_;
      } else {
        Expression(callee.parameters[i], depth - 1);
      }
    }
    out_ += ')';
  }

  void Expression(char type, int depth) {
    if (dice_.Roll(odd_one_in_) == 1) return void(out_ += Pick(Oddities()));
    if (depth <= 0 || dice_.Roll(6) == 0) return Leaf(type);
    const size_t way = dice_.Roll(8);
    if (way < 2 && current_ != nullptr && current_->result == type) return Call(*current_, depth);
    if (way < 4 && !functions_.empty()) {
      if (const Signature callee = Pick(functions_); callee.result == type) {
        return Call(callee, depth);
      }
    }
    Expand(Pick(way >= 6 ? FormsOfAnyType() : FormsOf(type)), type, depth - 1);
  }

  void Leaf(char type) {
    std::vector<std::string_view> names;
    for (const Name& name : scope_) {
      if (name.type == type) names.push_back(name.text);
    }
    out_ += Pick(names.empty() || dice_.Roll(4) == 0 ? LeavesOf(type) : names);
  }

  void Expand(std::string_view form, char own_type, int depth) {
    std::vector<std::string> bound;
    for (size_t i = 0; i < form.size(); ++i) {
      const char next = i + 1 < form.size() ? form[i + 1] : ' ';
      const char type = next == '*' ? own_type : next;
      if (form[i] == '^') {
        scope_.pop_back();
        continue;
      }
      if (form[i] == '#') {
        Expression(type, depth);
      } else if (form[i] == '@') {
        out_ += bound[static_cast<size_t>(next - '0')];
      } else if (form[i] == '+' && next != ' ') {
        out_ += bound.emplace_back(Bind(type));
      } else {
        out_ += form[i];
        continue;
      }
      ++i;
    }
  }

  Dice& dice_;
  size_t odd_one_in_;
  std::string out_;
  std::vector<Name> scope_;
  std::vector<Signature> functions_;
  const Signature* current_ = nullptr;
  std::string smaller_;
  int variables_ = 0;
};

}  // namespace

std::string RandomProgram(Dice& dice) { return Writer(dice).Program(); }

}  // namespace lnf
