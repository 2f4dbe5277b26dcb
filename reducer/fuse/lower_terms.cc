// Building expressions on the heap: constructions, partial applications, closures and thunks.
//
// A thunk takes in all the work that only it can reach. A closure may be applied many times, so it
// takes in none. Either captures the rest, and so no work is ever done twice.

#include <algorithm>

#include "reducer/fuse/lowering.h"
#include "runtime/memory/build.h"

namespace lnf::fuse {
namespace {

using Tag = Expr::Tag;
using Form = ValueInfo::Form;

// Ends the line of ever larger templates that an accumulating function argument would start.
constexpr int kMaxDerivations = 10;
constexpr size_t kMaxAllocatedWords = Heap::kSlack / 2;

}  // namespace

void Lowering::Walk(Expr* from, const Expr* avoiding, uint32_t visit, std::vector<Expr*>& reached) {
  from = Resolve(from);
  if (from == avoiding || from->head == nullptr || IsComputed(from) ||
      std::exchange(from->visit, visit) == visit)
    return;
  reached.push_back(from);
  Walk(from->head, avoiding, visit, reached);
  for (Expr* argument : from->arguments) Walk(argument, avoiding, visit, reached);
}

// The applications that are yet to be built or reduced.
std::vector<Expr*> Lowering::Reachable(const Expr* avoiding) {
  std::vector<Expr*> reached;
  Walk(path_.root, avoiding, graph_.NewVisit(), reached);
  return reached;
}

// Work within a function's body counts as shared, since the function may be applied again.
bool Lowering::IsShared(Expr* expr) {
  int references = 0;
  for (Expr* parent : Reachable()) {
    const int weight = parent->Is(Tag::kWork) ? 1 : 2;
    if (Resolve(parent->head) == expr) references += weight;
    for (Expr* argument : parent->arguments) references += Resolve(argument) == expr ? weight : 0;
  }
  return references > 1;
}

bool Lowering::MayDerive(const Cutting& cutting) const {
  return function_.shape->depth < kMaxDerivations || unit_.Has(cutting.spelling);
}

// For code that runs once. A knot is cut off from its body, which then captures it.
Cutting Lowering::CutOwned(Expr* expr) {
  std::vector<Expr*> outside = Reachable(expr);
  std::ranges::sort(outside);
  const auto cut = [&](bool deep) {
    return Cut(graph_, unit_.pool(), expr->Is(Tag::kKnot) ? expr->head : expr,
               {.resolve = [this](Expr* part) { return Resolve(part); },
                .cuts =
                    [&](Expr* part) {
                      if (part->Is(Tag::kConstant)) return false;
                      if (!deep || part == expr || IsComputed(part)) return true;
                      return !part->IsLambda() && std::ranges::binary_search(outside, part);
                    }});
  };
  Cutting cutting = cut(true);
  return MayDerive(cutting) || function_.shape->depth < 2 * kMaxDerivations ? std::move(cutting)
                                                                            : cut(false);
}

Cutting Lowering::CutClosure(Expr* lambda) {
  const auto cut = [&](bool deep) {
    return Cut(graph_, unit_.pool(), lambda,
               {.resolve = [this](Expr* part) { return Resolve(part); },
                .cuts =
                    [&](Expr* part) {
                      return !part->Is(Tag::kConstant) &&
                             (!deep || !part->IsLambda() || IsComputed(part));
                    }});
  };
  Cutting cutting = cut(true);
  return MayDerive(cutting) || function_.shape->depth < 2 * kMaxDerivations ? std::move(cutting)
                                                                            : cut(false);
}

Value Lowering::WordOf(Expr* computed) {
  if (!computed->Is(Tag::kConstant)) return Of(computed).word;
  const Term term = computed->term;
  if (!term.IsNode()) return NewValue(Form::kImmediate, term.bits());
  return NewValue(Form::kPooled, std::bit_cast<uint64_t>(&unit_.pool()[unit_.pool().Add(term)]));
}

std::vector<Value> Lowering::Build(Exprs exprs) {
  Speculate(exprs);
  return Allocate(exprs);
}

std::vector<Value> Lowering::Allocate(Exprs exprs) {
  // Everything is planned before anything is marked as built, which would hide its parts' sharing.
  struct Plan {
    Expr* expr;
    Object object;
    std::vector<Expr*> parts;
  };
  std::vector<Plan> plans;
  std::vector<Expr*> pending(exprs.rbegin(), exprs.rend());
  size_t words = 0;
  while (!pending.empty()) {
    Expr* expr = Resolve(pending.back());
    pending.pop_back();
    if (expr->Is(Tag::kConstant) || Of(expr).word != kNoValue ||
        std::ranges::count(plans, expr, &Plan::expr) != 0)
      continue;
    Plan plan{expr, {.value = NewValue(Form::kWord), .header = 0, .tag = Term::kValueTag}, {}};
    const Expr* body = expr->Is(Tag::kKnot) ? expr->head : expr;
    if (Of(expr).real != kNoValue) {
      plan.object.header = Node::Header(Kind::kFloat, 1);
      plan.object.fields = {Of(expr).real};
    } else if (const bool data = body->Is(Tag::kConstruction);
               data ||
               (body->Is(Tag::kPartial) && !known::IsCombinator(body->head->term.symbol()))) {
      plan.parts = body->arguments;
      plan.object.header = Node::Header(data ? Kind::kConstruction : Kind::kPartial,
                                        plan.parts.size(), body->head->term.symbol());
      if (data) plan.object.tag = Term::kConstructionTag;
    } else {
      const bool closure = expr->IsLambda();
      Cutting cutting = closure ? CutClosure(expr) : CutOwned(expr);
      const uint32_t site = unit_.SiteOf(unit_.Intern(cutting, function_.shape->depth + 1));
      plan.parts = std::move(cutting.inputs);
      if (plan.parts.empty()) plan.parts.push_back(graph_.Constant(kNil));
      plan.object.header =
          Node::Header(closure ? Kind::kClosure : Kind::kThunk, plan.parts.size(), site);
      if (!closure) plan.object.tag = 0;
    }
    words += plan.parts.size() + 2;
    if (words > kMaxAllocatedWords) throw TooComplex();
    pending.insert(pending.end(), plan.parts.rbegin(), plan.parts.rend());
    plans.push_back(std::move(plan));
  }

  for (const Plan& plan : plans) {
    Of(plan.expr).word = plan.object.value;
    Of(plan.expr).fresh = plan.object.tag == 0;
    if (plan.expr->Is(Tag::kKnot) && plan.object.tag == Term::kConstructionTag)
      Of(plan.expr->head).word = plan.object.value;
  }
  Op allocate{.code = Op::Code::kAllocate};
  for (Plan& plan : plans) {
    for (Expr* part : plan.parts) plan.object.fields.push_back(WordOf(Resolve(part)));
    allocate.objects.push_back(std::move(plan.object));
  }
  if (!plans.empty()) {
    Add(std::move(allocate));
    path_.allocated = true;
  }
  std::vector<Value> values;
  for (Expr* expr : exprs) values.push_back(WordOf(Resolve(expr)));
  return values;
}

}  // namespace lnf::fuse
