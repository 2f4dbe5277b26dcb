// Terms and definitions of any syntax as pure λ-terms, for the conversions of conversion.h.
#pragma once

#include <deque>
#include <map>
#include <optional>
#include <string>
#include <string_view>

#include "compiler/lambda/lambda_term.h"
#include "runtime/memory/counted_memory.h"
#include "shell/top_level.h"

namespace lnf {

class Glossary {
 public:
  explicit Glossary(TopLevel& top) : top_(top), memory_(top.heap) {}

  // The term of an expression statement. It lives as long as both the statement and the glossary.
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
  CountedMemory memory_;
  std::map<std::string, const LambdaTerm*, std::less<>> meanings_;
  std::deque<LambdaTerm> made_;
  absl::Status status_;
};

}  // namespace lnf
