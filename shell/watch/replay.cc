#include "shell/watch/replay.h"

#include "reducer/functor.h"
#include "shell/source_text.h"
#include "shell/strings.h"
#include "shell/watch/diagram.h"
#include "shell/watch/page.h"
#include "shell/watch/script.h"

namespace lnf {
namespace {

constexpr size_t kMaxRuleBytes = 1500;

// HTML in which all is text but for the mark around the redex.
std::string Marked(std::string_view text) {
  const size_t begin = text.find(Scene::kRedexBegin), end = text.rfind(Scene::kRedexEnd);
  if (begin == text.npos || end == text.npos || end < begin) return XmlEscaped(text);
  return Concat(XmlEscaped(text.substr(0, begin)), "<mark>",
                XmlEscaped(text.substr(begin + 1, end - begin - 1)), "</mark>",
                XmlEscaped(text.substr(end + 1)));
}

std::string RulesOf(TopLevel& top, SymbolId id) {
  const Symbol& symbol = top.heap.symbols()[id];
  if (symbol.functor != nullptr) return std::string(symbol.functor->rules);
  const std::optional<NameInfo> info = top.environment.Describe(symbol.name);
  std::string text = info ? DefinitionText(*info) : "";
  if (text.size() <= kMaxRuleBytes) return text;
  return text.substr(0, text.find_last_of(" \n", kMaxRuleBytes)) + " …";
}

}  // namespace

void Replay::AddFrame(std::span<const Scene> scenes, std::string_view heading,
                      std::string_view detail) {
  std::string text = Marked(scenes[0].text);
  const Scene& drawn = scenes.back();
  if (scenes.size() > 1)
    text += Concat("\n<span class=part>", Scene::kPartLabel, "</span>", Marked(drawn.text));
  AddTemplate(text, heading, detail,
              DiagramOfTerm(top_.heap, drawn.term, drawn.options, kMaxNodes));
}

void Replay::AddFrame(std::string_view text, std::string_view heading, std::string_view detail,
                      const Diagram& diagram) {
  AddTemplate(Marked(text), heading, detail, diagram);
}

void Replay::AddTemplate(std::string_view html, std::string_view heading, std::string_view detail,
                         const Diagram& diagram) {
  frames_ += Concat("<template><pre>", html, "</pre><h2>", XmlEscaped(heading), "</h2><pre>",
                    XmlEscaped(detail), "</pre>", SvgElement(diagram), "</template>\n");
}

void Replay::AddStep(std::span<const Scene> scenes, Term head) {
  const std::string rules = RulesOf(top_, head.symbol());
  AddFrame(scenes, Concat("Next: ", top_.heap.symbols()[head.symbol()].name), rules);
}

std::string Replay::Page(const Scene& last, uint64_t steps, const absl::Status& outcome) {
  std::string detail = Concat("after ", WithCommas(steps), steps == 1 ? " step" : " steps");
  if (steps > kMaxSteps) detail += ", of which the first " + WithCommas(kMaxSteps) + " are shown";
  if (!outcome.ok()) detail += Concat("\n", MessageOf(outcome));
  AddFrame({&last, 1}, outcome.ok() ? "Done" : "Stopped", detail);
  return Page(steps);
}

// The page is filled in one pass, so that nothing in a user's text is taken for a blank.
std::string Replay::Page(uint64_t steps) const {
  std::string page;
  std::string_view rest = ReplayPage()[0].text;
  for (size_t at; (at = rest.find("{{")) != rest.npos;
       rest.remove_prefix(rest.find("}}", at) + 2)) {
    const std::string_view blank = rest.substr(at + 2);
    page += rest.substr(0, at);
    if (blank.starts_with("statement")) page += XmlEscaped(statement_);
    if (blank.starts_with("style")) page += SvgStyle();
    if (blank.starts_with("steps")) page += std::to_string(steps);
    if (blank.starts_with("frames")) page += frames_;
    if (blank.starts_with("script")) page += ReplayScript()[0].text;
  }
  return page.append(rest);
}

}  // namespace lnf
