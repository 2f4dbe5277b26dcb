#include "shell/diagnosis/sketch.h"

#include <algorithm>
#include <vector>

#include "runtime/memory/build.h"
#include "runtime/rewriting/quotation.h"
#include "shell/diagnosis/trail.h"
#include "shell/strings.h"
#include "stdlib/core/show.h"

namespace lnf {
namespace {

// Each argument of a call has this much, so that a long one does not crowd out the others.
constexpr ptrdiff_t kRoom = 60;
constexpr size_t kMostArguments = 12;
constexpr char kMore[] = "…";

}  // namespace

std::string Sketcher::Value(Term term) {
  room_ = kRoom;
  return Part(term, Place::kAlone);
}

std::string Sketcher::Call(Term head, Terms arguments) {
  room_ = kRoom;
  return Application(head, arguments, Place::kAlone);
}

std::string Sketcher::Spend(std::string text) {
  room_ -= std::ssize(text) + 1;
  return text;
}

std::string Sketcher::Part(Term term, Place place) {
  if (room_ <= 0) return kMore;
  const absl::StatusOr<Term> reduced = reduction_.Reduce(term);
  if (!reduced.ok()) return Spend(kMore);
  const Term value = Spell(heap_, Expose(heap_, *reduced), *TraitsOfFunctors());
  if (value.IsPair()) return List(value);
  const Term head = Head(value);
  const Terms arguments = Arguments(value);
  if (head == Trail::Later(heap_) && arguments.size() >= 4) {
    const Root function = heap_.Keep(arguments[2]);
    const absl::StatusOr<Term> tuple = reduction_.Reduce(arguments[3]);
    if (!tuple.ok()) return Spend(kMore);
    return Part(lnf::Call(heap_, *function, Arguments(*tuple)), place);
  }
  if (arguments.empty()) return Spend(ShowTerm(heap_, value, kRoom));
  if (value.Is(Kind::kPartial) && known::IsCombinator(head.symbol())) return Spend("(λ …)");
  if (head.IsSymbol() && heap_.symbols()[head.symbol()].name == kQuoteName) {
    return Spend(ShowTerm(heap_, value, kRoom));
  }
  return Application(head, arguments, place);
}

std::string Sketcher::Application(Term head, Terms arguments, Place place) {
  const bool is_outermost = room_ == kRoom && place == Place::kAlone;
  const Root function = heap_.Keep(Follow(head));
  std::vector<Root> parts;
  for (const Term argument : arguments.first(std::min(arguments.size(), kMostArguments))) {
    parts.push_back(heap_.Keep(argument));
  }
  bool has_more = parts.size() < arguments.size();
  const bool is_named = (*function).IsSymbol() || (*function).Is(Kind::kConstant);
  std::string text =
      is_named ? Spend(ShowTerm(heap_, *function)) : Part(*function, Place::kOperand);
  for (size_t i = 0; i < parts.size(); ++i) {
    if (is_outermost) room_ = kRoom - 1;
    if (room_ <= 0) {
      has_more = true;
      break;
    }
    const bool is_untaken =
        Follow(*parts[i]).IsNode() && IsBranch(heap_, *function, i, *TraitsOfFunctors());
    text += " " + (is_untaken ? Spend(kMore) : Part(*parts[i], Place::kOperand));
  }
  if (has_more) text += Concat(" ", kMore);
  return place == Place::kOperand ? "(" + text + ")" : text;
}

std::string Sketcher::List(Term list) {
  std::string text = Spend("[");
  for (Root cell = heap_.Keep(list);; text += ',') {
    text += Part((*cell).hd(), Place::kAlone);
    const absl::StatusOr<Term> rest = reduction_.Reduce((*cell).tl());
    if (rest.ok() && *rest == kNil) return text + "]";
    if (!rest.ok() || room_ <= 0) return Concat(text, ",", kMore, "]");
    if (!rest->IsPair()) {
      return Concat(text, reduction_.top().options.ascii ? ":" : "•", Part(*rest, Place::kAlone),
                    "]");
    }
    cell.Set(*rest);
  }
}

}  // namespace lnf
