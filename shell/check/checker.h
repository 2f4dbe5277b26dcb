// Any undefined name is a constructor, and anything may be applied to anything. So most slips are
// no error, and this looks for what is most likely one.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "shell/check/spelling.h"
#include "shell/top_level.h"

namespace lnf {

struct Finding {
  // With its file, line and column, and the source line under it.
  std::string Text() const;

  const Statement* statement;
  const Syntax* item;
  uint32_t offset;
  std::string message;
  std::string name{};       // the constructor, if it is about one
  bool is_certain = false;  // enough to be told in any run
};

// No definition may change while it lives.
class Checker {
 public:
  // Unless `is_thorough`, it looks only for certain findings, which is quick.
  Checker(TopLevel& top, const Script* script, bool is_thorough)
      : top_(top), scopes_(top.environment.scopes()), script_(script), is_thorough_(is_thorough) {}

  // `item` is an equation, a clause or an expression of the statement.
  void Check(const Scope& scope, const Statement& statement, const Syntax& item);
  // Its items from `first` on.
  void Check(const Entry& entry, size_t first = 0);

  std::vector<Finding>& findings() { return findings_; }

 private:
  // What the place of an expression says of it.
  enum class Use : uint8_t { kData, kArgument, kFunction, kNumber, kGoal, kResult };
  struct Part {
    const Syntax* node;
    Use use;
  };

  void Visit(const Part& part);
  void VisitCall(const Syntax& call, Use use);
  void Push(std::span<const Syntax> nodes, Use use);
  // Each is true if it has found something.
  bool CheckName(const Syntax& name, std::span<const Syntax> arguments, Use use);
  bool CheckPrefix(const Syntax& name);
  bool CheckHiding(const Syntax& name, std::span<const Syntax> arguments, Use use);
  bool CheckConstructor(const Syntax& name, size_t count, Use use);
  bool CheckArgumentCount(const Syntax& call);
  std::string Advice(const std::string& name, size_t count, Use use);
  std::string Suggestions(const std::string& name, size_t count, Use use);
  bool HasUnusedVariable(const std::string& name);
  std::string_view BuiltinAt(const Syntax& node);
  const ConstructorCensus& census();
  bool Report(const Syntax& node, std::string message, bool is_certain = false);

  TopLevel& top_;
  Scopes& scopes_;
  const Script* const script_;
  const bool is_thorough_;
  std::optional<ConstructorCensus> census_;
  std::vector<Finding> findings_;

  // Of the item that is being checked.
  const Scope* scope_ = nullptr;
  const Statement* statement_ = nullptr;
  const Syntax* item_ = nullptr;
  std::vector<Part> pending_;
  const Syntax* mapped_ = nullptr;  // the function of the last MAP
  std::optional<HashSet<std::string>> unused_variables_;
};

}  // namespace lnf
