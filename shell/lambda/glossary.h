// Terms and definitions of any syntax as pure λ-terms, for the conversions of conversion.h.
#pragma once

#include <deque>
#include <map>
#include <optional>
#include <string>
#include <string_view>

#include "compiler/lambda/lambda_term.h"
#include "shell/top_level.h"

namespace lnf {

class Glossary {
 public:
  Glossary(TopLevel& top, Memory memory) : top_(top), memory_(memory) {}

  // The term of an expression statement. It lives as long as the glossary, in its memory.
  absl::StatusOr<const LambdaTerm*> TermOf(const Statement& statement);

  // As Meanings. Null also for a definition that is no λ-term, which status() then tells.
  const LambdaTerm* Find(std::string_view name);
  const absl::Status& status() const { return status_; }

 private:
  std::optional<LambdaTerm> Translate(std::string_view name, const NameInfo& info);
  LambdaTerm Translate(std::string_view owner, const Item& item);
  LambdaNode Leaf(Term constant, LambdaTerm& term);
  void Refuse(std::string_view subject);

  TopLevel& top_;
  Memory memory_;
  std::map<std::string, const LambdaTerm*, std::less<>> meanings_;
  std::deque<LambdaTerm> made_;
  absl::Status status_;
};

}  // namespace lnf
