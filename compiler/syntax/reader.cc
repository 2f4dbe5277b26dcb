#include "compiler/syntax/reader.h"

#include <algorithm>
#include <utility>

#include "compiler/syntax/lexer.h"
#include "compiler/syntax/parser.h"
#include "compiler/syntax/scope_resolver.h"
#include "runtime/system/deep_stack.h"
#include "runtime/text.h"

namespace lnf {

void ReadStatements(Script& script, uint32_t begin, uint32_t end) {
  Lexer lexer(std::string_view(script.text()).substr(0, end), begin, script.memory());
  Parser parser(script);
  ScopeResolver resolver(script);
  while (lexer.NextStatement()) {
    WithStackFor(lexer.nesting_bound(), [&] {
      for (const Parser::Draft& draft : parser.Parse(lexer.tokens())) {
        for (Syntax& item : draft.items) resolver.Resolve(item);
        script.Add({.items = draft.items,
                    .begin = draft.begin,
                    .end = draft.end,
                    .nesting = static_cast<uint16_t>(draft.nesting),
                    .kind = draft.kind});
      }
    });
  }
}

absl::StatusOr<std::string> SourceText(std::string_view name, std::string bytes) {
  std::string text = NormalizeLineEnds(DecodeText(std::move(bytes)));
  if (text.size() < UINT32_MAX) return text;
  return absl::InvalidArgumentError(std::string(name) +
                                    ": too large: a source file holds less than 4 GB");
}

absl::StatusOr<std::shared_ptr<const Script>> ReadProgram(std::string name, std::string bytes,
                                                          uint32_t first_line) {
  absl::StatusOr<std::string> text = SourceText(name, std::move(bytes));
  if (!text.ok()) return text.status();
  auto program = std::make_shared<Script>(std::move(name), *std::move(text), first_line);
  try {
    ReadStatements(*program, 0, program->text().size());
  } catch (const SyntaxError& error) {
    return absl::InvalidArgumentError(program->Diagnostic(error.offset, error.message));
  }
  return program;
}

bool IsIncomplete(std::string_view text) {
  const std::string decoded = NormalizeLineEnds(DecodeText(std::string(text)));
  Lexer lexer(decoded);
  bool incomplete = false;
  try {
    while (lexer.NextStatement()) {
      const std::span<const Token> tokens = lexer.tokens();
      const Token& last = tokens[tokens.size() - 2];
      incomplete =
          tokens.size() > 2 && (last.kind == Token::kEquals || last.is_where() ||
                                last.kind == Token::kAssign || last.kind == Token::kAmpersand);
    }
  } catch (const SyntaxError&) {
    return lexer.ended_inside_brackets();
  }
  return incomplete;
}

}  // namespace lnf
