#include "tests/differential/typed_program.h"

namespace lnf {
namespace {

bool IsType(char letter) { return letter >= 'A' && letter <= 'Z'; }

}  // namespace

void FormWriter::ResetScope(std::string_view number) {
  scope_.clear();
  if (!number.empty()) scope_.push_back({std::string(number), 'N'});
}

std::string FormWriter::Bind(char type) {
  return scope_.emplace_back(Variable{"?v" + std::to_string(variables_++), type}).name;
}

// The first parameter is taken apart, so that a recursive call on a part of it ends.
FormWriter::Signature FormWriter::Define(const std::string& name) {
  const std::string_view types = TypesOf(topic_);
  Signature signature{name, {dice_.Pick(std::string_view("NNLLT"))}, dice_.Pick(types)};
  for (size_t i = dice_.Roll(3); i > 0; --i) signature.parameters += dice_.Pick(types);
  const char first = signature.parameters[0];
  const bool counts = first == 'N';
  const std::string_view base = counts ? "0" : first == 'L' ? "[]" : "leaf";
  const std::string_view step = counts ? "+N" : first == 'L' ? "[+N:+L]" : "(fork +T +N +T)";
  out_ += "(define";
  for (const bool recursive : {false, true}) {
    scope_.clear();
    out_ += " (" + name + " ";
    Expand(recursive ? step : base, 0, 0);
    const std::string subject = recursive ? scope_.back().name : "";
    for (const char type : signature.parameters.substr(1)) out_ += " " + Bind(type);
    out_ += ") ";
    if (recursive) {
      current_ = &signature;
      smaller_ = counts ? "(- " + subject + " 1)" : subject;
    }
    const bool guarded = recursive && counts;
    if (guarded) Expand("(if (< " + subject + " 1) #* ", signature.result, 0);
    Expression(signature.result, recursive ? 3 : 1);
    if (guarded) out_ += ')';
  }
  out_ += ")\n";
  current_ = nullptr;
  return functions_.emplace_back(signature);
}

void FormWriter::Call(const Signature& callee, int depth) {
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

void FormWriter::Expression(char type, int depth) {
  if (odd_one_in_ != 0 && dice_.OneIn(odd_one_in_)) return Write(dice_.Pick(Oddities()));
  if (depth <= 0 || dice_.Roll(6) == 0) return Leaf(type);
  const size_t way = dice_.Roll(8);
  if (way < 2 && current_ != nullptr && current_->result == type) return Call(*current_, depth);
  if (way < 4 && !functions_.empty()) {
    const Signature callee = dice_.Pick(functions_);
    if (callee.result == type) return Call(callee, depth);
  }
  if (way >= 6) return Expand(dice_.Pick(FormsOfAnyType()), type, depth - 1);
  const bool topical = !FormsOf(topic_, type).empty() && dice_.Roll(3) != 0;
  Expand(dice_.Pick(FormsOf(topical ? topic_ : Topic::kGeneral, type)), type, depth - 1);
}

void FormWriter::Leaf(char type) {
  Forms names;
  for (const Variable& variable : scope_) {
    if (variable.type == type) names.push_back(variable.name);
  }
  out_ += dice_.Pick(names.empty() || dice_.Roll(4) == 0 ? LeavesOf(type) : names);
}

void FormWriter::Expand(std::string_view form, char own_type, int depth, const Part& part) {
  std::vector<std::string> bound;
  for (size_t i = 0; i < form.size(); ++i) {
    const char mark = form[i], next = i + 1 < form.size() ? form[i + 1] : ' ';
    const char type = next == '*' ? own_type : next;
    if (mark == '^') {
      scope_.pop_back();
    } else if (mark == '~' || mark == '$') {
      part(form.substr(i, 1));
    } else if (mark == '`') {
      const size_t end = form.find('`', i + 1);
      std::string term(form.substr(i + 1, end - i - 1));
      for (size_t at = 0; (at = term.find('@')) != term.npos;) {
        term.replace(at, 2, bound.at(static_cast<size_t>(term[at + 1] - '0')));
      }
      part(term);
      i = end;
    } else if (mark == '#') {
      Expression(type, depth);
      ++i;
    } else if (mark == '@') {
      out_ += bound.at(static_cast<size_t>(form[++i] - '0'));
    } else if (mark == '+' && IsType(type)) {
      out_ += bound.emplace_back(Bind(type));
      ++i;
    } else {
      out_ += mark;
    }
  }
}

std::string TypedProgram(Dice& dice, Topic topic) {
  FormWriter writer(dice, topic, size_t{16} << dice.Roll(5));
  FormWriter::Signature last;
  for (size_t i = 0, count = 1 + dice.Roll(3); i < count; ++i) {
    last = writer.Define("f" + std::to_string(i));
  }
  // Free variables may stand only outside definitions, so RESULT takes one as its argument.
  writer.ResetScope(dice.OneIn(4) ? "?free" : "");
  writer.Expand("(define (result ?free) [~,~])\n", 0, 0,
                [&](std::string_view) { writer.Call(last, 2); });
  // A constant keeps what a stopped run has reduced. A long range has it fused as it stands.
  writer.ResetScope();
  writer.Expand(dice.OneIn(4) ? "(define kept [result 3,k #* [5000,..]])\n"
                              : "(define kept [result 3,k #* 0])\n",
                dice.Pick(TypesOf(topic)), 2);
  return writer.Take();
}

}  // namespace lnf
