#include "shell/lambda/beta.h"

#include <algorithm>
#include <utility>

#include "compiler/lambda/conversion.h"
#include "compiler/lambda/standard_terms.h"
#include "runtime/memory/counted_memory.h"
#include "shell/lambda/glossary.h"
#include "shell/lambda/lambda_statement.h"
#include "shell/reduction.h"
#include "shell/strings.h"
#include "shell/watch/replay.h"
#include "shell/watch/watch.h"

namespace lnf {
namespace {

constexpr size_t kMaxReplayedNodes = 600;

// Shows each term to `look`, with the position of its redex, until there is none or `max_steps`
// have been taken. The last term has no position if it is the normal form.
template <typename Look>
absl::Status TakeSteps(TopLevel& top, const Statement& statement, size_t max_steps, Look look) {
  CountedMemory memory(top.heap);
  Glossary glossary(top, &memory);
  const auto meanings = [&](std::string_view name) { return glossary.Find(name); };
  LNF_ASSIGN_OR_RETURN(const LambdaTerm* term, glossary.TermOf(statement));
  const absl::Cleanup no_figures = [&] { top.figures.reset(); };
  Reduction limits(top);
  std::optional<LambdaTerm> reduct;
  for (size_t steps = 0;; ++steps) {
    const std::optional<size_t> redex = FindRedex(*term, meanings);
    LNF_RETURN_IF_ERROR(glossary.status());
    look(*term, redex, steps);
    if (!redex || steps == max_steps) return absl::OkStatus();
    LNF_RETURN_IF_ERROR(limits.CheckLimits());
    reduct = Contract(*term, *redex, meanings);
    term = &*reduct;
  }
}

TextbookStyle StyleOf(const TopLevel& top, const Statement& statement) {
  return {DialectOf(statement.lambda != nullptr ? statement.lambda->notation : Notation::kLnf),
          top.options.ascii};
}

// The term's tree.
Diagram DiagramOf(const LambdaTerm& term, std::optional<size_t> redex, TextbookStyle style) {
  using Node = Diagram::Node;
  const std::pmr::vector<uint32_t> ends = term.Ends();
  const std::vector<std::string> names = NodeNames(term, style, kMaxReplayedNodes);
  Diagram diagram;
  std::vector<size_t> positions;
  const auto add = [&](size_t parent, size_t position) {
    Node node{.parent = parent, .in_redex = position == redex};
    const LambdaNode::Kind kind = term[position].kind();
    if (diagram.nodes.size() >= Replay::kMaxNodes || position >= names.size()) {
      node.kind = Node::kCut;
      node.label = "…";
      diagram.cut_short = true;
    } else if (kind == LambdaNode::kLambda) {
      node.kind = Node::kFunction;
      node.label = (style.ascii ? "\\" : "λ") + names[position];
      node.in_redex = position - 1 == redex;
    } else if (kind != LambdaNode::kApply) {
      node.kind = kind == LambdaNode::kVariable ? Node::kVariable : Node::kData;
      node.label = names[position];
    }
    if (position != 0) {
      node.slot = diagram.nodes[parent].children.size();
      diagram.nodes[parent].children.push_back(diagram.nodes.size());
    }
    diagram.nodes.push_back(std::move(node));
    positions.push_back(position);
  };
  add(0, 0);
  for (size_t i = 0; i < positions.size(); ++i) {
    const size_t position = positions[i];
    if (term[position].is_leaf() || diagram.nodes[i].kind == Node::kCut) continue;
    add(i, position + 1);
    if (term[position] == LambdaNode::kApply) add(i, ends[position + 1]);
  }
  return diagram;
}

std::string MarkedText(const LambdaTerm& term, std::optional<size_t> redex, TextbookStyle style) {
  // No name has a square bracket.
  std::string text(WriteTextbook(term, style, redex, kMaxReplayedNodes));
  std::ranges::replace(text, '[', Scene::kRedexBegin[0]);
  std::ranges::replace(text, ']', Scene::kRedexEnd[0]);
  return text;
}

}  // namespace

absl::Status ShowBetaSteps(TopLevel& top, const Statement& statement, const Origin& origin) {
  const size_t max_steps = top.options.item_limit == 0 ? SIZE_MAX : top.options.item_limit;
  const size_t max_nodes = std::min(ItemLimit(top, origin), SIZE_MAX / 4) * 4;
  return TakeSteps(top, statement, max_steps,
                   [&](const LambdaTerm& term, std::optional<size_t> redex, size_t steps) {
                     top.output.WriteLine(WriteTextbook(term, StyleOf(top, statement), redex,
                                                        std::max(max_nodes, kMaxReplayedNodes)));
                     if (!redex || steps < max_steps) return;
                     top.output.WriteLine(top.options.ascii ? "..." : "…");
                     top.output.Report(
                         Console::Topic::kHint,
                         Concat(top.place, "stopped after ", WithCommas(steps),
                                steps == 1 ? " step" : " steps", "; :limit allows more"));
                   });
}

absl::Status WriteBetaReplay(TopLevel& top, const Statement& statement) {
  const TextbookStyle style = StyleOf(top, statement);
  Replay replay(top, statement.text());
  size_t taken = 0;
  LNF_RETURN_IF_ERROR(TakeSteps(
      top, statement, Replay::kMaxSteps,
      [&](const LambdaTerm& term, std::optional<size_t> redex, size_t steps) {
        std::string heading = redex ? "Stopped" : "Done";
        std::string detail = Concat("after ", WithCommas(steps), steps == 1 ? " step" : " steps");
        if (redex && steps < Replay::kMaxSteps) {
          const LambdaNode node = term[*redex];
          const bool is_beta = node == LambdaNode::kApply;
          const std::string_view name = is_beta ? ""
                                        : node.kind() == LambdaNode::kName
                                            ? term.name(node.value())
                                            : CombinatorName(node.value());
          heading = is_beta ? "Next: β" : Concat("Next: ", name);
          detail = is_beta ? "(λx.M) N → M, with N in the place of each free x"
                           : "The name is replaced by what it stands for.";
        }
        replay.AddFrame(MarkedText(term, redex, style), heading, detail,
                        DiagramOf(term, redex, style));
        taken = steps;
      }));
  return SaveDrawing(top, top.options.replay_path, replay.Page(taken));
}

}  // namespace lnf
