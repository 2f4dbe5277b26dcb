// Building expressions on the heap. cutter.h says what a thunk or a closure takes in.

#include <algorithm>

#include "reducer/fuse/lower/steps.h"

namespace lnf::fuse {
namespace {

constexpr size_t kMaxAllocatedWords = Heap::kSlack / 2;

}  // namespace

std::vector<Value> TermBuilder::Build(Exprs exprs) {
  Numbers(lowering_).Speculate(exprs);
  return Allocate(exprs);
}

TermBuilder::Plan TermBuilder::PlanFor(Expr* expr) {
  Plan plan{expr,
            {.value = lowering_.builder.NewValue(Form::kWord), .header = 0, .tag = Term::kValueTag},
            {}};
  const Expr* body = expr->Is(Tag::kKnot) ? expr->head : expr;
  const bool data = body->Is(Tag::kConstruction);
  if (paths_.Of(expr).real != kNoValue) {
    plan.object.header = Node::Header(Kind::kFloat, 1);
    plan.object.fields = {paths_.Of(expr).real};
  } else if (data || (body->Is(Tag::kPartial) && !known::IsStructural(body->head->term.symbol()))) {
    plan.parts.assign(body->arguments.begin(), body->arguments.end());
    plan.object.header = Node::Header(data ? Kind::kConstruction : Kind::kPartial,
                                      plan.parts.size(), body->head->term.symbol());
    if (data) plan.object.tag = Term::kConstructionTag;
  } else {
    const bool closure = expr->IsLambda();
    Cutting cutting = closure ? lowering_.cutter.CutClosure(expr) : lowering_.cutter.CutThunk(expr);
    const uint32_t site = lowering_.unit.SiteOf(
        lowering_.unit.Intern(cutting, expr->IsLifted() ? 0 : lowering_.function.shape->depth + 1));
    plan.parts = std::move(cutting.inputs);
    if (plan.parts.empty()) plan.parts.push_back(graph_.Constant(kNil));
    plan.object.header =
        Node::Header(closure ? Kind::kClosure : Kind::kThunk, plan.parts.size(), site);
    if (!closure) plan.object.tag = 0;
  }
  return plan;
}

std::vector<Value> TermBuilder::Allocate(Exprs exprs) {
  // Everything is planned before anything is marked as built, which would hide its parts' sharing.
  std::vector<Plan> plans;
  std::vector<Expr*> pending(exprs.rbegin(), exprs.rend());
  size_t words = 0;
  while (!pending.empty()) {
    Expr* expr = Resolve(pending.back());
    pending.pop_back();
    if (expr->Is(Tag::kConstant) || paths_.Of(expr).word != kNoValue ||
        std::ranges::count(plans, expr, &Plan::expr) != 0)
      continue;
    // The other selections from its subject are built too, or the frame would keep all of that.
    for (Expr* other : expr->selects ? paths_.Reachable() : std::vector<Expr*>()) {
      if (other->selects &&
          Resolve(SelectionOf(*other).second) == Resolve(SelectionOf(*expr).second))
        pending.push_back(other);
    }
    const Plan& plan = plans.emplace_back(PlanFor(expr));
    words += plan.parts.size() + 2;
    if (words > kMaxAllocatedWords) throw TooComplex();
    pending.insert(pending.end(), plan.parts.rbegin(), plan.parts.rend());
  }

  for (const Plan& plan : plans) {
    paths_.Of(plan.expr).word = plan.object.value;
    paths_.Of(plan.expr).fresh = plan.object.tag == 0;
    if (plan.expr->Is(Tag::kKnot) && plan.object.tag == Term::kConstructionTag)
      paths_.Of(plan.expr->head).word = plan.object.value;
  }
  Op allocate{.code = Op::Code::kAllocate};
  for (Plan& plan : plans) {
    for (Expr* part : plan.parts) plan.object.fields.push_back(paths_.WordOf(Resolve(part)));
    allocate.objects.push_back(std::move(plan.object));
  }
  if (!plans.empty()) {
    paths_.Add(std::move(allocate));
    paths_.current().allocated = true;
  }
  std::vector<Value> values;
  for (Expr* expr : exprs) values.push_back(paths_.WordOf(Resolve(expr)));
  return values;
}

}  // namespace lnf::fuse
