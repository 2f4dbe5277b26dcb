#include "shell/lambda/saving.h"

#include "shell/lambda/lambda_statement.h"
#include "shell/lambda/reading.h"
#include "shell/source_text.h"
#include "shell/strings.h"

namespace lnf {

std::string StartInLnf(const TopLevel& top, const std::string& path) {
  return FirstNotation(top, path) == Notation::kLnf ? "" : ":syntax lnf\n";
}

std::string SavedText(const NameInfo& info) {
  if (info.statements.empty() || info.statements[0]->lambda == nullptr) return DefinitionText(info);
  std::string text;
  for (const auto& statement : info.statements) {
    text += Concat(":syntax ", WordFor(statement->lambda->notation), "\n",
                   DefinitionText({.statements = {statement}}), "\n");
  }
  return text + ":syntax lnf";
}

}  // namespace lnf
