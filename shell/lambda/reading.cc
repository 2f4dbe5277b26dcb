#include "shell/lambda/reading.h"

#include <algorithm>
#include <utility>

#include "absl/strings/ascii.h"
#include "compiler/lambda/notations/binary.h"
#include "compiler/lambda/notations/lazy_k.h"
#include "compiler/lambda/notations/textbook_reader.h"
#include "compiler/syntax/reader.h"
#include "runtime/memory/counted_memory.h"
#include "runtime/system/input_file.h"
#include "runtime/text.h"
#include "shell/lambda/lambda_statement.h"
#include "shell/lambda/warnings.h"
#include "shell/strings.h"

namespace lnf {
namespace {

constexpr std::pair<std::string_view, Notation> kExtensions[] = {
    {".lam", Notation::kLambda},  {".blc", Notation::kBlc},    {".blc8", Notation::kBlc8},
    {".ulamb", Notation::kUlamb}, {".lazy", Notation::kLazyK},
};

// No term starts with a one, so these bytes can only be a byte-order mark.
bool HasByteOrderMark(std::string_view bytes) {
  return bytes.starts_with("\xef\xbb\xbf") || bytes.starts_with("\xff\xfe") ||
         bytes.starts_with("\xfe\xff");
}

// No term starts with a colon or a semicolon either: both would be a free variable.
bool StartsAsScript(std::string_view bytes) {
  return bytes.starts_with(':') || bytes.starts_with(';');
}

std::optional<Packing> PackingIn(Notation notation, std::string_view start) {
  return notation == Notation::kBlc8 ? Packing::kBytes : PackingOf(start);
}

std::pair<std::string_view, std::string_view> SplitCommand(std::string_view line) {
  const size_t end = std::min(line.find_first_of(" \t"), line.size());
  return {line.substr(1, end - 1), Trim(line.substr(end))};
}

// The notation that a line such as `:syntax lambda` changes to.
std::optional<Notation> NotationSetBy(std::string_view line) {
  if (line.size() < 3 || line[0] != ':' || absl::ascii_tolower(line[1]) != 's') return std::nullopt;
  const auto [name, rest] = SplitCommand(line);
  if (name.size() < 2 || !std::string_view("syntax").starts_with(LowerCase(name))) return {};
  const size_t end = std::min(rest.find_first_of(" \t;#"), rest.size());
  const std::string_view comment = Trim(rest.substr(end));
  if (!comment.empty() && !comment.starts_with(";;") && !comment.starts_with("--") &&
      !comment.starts_with('#')) {
    return std::nullopt;
  }
  return ChoiceNamed<Notation>(LowerCase(rest.substr(0, end)));
}

class ScriptReader {
 public:
  ScriptReader(Heap& heap, std::string name, std::string text, uint32_t first_line) {
    auto memory = std::make_unique<CountedMemory>(heap);
    memory->Count(text.size());
    script_ =
        std::make_shared<Script>(std::move(name), std::move(text), first_line, std::move(memory));
  }

  // A source that is one binary program, whose bytes are no text.
  absl::StatusOr<std::shared_ptr<const Script>> ReadBinary(Notation notation,
                                                           std::string_view bytes) {
    const Packing packing = PackingIn(notation, bytes).value_or(Packing::kBytes);
    if (notation == Notation::kBlc && packing == Packing::kBytes) notation = Notation::kBlc8;
    LNF_RETURN_IF_ERROR(AddBinary(notation, packing, bytes, 0, 0));
    return script_;
  }

  absl::StatusOr<std::shared_ptr<const Script>> ReadText(Notation notation) {
    const std::string_view text = script_->text();
    try {
      uint32_t begin = 0;
      for (uint32_t start = 0, end = 0; start < text.size(); start = end + 1) {
        end = std::min(text.find('\n', start), text.size());
        const std::optional<Notation> next = NotationSetBy(text.substr(start, end - start));
        if (!next) continue;
        LNF_RETURN_IF_ERROR(AddSection(notation, begin, start));
        notation = *next;
        AddCommand(notation, start, end, "syntax", WordFor(notation));
        begin = std::min<size_t>(end + 1, text.size());
      }
      LNF_RETURN_IF_ERROR(AddSection(notation, begin, text.size()));
    } catch (const SyntaxError& error) {
      std::string message = script_->Diagnostic(error.offset, error.message);
      if (notation == Notation::kLnf) message += AdviceForSyntaxError(text, error.offset);
      return absl::InvalidArgumentError(message);
    }
    return script_;
  }

 private:
  absl::Status AddSection(Notation notation, uint32_t begin, uint32_t end) {
    const std::string_view text = std::string_view(script_->text()).substr(0, end);
    if (notation == Notation::kLnf) {
      ReadStatements(*script_, begin, end);
    } else if (!IsMachineMade(notation)) {
      AddTextbook(notation, text, begin);
    } else if (notation == Notation::kLazyK && script_->text().empty()) {
      Add({notation, ReadLazyK(text, begin, script_->memory())}, begin, end);
    } else {
      return AddMachineMade(notation, text, begin);
    }
    return absl::OkStatus();
  }

  // Among other statements, a program lies between lines that are commands or comments.
  absl::Status AddMachineMade(Notation notation, std::string_view text, uint32_t begin) {
    const auto line_at = [&](uint32_t start) {
      return text.substr(start, text.find('\n', start) - start);
    };
    const auto is_apart = [](std::string_view line) {
      return line.starts_with(':') || line.starts_with(";;");
    };
    while (begin < text.size()) {
      const std::string_view line = line_at(begin);
      uint32_t end = begin + line.size();
      if (line.starts_with(':')) {
        const auto [name, argument] = SplitCommand(line);
        AddCommand(notation, begin, end, name, argument);
      } else if (!is_apart(line) && !Trim(line).empty()) {
        while (end + 1 < text.size() && !is_apart(line_at(end + 1)))
          end += 1 + line_at(end + 1).size();
        if (notation == Notation::kLazyK) {
          Add({notation, ReadLazyK(text.substr(0, end), begin, script_->memory())}, begin, end);
        } else {
          const std::string_view bytes = text.substr(begin, end - begin);
          const Packing packing = PackingIn(notation, bytes).value_or(Packing::kBytes);
          LNF_RETURN_IF_ERROR(AddBinary(notation, packing, bytes, begin, end));
        }
      }
      begin = end + 1;
    }
    return absl::OkStatus();
  }

  absl::Status AddBinary(Notation notation, Packing packing, std::string_view bytes, uint32_t begin,
                         uint32_t end) {
    BinaryReader reader(packing, script_->memory());
    absl::Status status = reader.Read(bytes);
    if (status.ok() && !reader.done()) status = reader.StopsShort();
    if (!status.ok()) {
      return absl::InvalidArgumentError(Concat(script_->name(), ": ", MessageOf(status)));
    }
    Add({.notation = notation,
         .term = std::move(reader).Take(),
         .input = {std::string(bytes), packing == Packing::kText,
                   script_->name() == kStandardInputName && end == 0}},
        begin, end);
    return absl::OkStatus();
  }

  void AddTextbook(Notation notation, std::string_view text, uint32_t begin) {
    TextbookReader reader(text, begin, DialectOf(notation), script_->memory());
    while (std::optional<TextbookStatement> next = reader.Next()) {
      if (next->term) {
        Add({notation, std::move(next->term), std::move(next->name), std::move(next->run_together)},
            next->begin, next->end);
      } else {
        const auto [name, argument] =
            SplitCommand(text.substr(next->begin, next->end - next->begin));
        AddCommand(notation, next->begin, next->end, name, argument);
      }
    }
  }

  void Add(LambdaStatement statement, uint32_t begin, uint32_t end) {
    const Statement::Kind kind =
        statement.name.empty() ? Statement::kExpression : Statement::kDefinition;
    script_->Add({.begin = begin, .end = end, .kind = kind, .lambda = Share(std::move(statement))});
  }

  void AddCommand(Notation notation, uint32_t begin, uint32_t end, std::string_view name,
                  std::string_view argument) {
    const Syntax items[] = {
        Syntax::Leaf(Syntax::kString, begin, script_->Keep(std::string(name))),
        Syntax::Leaf(Syntax::kString, begin, script_->Keep(std::string(argument)))};
    script_->Add({.items = script_->Keep(items),
                  .begin = begin,
                  .end = end,
                  .kind = Statement::kCommand,
                  .lambda = notation == Notation::kLnf ? nullptr : Share({notation})});
  }

  std::shared_ptr<const LambdaStatement> Share(LambdaStatement statement) {
    return std::allocate_shared<LambdaStatement>(
        std::pmr::polymorphic_allocator<>(script_->memory()), std::move(statement));
  }

  std::shared_ptr<Script> script_;
};

absl::StatusOr<std::shared_ptr<const Script>> ReadIn(Notation notation, Heap& heap,
                                                     std::string name, std::string bytes,
                                                     uint32_t first_line) {
  if (IsBinary(notation) && !StartsAsScript(bytes)) {
    if (HasByteOrderMark(bytes)) bytes = DecodeText(std::move(bytes));
    return ScriptReader(heap, std::move(name), "", first_line).ReadBinary(notation, bytes);
  }
  LNF_ASSIGN_OR_RETURN(std::string text, SourceText(name, std::move(bytes)));
  return ScriptReader(heap, std::move(name), std::move(text), first_line).ReadText(notation);
}

}  // namespace

void ChooseNotation(TopLevel& top, std::string_view name) {
  if (top.options.syntax) {
    top.chosen_notations[std::string(name)] = *top.options.syntax;
  } else {
    top.chosen_notations.erase(std::string(name));
  }
}

Notation FirstNotation(const TopLevel& top, const std::string& name) {
  const std::string lower = LowerCase(name);
  const auto chosen = top.chosen_notations.find(name);
  // Definitions may come before a program: lnf --syntax blc8 settings.lnf program
  if (chosen != top.chosen_notations.end() &&
      !(IsMachineMade(chosen->second) && lower.ends_with(".lnf"))) {
    return chosen->second;
  }
  for (const auto& [extension, notation] : kExtensions) {
    if (lower.ends_with(extension)) return notation;
  }
  return Notation::kLnf;
}

absl::StatusOr<std::string> ReadScriptBytes(TopLevel& top, const std::string& path) {
  const auto interrupted = [&] { return top.interrupted(); };
  const Notation notation = FirstNotation(top, std::string(kStandardInputName));
  if (path != "-") {
    return top.Waiting(
        [&](const StopCheck& stop) { return ReadSource(path, top.heap.limit(), stop); });
  }
  // A program that is piped in may take its time to come.
  if (!IsBinary(notation)) return ReadSource(path, top.heap.limit(), interrupted);
  LNF_ASSIGN_OR_RETURN(InputFile file, InputFile::Open(path));
  CountedMemory memory(top.heap);
  std::optional<BinaryReader> reader;
  std::string bytes;
  for (char chunk[1 << 14]; !reader || !reader->done();) {
    LNF_ASSIGN_OR_RETURN(const size_t count, file.Read(chunk, interrupted));
    if (count == 0) break;
    memory.Count(count);
    bytes.append(chunk, count);
    std::string_view unread(chunk, count);
    if (HasByteOrderMark(bytes) || StartsAsScript(bytes)) continue;
    if (!reader) {
      const std::optional<Packing> packing = PackingIn(notation, unread);
      if (!packing) continue;
      reader.emplace(*packing, &memory);
      unread = bytes;
    }
    // ReadScript reports the error.
    if (!reader->Read(unread).ok()) break;
  }
  return bytes;
}

absl::StatusOr<std::shared_ptr<const Script>> ReadScript(TopLevel& top, std::string name,
                                                         std::string bytes, uint32_t first_line) {
  const Notation notation = FirstNotation(top, name);
  return ReadIn(notation, top.heap, std::move(name), std::move(bytes), first_line);
}

absl::StatusOr<std::shared_ptr<const Script>> ReadExpression(TopLevel& top, std::string_view text,
                                                             Notation notation) {
  LNF_ASSIGN_OR_RETURN(auto script,
                       ReadIn(notation, top.heap, "<expression>", std::string(Trim(text)), 1));
  const auto& statements = script->statements();
  if (statements.size() == 1 && statements[0].kind == Statement::kExpression) return script;
  return absl::InvalidArgumentError("one expression is needed");
}

bool IsIncompleteIn(Notation notation, std::string_view text) {
  if (notation == Notation::kLnf) return IsIncomplete(text);
  if (IsMachineMade(notation)) return false;
  const std::string decoded = NormalizeLineEnds(DecodeText(std::string(text)));
  std::optional<TextbookReader> reader;
  try {
    reader.emplace(decoded, 0, DialectOf(notation), std::pmr::new_delete_resource());
    while (reader->Next()) continue;
  } catch (const SyntaxError&) {
    return reader && reader->ran_out();
  }
  return false;
}

}  // namespace lnf
