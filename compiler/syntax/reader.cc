#include "compiler/syntax/reader.h"

#include <algorithm>
#include <utility>

#include "compiler/syntax/lexer.h"
#include "compiler/syntax/parser.h"
#include "compiler/syntax/scope_resolver.h"
#include "runtime/system/deep_stack.h"
#include "runtime/text.h"

namespace lnf {
namespace {

void ReadStatements(Script& program) {
  const std::string_view text = program.text();
  Lexer lexer(text);
  Parser parser(program);
  ScopeResolver resolver(program);
  uint32_t line = program.first_line();
  uint32_t counted = 0;
  while (lexer.NextStatement()) {
    WithStackFor(lexer.nesting_bound(), [&] {
      for (const Parser::Draft& draft : parser.Parse(lexer.tokens())) {
        for (Syntax& item : draft.items) resolver.Resolve(item);
        line += std::ranges::count(text.substr(counted, draft.begin - counted), '\n');
        counted = draft.begin;
        program.Add({.program = &program,
                     .items = draft.items,
                     .begin = draft.begin,
                     .end = draft.end,
                     .line = line,
                     .nesting = static_cast<uint16_t>(draft.nesting),
                     .kind = draft.kind});
      }
    });
  }
}

}  // namespace

absl::StatusOr<std::shared_ptr<const Script>> ReadProgram(std::string name, std::string bytes,
                                                          uint32_t first_line) {
  std::string text = NormalizeLineEnds(DecodeText(std::move(bytes)));
  if (text.size() >= UINT32_MAX) {
    return absl::InvalidArgumentError(name + ": too large: a source file holds less than 4 GB");
  }
  auto program = std::make_shared<Script>(std::move(name), std::move(text), first_line);
  try {
    ReadStatements(*program);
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
      const std::vector<Token>& tokens = lexer.tokens();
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
