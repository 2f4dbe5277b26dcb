#include "reducer/fuse/unit.h"

#include <algorithm>
#include <utility>

namespace lnf::fuse {
namespace {

constexpr size_t kMaxVersions = 24;

}  // namespace

Unit::Unit(Machine& machine, Heap& heap, std::shared_ptr<CodeSpace> space)
    : machine_(machine), heap_(heap), space_(std::move(space)), slice_(space_->TakeSlice(this)) {}

Unit::~Unit() {
  for (const uint32_t site : sites_) {
    heap_.SetSelection(site, nullptr);
    space_->FreeSite(site);
  }
  if (slice_ != nullptr) space_->FreeSlice(slice_);
}

void Unit::Retire() {
  retired_ = true;
  for (const uint32_t site : sites_) space_->ResetSite(site);
  for (const SymbolId symbol : symbols_in_context_) space_->EntryOf(symbol) = {};
}

void Unit::Share(SymbolId constant, const Term* slot) {
  if (space_->EntryOf(constant).value == nullptr) symbols_in_context_.push_back(constant);
  space_->EntryOf(constant).value = slot;
}

Template& Unit::Intern(const Cutting& cutting, int depth) {
  if (cutting.inputs.size() > kMaxInputs) throw TooComplex();
  auto& [spelling, shape] = *templates_.try_emplace(cutting.spelling).first;
  if (shape.spelling == nullptr) {
    shape.seen.resize(cutting.inputs.size());
    shape.spelling = &spelling;
    shape.inputs = cutting.inputs.size();
    shape.depth = depth;
    bytes_ += sizeof(Template) + sizeof(SiteOwner) + sizeof(Stubs::apply) +
              spelling.size() * sizeof(uint64_t);
  }
  shape.depth = std::min(shape.depth, depth);
  shape.loops |= cutting.loops;
  if (cutting.selection) shape.selection = cutting.selection;
  return shape;
}

std::vector<uint64_t>& Unit::LiteralsOf(const fuse::Spelling& outline) {
  const auto [entry, fresh] = literals_.try_emplace(outline);
  if (fresh) bytes_ += 2 * outline.size() * sizeof(uint64_t);
  return entry->second;
}

Template& Unit::CallOf(SymbolId symbol, size_t count) {
  ExprGraph graph(heap_);
  std::vector<Expr*> inputs(count);
  for (Expr*& input : inputs) input = graph.Input();
  Expr* head = graph.Constant(Term::Symbol(symbol));
  return Intern(CutAtInputs(graph, pool_, count == 0 ? head : graph.Join(head, inputs)), 0);
}

const Bodies& Unit::BodiesOf(SymbolId definition) {
  if (const auto found = bodies_.find(definition); found != bodies_.end()) return found->second;
  Bodies bodies;
  try {
    bodies = Analyse(*this, definition);
  } catch (const TooComplex&) {
    bodies = {};
  }
  return bodies_[definition] = std::move(bodies);
}

const Template* Unit::BodyOf(Term body, size_t count) {
  const auto [entry, fresh] = lifted_bodies_.try_emplace({pool_.Add(body), count}, nullptr);
  if (!fresh) return entry->second;
  ExprGraph graph(heap_);
  std::vector<Expr*> inputs(count);
  for (Expr*& input : inputs) input = graph.Input();
  try {
    entry->second =
        &Intern(CutAtInputs(graph, pool_, graph.Apply(graph.Constant(body), inputs), inputs), 0);
  } catch (const TooComplex&) {
    entry->second = nullptr;
  }
  return entry->second;
}

uint32_t Unit::SiteOfLifted(Node& partial) {
  uint32_t& site = lifted_sites_[{pool_.Add(Follow(partial[0])), partial.id(), partial.size()}];
  if (site != 0) return site;
  ExprGraph graph(heap_);
  std::vector<Expr*> arguments = {graph.Constant(partial[0])};
  while (arguments.size() < partial.size()) arguments.push_back(graph.Input());
  Expr* lambda = graph.Join(graph.Constant(Term::Symbol(partial.id())), arguments);
  return site = SiteOf(Intern(CutAtInputs(graph, pool_, lambda), 0));
}

uint32_t Unit::NewSite(Template& shape, bool packed) {
  const uint32_t site = space_->TakeSite({.unit = this, .shape = &shape, .packed = packed});
  if (site == 0) throw TooComplex();
  sites_.push_back(site);
  return site;
}

uint32_t Unit::SiteOf(Template& shape) {
  if (shape.site == 0) shape.site = NewSite(shape, false);
  if (shape.selection) heap_.SetSelection(shape.site, &*shape.selection);
  return shape.site;
}

uint32_t Unit::SiteOf(SymbolId symbol, size_t held) {
  if (space_->EntryOf(symbol).first_site == 0) {
    const Symbol& entry = heap_.symbols()[symbol];
    // A function's symbol can head a construction too, as an action does.
    const uint32_t count = std::max<uint32_t>(entry.arity, kConstructorSites);
    if (count > kMaxInputs || next_symbol_site_ + count > Context::kSymbolSites) return 0;
    if (entry.definition != nullptr) entry.definition->fused = true;
    symbols_in_context_.push_back(symbol);
    for (uint32_t i = 0; i < count; ++i) space_->ResetSite(next_symbol_site_ + i);
    space_->EntryOf(symbol).first_site =
        std::exchange(next_symbol_site_, next_symbol_site_ + count);
  }
  return static_cast<uint32_t>(space_->EntryOf(symbol).first_site + held);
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
  space_->memory().Write(next_code(), bytes, function.callers, entry);
  code_bytes_ += bytes.size();
  function.code = entry;
  if (function.site != 0) space_->context().entries[function.applied][function.site] = entry;
}

}  // namespace lnf::fuse
