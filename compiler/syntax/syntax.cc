#include "compiler/syntax/syntax.h"

#include <algorithm>
#include <utility>

#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "runtime/text.h"

namespace lnf {
namespace {

static_assert(sizeof(Syntax) == 16);

// A diagnostic shows this many bytes of a long line on either side of the place.
constexpr size_t kContextBytes = 100;

bool IsContinuationByte(char c) { return (c & 0xC0) == 0x80; }

size_t LineStart(std::string_view text, size_t offset) {
  return text.substr(0, offset).rfind('\n') + 1;  // npos + 1 is 0.
}

// Tabs and control characters would move the caret, or speak to the terminal.
std::string Printable(std::string_view text) {
  std::string shown(text);
  std::ranges::replace_if(shown, absl::ascii_iscntrl, ' ');
  return shown;
}

}  // namespace

std::string_view Statement::text() const {
  return std::string_view(program->text()).substr(begin, end - begin);
}

std::string Statement::doc() const {
  const std::string_view source = program->text();
  std::string doc;
  for (size_t start = LineStart(source, begin); start > 0;) {
    const size_t line_end = start - 1;
    start = LineStart(source, line_end);
    std::string_view comment = source.substr(start, line_end - start);
    if (!comment.starts_with(";;;")) break;
    comment.remove_prefix(std::min(comment.find_first_not_of(';'), comment.size()));
    if (comment.starts_with(' ')) comment.remove_prefix(1);
    doc = absl::StrCat(std::string(comment), doc.empty() ? "" : "\n", doc);
  }
  return doc;
}

std::string Statement::place() const { return absl::StrCat(program->name(), ":", line); }

std::string Statement::place(const Syntax& part) const {
  const auto breaks = std::ranges::count(text().substr(0, part.offset() - begin), '\n');
  return absl::StrCat(program->name(), ":", line + breaks);
}

Script::Script(std::string name, std::string text, uint32_t first_line,
               std::unique_ptr<std::pmr::memory_resource> memory)
    : name_(std::move(name)),
      text_(std::move(text)),
      first_line_(first_line),
      memory_(std::move(memory)),
      nodes_(256, memory_ != nullptr ? memory_.get() : std::pmr::new_delete_resource()),
      statements_(nodes_.upstream_resource()),
      texts_(nodes_.upstream_resource()) {}

void Script::Add(Statement statement) {
  const uint32_t from = statements_.empty() ? 0 : statements_.back().begin;
  statement.program = this;
  statement.line = (statements_.empty() ? first_line_ : statements_.back().line) +
                   std::count(text_.begin() + from, text_.begin() + statement.begin, '\n');
  statements_.push_back(std::move(statement));
}

std::string Script::Diagnostic(uint32_t offset, std::string_view message) const {
  const std::string_view text = text_;
  const size_t start = LineStart(text, offset);
  const size_t end = std::min(text.find('\n', offset), text.size());
  const size_t line = first_line_ + std::ranges::count(text.substr(0, start), '\n');
  const size_t column =
      1 + offset - start -
      std::ranges::count_if(text.substr(start, offset - start), IsContinuationByte);

  size_t from = offset - std::min<size_t>(offset - start, kContextBytes);
  size_t to = std::min(end, offset + kContextBytes);
  while (from < offset && IsContinuationByte(text[from])) ++from;
  while (to < end && IsContinuationByte(text[to])) ++to;
  const std::string before =
      (from > start ? "..." : "") + Printable(text.substr(from, offset - from));
  const std::string after = Printable(text.substr(offset, to - offset)) + (to < end ? "..." : "");
  return absl::StrCat(name_, ":", line, ":", column, ": ", std::string(message), "\n  ", before,
                      after, "\n  ", std::string(DisplayWidth(before), ' '), "^");
}

std::span<Syntax> Script::Keep(std::span<const Syntax> nodes) {
  if (nodes.empty()) return {};
  auto* kept = static_cast<Syntax*>(nodes_.allocate(nodes.size_bytes(), alignof(Syntax)));
  std::uninitialized_copy(nodes.begin(), nodes.end(), kept);
  return {kept, nodes.size()};
}

Syntax Script::Node(Syntax::Kind kind, uint32_t offset, std::span<const Syntax> children) {
  Syntax node(kind, offset);
  node.children_ = Keep(children).data();
  node.size_ = children.size();
  return node;
}

}  // namespace lnf
