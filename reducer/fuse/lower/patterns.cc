// Tests on values: truth, constructors, and the left sides of equations.

#include <algorithm>

#include "reducer/fuse/lower/steps.h"
#include "runtime/memory/build.h"
#include "runtime/memory/canonical.h"

namespace lnf::fuse {
namespace {

constexpr int kMaxInlineDepth = 6;
constexpr size_t kMaxPatternNodes = 5;  // in data that `=` is compiled against
// In words of spelling. A λ of a λ-term is more often called than a definition, and less often hot.
constexpr size_t kMaxInlinedBody = 40;

bool MayInline(SymbolId definition, const Lineage* lineage) {
  for (int depth = 0; lineage != nullptr; lineage = lineage->outer) {
    if ((lineage->definition == definition && !known::IsWait(definition)) ||
        ++depth == kMaxInlineDepth)
      return false;
  }
  return true;
}

}  // namespace

Expr* Patterns::LoadField(Value word, size_t index) {
  return paths_.NewInput(
      paths_.Add({.code = Op::Code::kField, .operands = {word}, .bits = index}, Form::kWord),
      Type::kUnknown);
}

bool Patterns::Has(Expr* value, Term head, size_t count) {
  value = Resolve(value);
  if (value->Is(Tag::kConstruction))
    return value->head->term == head && value->arguments.size() == count;
  if (value->IsLambda()) return false;
  const bool constant = value->Is(Tag::kConstant);
  if (constant) {
    if (count == 0) return SameAtom(value->term, head);
    if (!value->term.IsConstruction(head.symbol(), count)) return false;
  } else {
    const Type type = TypeOf(value);
    if ((type == Type::kSmall && !head.IsSmall()) || (type == Type::kFloat && !head.IsFloat()))
      return false;
    const Refutation shape{value, head, count};
    if (std::ranges::count(paths_.current().refuted, shape) != 0) return false;
    Op test{.code = Op::Code::kTest, .operands = TermBuilder(lowering_).Build({&value, 1})};
    if (count != 0) {
      test.test = Test::kShape;
      test.bits = Node::Header(Kind::kConstruction, count, head.symbol());
    } else if (head.IsNode()) {
      test.test = Test::kLiteral;
      test.bits = head.bits();
    } else {
      test.test = Test::kCompare;
      test.operation = Operation::kEqual;
      test.operands.push_back(lowering_.builder.NewValue(Form::kImmediate, head.bits()));
    }
    Path& other = paths_.Fork();
    other.refuted.push_back(shape);
    test.otherwise = other.block;
    paths_.Add(std::move(test));
    if (count == 0) return paths_.Rewrite(value, graph_.Constant(head));
  }
  const Value word = paths_.WordOf(value);
  std::vector<Expr*> fields;
  for (size_t i = 0; i < count; ++i) {
    fields.push_back(constant ? graph_.Constant(Arguments(value->term)[i]) : LoadField(word, i));
  }
  Expr* construction = graph_.Join(graph_.Constant(head), fields);
  paths_.Of(construction).word = word;
  return paths_.Rewrite(value, construction);
}

// The head is null for what is not known.
std::pair<Term, std::vector<Expr*>> Patterns::PartsOf(Expr* data) {
  data = Resolve(data);
  if (data->Is(Tag::kConstruction))
    return {data->head->term, {data->arguments.begin(), data->arguments.end()}};
  if (!data->Is(Tag::kConstant) || !data->term.IsReduced()) return {};
  if (!data->term.IsConstruction()) return {data->term, {}};
  if (Arguments(data->term).size() > kMaxPatternNodes) return {};
  std::vector<Expr*> fields;
  for (const Term field : Arguments(data->term)) fields.push_back(graph_.Constant(field));
  return {Head(data->term), std::move(fields)};
}

bool Patterns::IsPattern(Expr* data) {
  std::vector<Expr*> nodes = {data};
  for (size_t i = 0; i < nodes.size(); ++i) {
    const auto [head, fields] = PartsOf(nodes[i]);
    if (!head || !IsTestable(lowering_.heap, head, fields.size())) return false;
    nodes.insert(nodes.end(), fields.begin(), fields.end());
    if (nodes.size() > kMaxPatternNodes) return false;
  }
  return true;
}

// In the functor's order: depth first, up to the first difference.
bool Patterns::Equals(Expr* call, Expr* subject, Expr* data) {
  for (std::vector<std::pair<Expr*, Expr*>> pending = {{subject, data}}; !pending.empty();) {
    Expr* value = lowering_.Reduce(pending.back().first, Place::kInner);
    if (value == nullptr) return false;
    const auto [head, fields] = PartsOf(pending.back().second);
    pending.pop_back();
    if (!Has(value, head, fields.size()))
      return paths_.EnsureDefinite(value) && paths_.Rewrite(call, graph_.Constant(kFalse));
    for (size_t i = fields.size(); i-- > 0;) pending.emplace_back(Fields(value)[i], fields[i]);
  }
  return paths_.Rewrite(call, graph_.Constant(kTrue));
}

bool Patterns::Choose(Expr* expr, Place place, Expr* if_true, Expr* if_false) {
  Expr* test = Resolve(expr->arguments[0]);
  if (!test->IsSymbol() && !paths_.MayFork(expr, place, 2))
    return Calls(lowering_).Outline(expr, place);
  if (lowering_.Reduce(test, Place::kCondition) == nullptr) return false;
  if (Has(test, kTrue, 0)) return paths_.Rewrite(expr, if_true);
  return Has(test, kFalse, 0) ? paths_.Rewrite(expr, if_false) : paths_.GiveUp();
}

bool Patterns::OnList(Expr* expr, Place place) {
  const SymbolId id = expr->head->term.symbol();
  const bool selects = id == known::kHd || id == known::kTl;
  if (!selects && !paths_.MayFork(expr, place, 2)) return Calls(lowering_).Outline(expr, place);
  Expr* list = lowering_.Reduce(expr->arguments[0], Place::kInner);
  if (list == nullptr) return false;
  if (selects)
    return HasPair(list) ? paths_.Rewrite(expr, Fields(list)[id == known::kHd ? 0 : 1])
                         : paths_.GiveUp();
  const bool holds = id == known::kNullp ? Has(list, kNil, 0) : HasPair(list);
  return paths_.EnsureDefinite(list) && paths_.Rewrite(expr, graph_.Constant(Boolean(holds)));
}

bool Patterns::OnFields(Expr* expr, Place place) {
  const Exprs x = expr->arguments;
  const Term head = Resolve(x[0])->term;
  const Term count = Resolve(x[1])->term;
  if (!head || !head.IsReduced() || !count.IsSmall() || count.small() < 0 ||
      !IsTestable(lowering_.heap, head, count.small())) {
    return Calls(lowering_).Fire(expr, place);
  }
  const bool tests = expr->IsCallOf(known::kTestFields);
  if (tests && !paths_.MayFork(expr, place, 2)) return Calls(lowering_).Outline(expr, place);
  Expr* value = lowering_.Reduce(x.back(), tests ? Place::kCondition : Place::kInner);
  if (value == nullptr) return false;
  const bool matches = Has(value, head, count.small());
  if (tests) return paths_.EnsureDefinite(value) && paths_.Rewrite(expr, matches ? x[2] : x[3]);
  if (!matches) return paths_.GiveUp();
  graph_.Continue(expr->lineage);
  return paths_.Rewrite(expr, graph_.Apply(Resolve(x[2]), Fields(value)));
}

// The other selections from a tuple are made at once too, so that none keeps it.
bool Patterns::Select(Expr* expr, Place place) {
  if (!lowering_.ReduceNeeded(expr)) return false;
  if (Resolve(expr) != expr) return true;
  const Term position = Resolve(expr->arguments[0])->term;
  Expr* subject = Resolve(expr->arguments[1]);
  if (!position.IsSmall() || position.small() < 1 || position.small() > int64_t{kMaxInputs})
    return Calls(lowering_).Fire(expr, place);
  const auto index = static_cast<size_t>(position.small() - 1);
  if (subject->Is(Tag::kConstruction) && index < subject->arguments.size())
    return paths_.Rewrite(expr, subject->arguments[index]);
  if (!subject->Is(Tag::kInput) || TypeOf(subject) > Type::kDefinite)
    return Calls(lowering_).Fire(expr, place);
  const Residue residue = paths_.Remainder();
  const bool tuple = (residue.SeenOf(subject) & ~kSeenTuple) == 0;
  if (residue.shape->overflows) return Calls(lowering_).Fire(expr, place);
  std::vector<std::pair<size_t, Expr*>> selections = {{index, expr}};
  for (Expr* other : tuple ? paths_.Reachable() : std::vector<Expr*>()) {
    if (other == expr || !other->selects || Resolve(other->arguments[1]) != subject) continue;
    selections.emplace_back(SelectionOf(*other).first.index, other);
  }
  const Value word = paths_.WordOf(subject);
  const bool seen_tuple = (residue.SeenOf(subject) & kSeenTuple) != 0;
  paths_.Add({.code = Op::Code::kTest,
              .operands = {word},
              .bits = std::ranges::max(selections).first,
              .test = tuple ? Test::kTupleField : Test::kHasField,
              .otherwise = paths_.ExitBlock(
                  residue, tuple && !seen_tuple ? Exit::Cause::kType : Exit::Cause::kOverflow)});
  for (const auto& [field, selection] : selections)
    paths_.Rewrite(selection, LoadField(word, field));
  return true;
}

bool Patterns::OnLifted(Expr* expr, Place place) {
  const SymbolId id = expr->head->term.symbol();
  const size_t count = lowering_.heap.symbols()[id].arity - 1;
  const Exprs x = expr->arguments;
  if (!expr->IsLifted()) return paths_.Rewrite(expr, graph_.Join(x[0], x.subspan(1)));
  const Template* body = lowering_.unit.BodyOf(x[0]->term, count);
  if (body == nullptr) return paths_.GiveUp();
  if (!paths_.Unfolds(expr) &&
      (body->spelling->size() > kMaxInlinedBody + count || !MayInline(id, expr->lineage))) {
    return Calls(lowering_).Known(expr, place);
  }
  std::vector<Expr*> arguments;
  for (Expr* argument : x.subspan(1)) arguments.push_back(Resolve(argument));
  graph_.Enter(id, expr->lineage);
  Expr* result =
      Paste(graph_, lowering_.unit.pool(), *body->spelling, Exprs(arguments).first(count));
  return paths_.Rewrite(expr, graph_.Apply(result, Exprs(arguments).subspan(count)));
}

// Whether a call of a recursive definition is reduced in place. One level within its own code saves
// the calls at the end of a recursion, and half of the others.
bool Patterns::Unrolls(Expr* call, Place place, const Bodies& bodies) {
  if (!bodies.unrolls || paths_.Of(call).folded || lowering_.builder.IsLarge()) return false;
  int depth = 0;
  for (const Lineage* each = call->lineage; each != nullptr; each = each->outer) ++depth;
  if (depth == 1 && call->IsCallOf(call->lineage->definition))
    return place != Place::kTail && !paths_.tentative;
  return std::has_single_bit(bodies.walks) && depth < 2 * kMaxInlineDepth &&
         Rules(lowering_).IsSpeltOut(call->arguments[std::countr_zero(bodies.walks)]);
}

bool Patterns::OnDefinition(Expr* expr, Place place) {
  const SymbolId id = expr->head->term.symbol();
  const Bodies& bodies = lowering_.unit.BodiesOf(id);
  if (bodies.shapes.empty()) return Calls(lowering_).Unknown(expr, place);
  const size_t arity = lowering_.heap.symbols()[id].arity;
  const bool inlines = paths_.Unfolds(expr) || Unrolls(expr, place, bodies) ||
                       (bodies.inlines && MayInline(id, expr->lineage));
  if (expr->arguments.size() > (inlines ? arity : std::max(arity, kMaxApplied)))
    return lowering_.Split(expr, arity);
  if (!inlines || !paths_.MayFork(expr, place, bodies.shapes.size()))
    return Calls(lowering_).Known(expr, place);
  return Match(expr, bodies);
}

// A binary search on the subject's key. Gives the places in the index that are left on this path.
std::pair<size_t, size_t> Patterns::Narrow(Expr* call, Expr* subject, const EquationIndex& index) {
  size_t first = paths_.Of(call).first_key, last = paths_.Of(call).last_key;
  if (last == 0) last = index.keys().size();
  const auto keep = [&](size_t from, size_t to) {
    paths_.Of(call).first_key = static_cast<uint16_t>(from);
    paths_.Of(call).last_key = static_cast<uint16_t>(to);
  };
  while (last - first > EquationIndex::kFewKeys && subject->Is(Tag::kInput) &&
         TypeOf(subject) != Type::kFloat) {
    const size_t middle = (first + last) / 2;
    const Value word = paths_.WordOf(subject);
    const Value key =
        TypeOf(subject) == Type::kSmall
            ? word
            : paths_.AddOnce({.code = Op::Code::kKey, .operands = {word}}, Form::kWord);
    keep(middle, last);
    Block* const upper = paths_.Fork().block;
    keep(first, last = middle);
    const auto bound = static_cast<uint64_t>(index.keys()[middle]);
    paths_.Add({.code = Op::Code::kTest,
                .operands = {key, lowering_.builder.NewValue(Form::kImmediate, bound)},
                .test = Test::kCompare,
                .operation = Operation::kLess,
                .otherwise = upper});
  }
  return {first, last};
}

// Where a right side spells a construction of its left side again, the node that is there will do.
void Patterns::Reuse(Expr* body, Exprs matched, uint32_t first_serial, uint32_t visit) {
  if (body->serial < first_serial || body->head == nullptr || body->Is(Tag::kKnot) ||
      std::exchange(body->visit, visit) == visit) {
    return;
  }
  for (Expr* part : body->arguments) Reuse(part, matched, first_serial, visit);
  if (!body->Is(Tag::kConstruction) || body->is_cheap) return;
  const auto same = [this](Expr* a, Expr* b) {
    a = Resolve(a), b = Resolve(b);
    return a == b || (a->term && a->term == b->term);
  };
  const auto twin = std::ranges::find_if(matched, [&](Expr* each) {
    return each->head->term == body->head->term &&
           std::ranges::equal(each->arguments, body->arguments, same);
  });
  if (twin != matched.end()) paths_.Rewrite(body, *twin);
}

bool Patterns::Match(Expr* expr, const Bodies& bodies) {
  const SymbolId id = expr->head->term.symbol();
  // A value that failed a test may be held instead of different. A later test often shows it is
  // not.
  std::vector<Expr*> doubtful;
  const auto settle = [&] {
    return std::ranges::all_of(std::exchange(doubtful, {}),
                               [this](Expr* value) { return paths_.EnsureDefinite(value); });
  };
  const auto is_walked = [&](const Expr* subject) {
    for (size_t i = 0; i < expr->arguments.size(); ++i) {
      if ((bodies.walks >> i & 1) != 0 && Resolve(expr->arguments[i]) == subject) return true;
    }
    return false;
  };
  std::pair<size_t, size_t> keys = {0, bodies.index.keys().size()};
  if (keys.second > EquationIndex::kFewKeys && bodies.walks == 0) {
    Expr* subject = lowering_.Reduce(expr->arguments[bodies.index.argument()], Place::kInner);
    if (subject == nullptr) return false;
    keys = Narrow(expr, subject, bodies.index);
  }
  for (size_t i = 0; i < bodies.shapes.size(); ++i) {
    if (!bodies.index.Admits(i, keys.first, keys.second)) {
      Expr* subject = expr->arguments[bodies.index.argument()];
      if (doubtful.empty() || doubtful.back() != subject) doubtful.push_back(subject);
      continue;
    }
    std::vector<Expr*> pending(expr->arguments.rbegin(), expr->arguments.rend());
    std::vector<Expr*> bound, matched;
    bool matches = true;
    for (const Pattern& pattern : lowering_.heap.symbols()[id].definition->equations[i].patterns) {
      Expr* subject = Resolve(pending.back());
      pending.pop_back();
      if (pattern.test == Pattern::Test::kBind) bound.push_back(subject);
      if (pattern.test != Pattern::Test::kMatch) continue;
      if (TypeOf(subject) == Type::kUnknown) {
        if (!settle()) return false;
        subject = lowering_.Reduce(subject, is_walked(subject) ? Place::kList : Place::kInner);
        if (subject == nullptr) return false;
        if (paths_.IsPending(subject)) return paths_.Of(expr).folded = true;
      }
      matches = Has(subject, *pattern.head, pattern.count);
      if (!matches) {
        doubtful.push_back(subject);
        break;
      }
      if (pattern.count != 0 && paths_.IsComputed(Resolve(subject)))
        matched.push_back(Resolve(subject));
      pending.insert(pending.end(), Fields(subject).rbegin(), Fields(subject).rend());
    }
    if (!matches) continue;
    if (!settle()) return false;
    graph_.Enter(id, expr->lineage);
    const uint32_t first_serial = graph_.next_serial();
    Expr* body = Paste(graph_, lowering_.unit.pool(), *bodies.shapes[i]->spelling, bound);
    if (!matched.empty()) Reuse(body, matched, first_serial, graph_.NewVisit());
    return paths_.Rewrite(expr, body);
  }
  return paths_.GiveUp();
}

}  // namespace lnf::fuse
