#include "shell/source_text.h"

#include "reducer/functor.h"
#include "shell/strings.h"

namespace lnf {

std::string DefinitionText(const NameInfo& info) {
  std::vector<std::string> parts;
  for (const auto& statement : info.statements) {
    const std::string doc = statement->doc();
    if (!doc.empty()) parts.push_back(Prefixed(";;; ", doc));
    parts.emplace_back(Trim(statement->text()));
  }
  return Join(parts, "\n");
}

std::string Documentation(const NameInfo& info) {
  if (info.functor != nullptr) return std::string(info.functor->rules);
  std::vector<std::string> parts;
  for (const auto& statement : info.statements) {
    std::string doc = statement->doc();
    if (!doc.empty()) parts.push_back(std::move(doc));
  }
  return Join(parts, "\n");
}

}  // namespace lnf
