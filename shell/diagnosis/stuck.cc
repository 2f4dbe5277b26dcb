#include "shell/diagnosis/stuck.h"

#include <algorithm>
#include <optional>
#include <utility>
#include <vector>

#include "reducer/functor.h"
#include "shell/check/builtins.h"
#include "shell/check/capacity.h"
#include "shell/check/warnings.h"
#include "shell/diagnosis/call_sites.h"
#include "shell/diagnosis/places.h"
#include "shell/diagnosis/second_run.h"
#include "shell/diagnosis/sketch.h"
#include "shell/diagnosis/trail.h"
#include "stdlib/core/input.h"
#include "stdlib/core/show.h"

namespace lnf {
namespace {

// The second run computes constants again, and so may take as long as all that went before.
constexpr double kLeastSeconds = 5, kMostSeconds = 30, kSlowdown = 10;
constexpr uint64_t kSketchSteps = 200'000;
constexpr size_t kMostCallers = 12, kMostGuesses = 3, kMostWarnings = 3;

// What matches patterns or walks lists, as a message calls it; empty for a call.
std::string_view ConstructOf(const Syntax& node) {
  switch (node.kind()) {
    case Syntax::kCase:
      return "this case";
    case Syntax::kLambda:
      return "this function";
    case Syntax::kBinding:
      return "this local definition";
    case Syntax::kComprehension:
    case Syntax::kZfSet:
      return "this comprehension";
    case Syntax::kOpenRange:
    case Syntax::kClosedRange:
      return "this range";
    default:
      return "";
  }
}

bool HasWord(std::string_view text, std::string_view word) {
  constexpr std::string_view kBefore = " ([,\xa2", kAfter = " )],:\n\xe2";  // • is E2 80 A2
  for (size_t at = text.find(word); at != text.npos; at = text.find(word, at + 1)) {
    const size_t end = at + word.size();
    if ((at == 0 || kBefore.find(text[at - 1]) != text.npos) &&
        (end == text.size() || kAfter.find(text[end]) != text.npos)) {
      return true;
    }
  }
  return false;
}

class Explainer {
 public:
  Explainer(TopLevel& top, const Statement& statement, const absl::Status& status)
      : top_(top),
        heap_(top.heap),
        statement_(statement),
        status_(status),
        marked_(top.environment) {}

  Explanation Explain() {
    Explanation explanation{.place = "", .message = std::string(MessageOf(status_))};
    const SecondRun second(
        top_, std::min(kLeastSeconds + kSlowdown * top_.seconds_reduced, kMostSeconds));
    const InputReplay replay(top_.machine);
    if (Retrace()) {
      const std::string notes = Notes();
      if (!explanation.message.starts_with("error: ")) explanation.message = Headline();
      const CallSite& maker = *chain_[0];
      if (maker.statement->program->name() != kPromptName) {
        explanation.place = maker.statement->place(*maker.node) + ": ";
      }
      explanation.message += Callers() + notes;
    } else {
      explanation.message += Guesses();
    }
    Warn(explanation.message);
    return explanation;
  }

 private:
  // True if the second run is stuck as the first was, at a marked call.
  bool Retrace() {
    Trail& trail = *heap_.Make<Trail>();
    const Root alive = heap_.Keep(trail.term());
    Trail*& current = top_.machine.State<Trail::Current>().trail;
    current = &trail;
    const absl::Cleanup forget = [&] { current = nullptr; };
    const Term graph = marked_.Mark(statement_);
    Reduction reduction(top_);
    reduction.set_pulse([&] { trail.Tidy(); });
    if (StuckKindOf(SecondRun::Reduce(reduction, statement_, graph)) != StuckKindOf(status_))
      return false;
    const Trail::Passage passage = trail.PassageOf(reduction.stuck());
    for (const uint32_t site : passage.sites) chain_.push_back(&marked_.sites()[site]);
    culprit_ = heap_.Keep(Culprit(reduction.stuck()));
    head_ = heap_.Keep(passage.head);
    arguments_ = heap_.Keep(passage.arguments);
    if (const Trail::Surplus& surplus = trail.surplus(); surplus.value) {
      surplus_ = {&marked_.sites()[surplus.site], SurplusArguments(surplus.value)};
    }
    return !chain_.empty();
  }

  const Symbol* SymbolOf(Term head) const {
    return head.IsSymbol() ? &heap_.symbols()[head.symbol()] : nullptr;
  }

  static bool Means(const Meaning& meaning, Term head) {
    if (meaning.entry == nullptr) return meaning.atom == head;
    return head.IsSymbol() && std::ranges::count(meaning.entry->symbols, head.symbol()) > 0;
  }

  const Entry* ProgramEntryOf(Term head) const {
    const auto found =
        std::ranges::find_if(marked_.entries(), [&](Entry* entry) { return Means({entry}, head); });
    return found == marked_.entries().end() ? nullptr : *found;
  }

  // Whether it is a call that the user could have written, and no piece of a library's workings.
  bool IsPlain(Term call) const {
    const Symbol* symbol = SymbolOf(Head(call));
    if (symbol == nullptr || ProgramEntryOf(Head(call)) != nullptr) return true;
    if (symbol->name.starts_with('%') || Head(call) == Atom(known::kApplyFields)) return false;
    for (size_t i = 0; i < Arguments(call).size(); ++i) {
      const Term argument = Follow(Arguments(call)[i]);
      const Symbol* name = SymbolOf(argument);
      if (!IsBranch(heap_, Head(call), i, *TraitsOfFunctors()) &&
          (argument.Is(Kind::kPartial) || argument.Is(Kind::kClosure) ||
           (name != nullptr && name->IsFunction()))) {
        return false;
      }
    }
    return true;
  }

  // Such a call is no part of the callee's workings: it made a lazy list that the callee has read.
  bool IsOfAnotherLibrary(Term head, const Meaning& callee) const {
    const Symbol* symbol = SymbolOf(head);
    return symbol != nullptr && symbol->functor != nullptr && !symbol->functor->library.empty() &&
           !symbol->name.starts_with('%') && callee &&
           symbol->functor->library != LibraryOf(heap_.symbols(), callee);
  }

  std::string Headline() {
    top_.options.max_steps = kSketchSteps;
    Reduction reduction(top_);
    Sketcher sketcher(reduction);
    const CallSite& maker = *chain_[0];
    const std::string reason(Reason(*culprit_));
    const auto is_stuck = [&](std::string_view what) {
      return Concat(what, " is stuck: ", reason);
    };
    const auto culprit = [&] { return sketcher.Call(Head(*culprit_), Arguments(*culprit_)); };
    const Term head = Head(*culprit_);
    const std::string_view construct = ConstructOf(*maker.node);
    if (head == Atom(known::kApplyFields) && !Means(maker.callee, head) && !construct.empty()) {
      return Concat(is_stuck(construct), " ", sketcher.Value(Arguments(*culprit_)[3]));
    }
    if (!construct.empty() && !Arguments(*culprit_).empty() &&
        (!IsPlain(*culprit_) || head == Atom(known::kRreduce))) {
      return Concat(is_stuck(construct), ", not ", sketcher.Value(Arguments(*culprit_).back()));
    }
    const bool is_plain = IsPlain(*culprit_);
    const bool is_within_library = maker.callee ? !maker.callee.is_programs() : !is_plain;
    if (!is_within_library || Means(maker.callee, head) || !*head_ || Follow(*head_) == head ||
        ProgramEntryOf(head) != nullptr || IsOfAnotherLibrary(head, maker.callee) ||
        (maker.node->kind() != Syntax::kApply && maker.node->kind() != Syntax::kSymbol)) {
      return is_stuck(culprit());
    }
    const std::string inner = is_plain ? " (at " + culprit() + ")" : "";
    const std::string call = sketcher.Call(*head_, *arguments_ ? Arguments(*arguments_) : Terms());
    return is_stuck(*arguments_ ? call : call + " …") + inner;
  }

  std::string Owner(const CallSite& site) const {
    return site.owner == nullptr ? "the statement" : NameOf(heap_.symbols(), *site.owner);
  }

  // Each definition stands once, however often it has called itself.
  std::string Callers() const {
    const CallSite& maker = *chain_[0];
    std::vector<std::string> lines;
    std::vector<const Entry*> named = {maker.owner};
    const std::string where = At(*maker.statement, *maker.item);
    if (maker.owner != nullptr &&
        (!where.empty() || maker.owner != ProgramEntryOf(Head(*culprit_)))) {
      lines.push_back("in " + Owner(maker) + where);
    }
    for (const CallSite* site : chain_) {
      if (std::ranges::count(named, site->owner) > 0) continue;
      named.push_back(site->owner);
      if (site->owner != nullptr)
        lines.push_back("needed by " + Owner(*site) + At(*site->statement, *site->node));
    }
    if (lines.size() > kMostCallers) {
      const size_t more = lines.size() - kMostCallers + 1;
      lines.resize(kMostCallers - 1);
      lines.push_back(Concat("needed by ", WithCommas(more), " more"));
    }
    // A lazy part of a result is needed by the printer alone.
    const std::string place = At(statement_, statement_.items.back());
    if (maker.owner != nullptr && !place.empty())
      lines.push_back("needed by the statement" + place);
    return lines.empty() ? "" : "\n" + Prefixed("  ", Join(lines, "\n"));
  }

  std::string Miscount(const CallSite& site, std::string_view which, size_t takes) const {
    const Syntax& head = (*site.node)[0];
    const bool has_name = head.kind() == Syntax::kSymbol || head.kind() == Syntax::kVariable;
    return Concat("\n  too ", which, " arguments", At(*site.statement, *site.node), ": ",
                  has_name ? head.text() : "the value", " takes ",
                  takes == 0 ? "none" : WithCommas(takes), ", and is given ",
                  WithCommas(site.given));
  }

  std::string TooMany() const {
    const bool has_surplus = std::ranges::any_of(
        Arguments(*culprit_), [](Term argument) { return SurplusArguments(Follow(argument)) > 0; });
    if (const auto [site, count] = surplus_;
        has_surplus && site != nullptr && site->given >= count) {
      return Miscount(*site, "many", site->given - count);
    }
    for (const CallSite* site : chain_) {
      if (site->node->kind() != Syntax::kApply) continue;
      const auto capacity =
          CapacityOf(top_.environment.scopes(), *site->scope, *site->item, (*site->node)[0]);
      if (capacity && site->given > *capacity) return Miscount(*site, "many", *capacity);
    }
    return "";
  }

  // Whether the stuck call looks into this argument, and so cannot have wanted a function.
  bool IsInspected(size_t index) const {
    const Symbol* symbol = SymbolOf(Head(*culprit_));
    if (symbol == nullptr || index >= symbol->arity) return false;
    if (symbol->functor != nullptr) return symbol->functor->needs[index] == kReduced;
    const Entry* entry = ProgramEntryOf(Head(*culprit_));
    return entry != nullptr && entry->kind == Entry::kFunction &&
           std::ranges::any_of(entry->items, [&](const Item& item) {
             const Syntax::Kind kind = item.syntax->patterns()[index].kind();
             return kind != Syntax::kVariable && kind != Syntax::kWildcard;
           });
  }

  std::string TooFew() const {
    std::string text;
    size_t count = 0;
    for (size_t i = 0; i < Arguments(*culprit_).size(); ++i) {
      const Term argument = Follow(Arguments(*culprit_)[i]);
      if (!argument.Is(Kind::kPartial) || !IsInspected(i)) continue;
      for (const CallSite& site : marked_.sites()) {
        if (Means(site.callee, Head(argument)) && site.given == Arguments(argument).size() &&
            count++ < kMostGuesses) {
          text += Miscount(site, "few", ArityOf(heap_.symbols(), site.callee));
        }
      }
    }
    return text;
  }

  std::string Notes() const {
    std::string text = TooMany() + TooFew();
    const Entry* entry = ProgramEntryOf(Head(*culprit_));
    if (entry == nullptr || entry == chain_[0]->owner || entry->items.empty()) return text;
    const std::string place = At(*entry->items[0].statement, *entry->items[0].syntax);
    return place.empty()
               ? text
               : Concat(text, "\n  ", NameOf(heap_.symbols(), *entry), " is defined", place);
  }

  // Without a trail: where the code that the statement reaches has a call of that name.
  std::string Guesses() const {
    const Symbols& symbols = heap_.symbols();
    const std::string kind = StuckKindOf(status_);
    const std::string name = kind.substr(0, kind.find('\n'));
    std::vector<std::string> lines;
    for (const CallSite& site : marked_.sites()) {
      if (!site.callee || site.owner == nullptr) continue;
      const Entry* entry = site.callee.entry;
      if ((entry ? NameOf(symbols, *entry) : symbols[site.callee.atom.symbol()].name) != name)
        continue;
      std::string line = "\n  perhaps in " + Owner(site) + At(*site.statement, *site.node);
      if (lines.empty() || lines.back() != line) lines.push_back(std::move(line));
    }
    if (lines.size() > kMostGuesses) {
      const size_t more = lines.size() - kMostGuesses;
      lines.resize(kMostGuesses);
      lines.push_back("\n  or at " + Counted(more, "other place"));
    }
    return Join(lines, "");
  }

  // A finding bears on the failure if the message has its constructor, or names its equation.
  void Warn(std::string_view message) {
    Checker checker(top_, statement_.program, /*is_thorough=*/true);
    checker.Check(top_.environment.scopes().current(), statement_, statement_.items.back());
    for (const Entry* entry : marked_.entries()) checker.Check(*entry);
    std::vector<Finding>& findings = checker.findings();
    std::erase_if(findings, [&](const Finding& finding) {
      if (finding.statement->program->name() == kPromptName) return true;
      if (!finding.name.empty())
        return !HasWord(message.substr(0, message.find('\n')), finding.name);
      return std::ranges::count(chain_, finding.item, &CallSite::item) == 0 &&
             (surplus_.first == nullptr || surplus_.first->item != finding.item);
    });
    Tell(top_, std::span(findings).first(std::min(findings.size(), kMostWarnings)));
  }

  TopLevel& top_;
  Heap& heap_;
  const Statement& statement_;
  const absl::Status& status_;
  CallSites marked_;
  std::vector<const CallSite*> chain_;  // the innermost first
  Root culprit_;
  Root head_, arguments_;  // of the innermost marked call, as in Trail::Passage
  std::pair<const CallSite*, size_t> surplus_{};
};

}  // namespace

Explanation ExplainStuck(TopLevel& top, const Statement& statement, const absl::Status& status) {
  const auto attempt = [&] {
    absl::StatusOr<Explanation> explanation = top.Guarded([&]() -> absl::StatusOr<Explanation> {
      return Explainer(top, statement, status).Explain();
    });
    top.RecoverFrom(explanation.status());
    return explanation;
  };
  absl::StatusOr<Explanation> explanation = attempt();
  // Garbage, which has been collected by now, may be all that was in the way.
  if (absl::IsResourceExhausted(explanation.status())) explanation = attempt();
  return explanation.value_or(Explanation{"", std::string(MessageOf(status))});
}

}  // namespace lnf
