#include "shell/lambda/emit.h"

#include <utility>
#include <vector>

#include "compiler/abstraction/algorithms.h"
#include "compiler/abstraction/basis.h"
#include "compiler/lambda/conversion.h"
#include "compiler/lambda/notations/binary.h"
#include "compiler/lambda/notations/lazy_k.h"
#include "compiler/syntax/patterns.h"
#include "runtime/memory/build.h"
#include "shell/lambda/definitions.h"
#include "shell/lambda/glossary.h"
#include "shell/lambda/lambda_statement.h"
#include "shell/lambda/stoppable.h"
#include "shell/reduction.h"
#include "shell/source_text.h"
#include "shell/strings.h"

namespace lnf {
namespace {

constexpr size_t kPieceBytes = 1 << 16;

bool IsSki(SymbolId id) { return id == known::kS || id == known::kK || id == known::kI; }

Term Abstract(Heap& heap, const LambdaTerm& term, Terms constants, Abstraction algorithm) {
  switch (algorithm) {
    case Abstraction::kPlain:
      return AbstractPlainly(heap, WithoutCombinators(term, IsSki), constants);
    case Abstraction::kTurner:
      return AbstractByTurner(heap, term, constants);
    case Abstraction::kKiselyov:
      return AbstractByKiselyov(heap, term, constants);
  }
}

LambdaTerm Combinators(Heap& heap, const LambdaTerm& term, Abstraction algorithm, Basis basis) {
  // Only some combinators have rules for a change of basis.
  const LambdaTerm plainer = WithoutCombinators(term, [&](SymbolId id) {
    return basis == Basis::kAny || IsSki(id) || id == known::kB || id == known::kC ||
           (basis == Basis::kCapitals && (id == known::kW || id == known::kY));
  });
  std::vector<Term> constants(plainer.name_count());
  for (const uint32_t name : plainer.FreeNames())
    constants[name] = FreeVariable(heap, plainer.name(name));
  return CombinatorsOf(heap, Abstract(heap, plainer, constants, algorithm), basis, term.memory());
}

absl::Status Pour(TopLevel& top, std::string_view text) {
  for (size_t i = 0; i < text.size(); ++i) {
    top.output.WriteByte(text[i]);
    if (i % kPieceBytes != 0) continue;
    LNF_RETURN_IF_ERROR(top.output.status());
    if (top.interrupted()) return absl::CancelledError("interrupted");
  }
  return absl::OkStatus();
}

std::pmr::string Convert(TopLevel& top, const LambdaTerm& term, Emission emission) {
  const auto pure = [&] { return WithoutCombinators(term, [](SymbolId) { return false; }); };
  const bool ascii = top.options.ascii;
  switch (emission) {
    case Emission::kLambda:
      return WriteTextbook(pure(), {Dialect::kWords, ascii});
    case Emission::kDeBruijn:
      return WriteTextbook(pure(), {Dialect::kDeBruijn, ascii});
    case Emission::kBlc:
      return WriteBinary(pure(), Packing::kText);
    case Emission::kBlc8:
      return WriteBinary(pure(), Packing::kBytes);
    case Emission::kSki:
      return WriteTextbook(Combinators(top.heap, term, top.options.abstraction, Basis::kCapitals),
                           {});
    case Emission::kLazyK:
      return WriteLazyK(Combinators(top.heap, term, top.options.abstraction, Basis::kSki));
  }
}

// The graph of an lnf expression or equation by the session's algorithm.
Term Recompile(Memory memory, TopLevel& top, std::string_view owner, const Item& item) {
  return top.environment.CompileWith(owner, [&](Names& names) {
    std::vector<Term> constants(1);
    const LambdaTerm term =
        LambdaTermOf(top.heap, names, item, memory, [&](Term constant, LambdaTerm& whole) {
          if (constant.IsSymbol() && known::IsCombinator(constant.symbol()))
            return Combinator(constant.symbol());
          // No variable has such a name.
          const uint32_t name = whole.Intern(" " + std::to_string(constant.bits()));
          constants.resize(whole.name_count());
          constants[name] = constant;
          return LambdaNode(LambdaNode::kName, name);
        });
    return Abstract(top.heap, term, constants, top.options.abstraction);
  });
}

absl::Status WriteGraph(TopLevel& top, Term graph, size_t max_items) {
  const absl::Status status = Reduction(top).Print(
      graph, Mode::kCompiled, max_items, [&](std::string_view text) { top.output.Write(text); });
  top.output.EndLine();
  top.figures.reset();
  return status;
}

absl::Status WriteEquations(Memory memory, TopLevel& top, const std::string& name,
                            const NameInfo& info, size_t max_items) {
  Heap& heap = top.heap;
  const std::vector<CompiledEquation> equations =
      CompiledEquations(heap, top.environment.Lookup(name));
  size_t next = 0;
  for (const auto& statement : info.statements) {
    for (const Syntax& equation : statement->items) {
      if (next == equations.size()) break;
      const auto& [left, right] = equations[next++];
      Term graph = Recompile(memory, top, name, {statement, &equation});
      const bool has_variables =
          std::ranges::any_of(Flatten(equation.patterns()), &PatternNode::binds);
      if (has_variables) graph = Call(heap, graph, Arguments(*right));
      top.output.Write(PrintUnreduced(heap, *left, top.Printing()) + " = ");
      LNF_RETURN_IF_ERROR(WriteGraph(top, graph, max_items));
    }
  }
  return absl::OkStatus();
}

absl::Status WriteCombinators(TopLevel& top, const LambdaTerm& term, Dialect dialect,
                              size_t max_items) {
  const LambdaTerm combinators = Combinators(top.heap, term, top.options.abstraction, Basis::kAny);
  const size_t max_nodes = max_items < SIZE_MAX / 2 ? 2 * max_items : SIZE_MAX;
  LNF_RETURN_IF_ERROR(
      Pour(top, WriteTextbook(combinators, {dialect, top.options.ascii}, {}, max_nodes)));
  top.output.WriteByte('\n');
  return absl::OkStatus();
}

absl::Status EmitIn(Memory memory, TopLevel& top, const Statement& statement, Emission emission) {
  Glossary glossary(top, memory);
  LNF_ASSIGN_OR_RETURN(const LambdaTerm* written, glossary.TermOf(statement));
  const LambdaTerm term =
      WithoutDefinitions(*written, [&](std::string_view name) { return glossary.Find(name); });
  LNF_RETURN_IF_ERROR(glossary.status());
  const bool has_names = emission == Emission::kLambda || emission == Emission::kDeBruijn ||
                         emission == Emission::kSki;
  if (const auto free = term.FreeNames(); !has_names && !free.empty()) {
    return absl::FailedPreconditionError(Concat("the term has the free variable ",
                                                term.name(free[0]), ", which ", WordFor(emission),
                                                " cannot write"));
  }
  LNF_RETURN_IF_ERROR(Pour(top, Convert(top, term, emission)));
  if (emission != Emission::kBlc8) top.output.WriteByte('\n');
  if (statement.lambda != nullptr && !Trim(statement.lambda->input.bytes).empty()) {
    top.machine.host().warn("the input that follows the term is left out");
  }
  return absl::OkStatus();
}

absl::Status WriteCompiledIn(Memory memory, TopLevel& top, const Statement& statement,
                             size_t max_items, bool unfolds) {
  if (statement.lambda != nullptr) {
    Glossary glossary(top, memory);
    LNF_ASSIGN_OR_RETURN(const LambdaTerm* term, glossary.TermOf(statement));
    if (unfolds && (*term)[0].kind() == LambdaNode::kName) {
      if (const LambdaTerm* meaning = glossary.Find(term->name((*term)[0].value()))) term = meaning;
    }
    LNF_RETURN_IF_ERROR(glossary.status());
    return WriteCombinators(top, *term, DialectOf(statement.lambda->notation), max_items);
  }
  const Syntax& expression = statement.items.back();
  if (unfolds && expression.kind() == Syntax::kSymbol) {
    const std::optional<NameInfo> info = top.environment.Describe(expression.text());
    if (info && info->kind == NameInfo::kFunction) {
      const LambdaStatement* lambda = info->statements.back()->lambda.get();
      if (lambda == nullptr)
        return WriteEquations(memory, top, expression.text(), *info, max_items);
      top.output.Write(lambda->name + " = ");
      return WriteCombinators(top, *lambda->term, Dialect::kWords, max_items);
    }
  }
  const std::shared_ptr<const Statement> shared(statement.program->shared_from_this(), &statement);
  return WriteGraph(top, Recompile(memory, top, "", {shared, &expression}), max_items);
}

}  // namespace

absl::Status Emit(TopLevel& top, const Statement& statement, Emission emission) {
  return Stoppably(top, [&](Memory memory) { return EmitIn(memory, top, statement, emission); });
}

absl::Status WriteCompiled(TopLevel& top, const Statement& statement, size_t max_items,
                           bool unfolds) {
  return Stoppably(top, [&](Memory memory) {
    return WriteCompiledIn(memory, top, statement, max_items, unfolds);
  });
}

}  // namespace lnf
