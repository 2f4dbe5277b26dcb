#include "reducer/fuse/unit.h"

#include <algorithm>
#include <utility>

namespace lnf::fuse {
namespace {

constexpr size_t kMaxVersions = 24;
constexpr size_t kMaxEquations = 300;
// In words of spelling, about two to an application.
constexpr size_t kMaxInlinedSize = 160;
constexpr size_t kMaxLiteralWords = 9;

bool IsInput(Expr* expr) { return expr->Is(Expr::Tag::kInput); }

}  // namespace

bool IsTestable(Heap& heap, Term head, size_t count) {
  if (count != 0) {
    return head.IsSymbol() && !heap.symbols()[head.symbol()].IsFunction() && count <= kMaxInputs;
  }
  if (!head.IsNode()) return !head.IsVariable();
  return head.IsFloat() || (head.IsString() && head.node()->size() <= kMaxLiteralWords);
}

Unit::Unit(Heap& heap, std::shared_ptr<CodeSpace> space)
    : heap_(heap), space_(std::move(space)), slice_(space_->TakeSlice(this)) {}

Unit::~Unit() {
  for (const uint32_t site : sites_) space_->FreeSite(site);
  if (slice_ != nullptr) space_->FreeSlice(slice_);
}

void Unit::Retire() {
  retired_ = true;
  Context& context = space_->context();
  for (const uint32_t site : sites_) context.sites[site] = space_->stubs().without_code;
  for (const SymbolId symbol : symbols_in_context_) {
    context.first_site[symbol] = 0;
    context.values[symbol] = nullptr;
  }
}

void Unit::Share(SymbolId constant, const Term* slot) {
  const Term*& value = space_->context().values[constant];
  if (value == nullptr) symbols_in_context_.push_back(constant);
  value = slot;
}

Template& Unit::Intern(const Cutting& cutting, int depth) {
  if (cutting.inputs.size() > kMaxInputs) throw TooComplex();
  auto& [spelling, shape] = *templates_.try_emplace(cutting.spelling).first;
  if (shape.spelling == nullptr) {
    shape.seen.resize(cutting.inputs.size());
    shape.spelling = &spelling;
    shape.inputs = cutting.inputs.size();
    shape.depth = depth;
    bytes_ +=
        sizeof(Template) + sizeof(SiteOwner) + sizeof(Site) + spelling.size() * sizeof(uint64_t);
  }
  shape.depth = std::min(shape.depth, depth);
  shape.loops |= cutting.loops;
  return shape;
}

std::vector<uint64_t>& Unit::LiteralsOf(const fuse::Spelling& outline) {
  const auto [entry, fresh] = literals_.try_emplace(outline);
  if (fresh) bytes_ += 2 * outline.size() * sizeof(uint64_t);
  return entry->second;
}

Template& Unit::CallOf(SymbolId symbol, size_t count) {
  Graph graph(heap_);
  std::vector<Expr*> inputs(count);
  for (Expr*& input : inputs) input = graph.Input();
  Expr* head = graph.Constant(Term::Symbol(symbol));
  return Intern(Cut(graph, pool_, count == 0 ? head : graph.Join(head, inputs), {.cuts = IsInput}),
                0);
}

const Bodies& Unit::BodiesOf(SymbolId definition) {
  if (const auto found = bodies_.find(definition); found != bodies_.end()) return found->second;
  Bodies bodies;
  try {
    bodies = Analyse(definition);
  } catch (const TooComplex&) {
    bodies = {};
  }
  return bodies_[definition] = std::move(bodies);
}

Bodies Unit::Analyse(SymbolId id) {
  Definition* definition = heap_.symbols()[id].definition.get();
  if (definition == nullptr) return {};
  definition->fused = true;
  if (definition->memo || definition->equations.size() > kMaxEquations ||
      heap_.symbols()[id].arity == 0)
    return {};
  Bodies bodies;
  size_t size = 0;
  bool recursive = false;
  const Scissors scissors{.cuts = [&](Expr* expr) {
    recursive |= expr->IsCallOf(id);
    return IsInput(expr);
  }};
  for (const Equation& equation : definition->equations) {
    Graph graph(heap_);
    std::vector<Expr*> bound;
    for (const Pattern& pattern : equation.patterns) {
      if (pattern.test == Pattern::Test::kBind) bound.push_back(graph.Input());
      if (pattern.test == Pattern::Test::kMatch && !IsTestable(heap_, *pattern.head, pattern.count))
        return {};
    }
    Expr* body = graph.Apply(graph.Constant(*equation.body), bound);
    recursive |= body->IsCallOf(id);
    bodies.shapes.push_back(&Intern(Cut(graph, pool_, body, scissors, bound), 0));
    size += bodies.shapes.back()->spelling->size() + equation.patterns.size();
  }
  bodies.inlines = !recursive && size <= kMaxInlinedSize;
  return bodies;
}

uint32_t Unit::NewSite(Template& shape, bool packed) {
  const uint32_t site = space_->TakeSite({.unit = this, .shape = &shape, .packed = packed});
  if (site == 0) throw TooComplex();
  sites_.push_back(site);
  return site;
}

uint32_t Unit::SiteOf(Template& shape) {
  if (shape.site == 0) shape.site = NewSite(shape, false);
  return shape.site;
}

uint32_t Unit::SiteOf(SymbolId symbol, size_t held) {
  Context& context = space_->context();
  if (context.first_site[symbol] == 0) {
    const Symbol& entry = heap_.symbols()[symbol];
    // A function's symbol can head a construction too, as an action does.
    const uint32_t count = std::max<uint32_t>(entry.arity, kConstructorSites);
    if (count > kMaxInputs || next_symbol_site_ + count > Context::kSymbolSites) return 0;
    if (entry.definition != nullptr) entry.definition->fused = true;
    symbols_in_context_.push_back(symbol);
    std::fill_n(&context.sites[next_symbol_site_], count, space_->stubs().without_code);
    context.first_site[symbol] = std::exchange(next_symbol_site_, next_symbol_site_ + count);
  }
  return context.first_site[symbol] + static_cast<uint32_t>(held);
}

Function& Unit::Version(Template& shape, std::vector<Type>& types) {
  const auto find = [&] { return std::ranges::find(shape.versions, types, &Function::types); };
  if (find() == shape.versions.end() && shape.versions.size() >= kMaxVersions) {
    std::ranges::fill(types, Type::kUnknown);
  }
  if (const auto found = find(); found != shape.versions.end()) return **found;
  return *shape.versions.emplace_back(&NewFunction({.shape = &shape, .types = types}));
}

void Unit::Install(Function& function, std::span<const uint8_t> bytes, Code entry) {
  if (code_bytes_ + bytes.size() > CodeSpace::kSliceBytes) throw TooComplex();
  CodeSpace::Write(next_code(), bytes, function.callers, entry);
  code_bytes_ += bytes.size();
  function.code = entry;
  if (function.site != 0) space_->context().sites[function.site].entries[function.applied] = entry;
}

}  // namespace lnf::fuse
