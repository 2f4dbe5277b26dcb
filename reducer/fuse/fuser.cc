// What gets fused, and when.
#include "reducer/fuse/fuser.h"

#include <chrono>

#include "reducer/engine.h"
#include "reducer/fuse/hot_lambda.h"
#include "reducer/fuse/lowering.h"

namespace lnf::fuse {
namespace {

// What hot code builds or calls is likely to be hot too, so it needs this fraction of the uses.
constexpr uint64_t kHeadStart = 32;
// What a call of an anonymous function from native code counts as, toward the next sample.
constexpr int64_t kYoungWeight = 8, kOldWeight = 256;
// A statement earns one; a loop that is fused before it is hot costs more.
constexpr int kLoopPrice = 8, kMaxLoopCredit = 12 * kLoopPrice;
constexpr int kMaxCompilations = 40;
// A session starts afresh past this much code, so that it does not grow for ever.
constexpr size_t kMaxKeptBytes = size_t{8} << 20;
constexpr size_t kMaxListed = 12;

}  // namespace

Fuser::Fuser(Engine& engine)
    : engine_(engine), heap_(engine.heap), unit_(heap_.Keep({})), loop_credit_(kMaxLoopCredit) {}
Fuser::~Fuser() = default;

bool Fuser::IsAvailable() { return CodeSpace::IsAvailable(); }

// LREDUCE's rule depends on its function, which only a fused caller knows.
bool Fuser::HasRulesOf(SymbolId functor) {
  return functor != known::kLreduce && FindListRule(functor) != nullptr;
}

void Fuser::BeginStatement() {
  threshold_ = engine_.options.fuse_after;
  loop_credit_ = std::min(loop_credit_ + 1, kMaxLoopCredit);
  ScheduleSample();
  const bool changed = std::exchange(fused_changes_, heap_.symbols().fused_changes()) !=
                       heap_.symbols().fused_changes();
  if (!*unit_) return;
  Unit& current = *As<Unit>(*unit_);
  if (!changed && current.Bytes() < kMaxKeptBytes && current.next_code() != nullptr) return;
  current.Retire();
  unit_.Set({});
  entries_.clear();
  named_heat_.clear();
  functor_calls_ = {};
  if (!space_->HasSpareSlices()) engine_.WantMajorCollection();
}

// Null if there can be no native code.
Unit* Fuser::unit() {
  if (space_ == nullptr && !refused_) {
    space_ = CodeSpace::Create();
    refused_ = space_ == nullptr;
    if (refused_) return nullptr;
    space_->context().owner = this;
    space_->context().fire = FireDirectly;
    const auto word = [](Code code) { return Term::FromBits(std::bit_cast<uint64_t>(code)); };
    engine_.code = {std::bit_cast<uintptr_t>(space_->start()),
                    CodeSpace::kSlices * CodeSpace::kSliceBytes, word(space_->stubs().exit),
                    word(space_->stubs().updates)};
  }
  if (refused_) return nullptr;
  if (!*unit_) unit_.Set(heap_.Make<Unit>(heap_, space_)->term());
  Unit* current = As<Unit>(*unit_);
  current->Touch();
  return current->next_code() == nullptr ? nullptr : current;
}

void Fuser::CountGraph() {
  const uint64_t batches = ++engine_.statistics.fused_graphs / 128;
  threshold_ = engine_.options.fuse_after + batches * batches * kHeadStart * 4;
}

// Once the plain rules have begun a loop, it is too late for the best code: a local function takes
// its arguments one at a time, and the cells of a list may be shared. So a few likely loops are
// fused before they run, and their code does not wait to be hot.
bool Fuser::AffordsLoop() {
  if (loop_credit_ < kLoopPrice) return false;
  loop_credit_ -= kLoopPrice;
  return true;
}

uint64_t Fuser::PatienceWith(const Template& shape) const {
  return shape.loops && threshold_ == engine_.options.fuse_after ? 0 : threshold_ / kHeadStart;
}

Term Fuser::Tie(Term function) {
  function = Follow(function);
  Unit* const owner = function.Is(Kind::kPartial) && AffordsLoop() ? unit() : nullptr;
  try {
    return owner == nullptr ? Term() : TieAsThunk(*owner, function.node());
  } catch (const TooComplex&) {
    return {};
  }
}

void Fuser::Anticipate(Term term) {
  if (!term.Is(Kind::kCall) || !term.node()->Has(Node::kWritten)) return;
  Unit* const owner = SeemsToLoop({term}) && AffordsLoop() ? unit() : nullptr;
  try {
    if (owner != nullptr) heap_.Update(term.node(), WrittenAsThunk(*owner, term.node()));
  } catch (const TooComplex&) {
    CountGraph();
  }
}

void Fuser::Compile(Function& function) {
  Unit* const owner = unit();
  if (owner == nullptr || function.hopeless || function.compilations == kMaxCompilations) return;
  const auto began = std::chrono::steady_clock::now();
  const size_t before = owner->code_bytes();
  heap_.Require(0);
  try {
    Emit(*owner, function, Lower(*owner, function));
    ++function.compilations;
  } catch (const TooComplex&) {
    function.hopeless = true;
  }
  CountGraph();
  engine_.statistics.native_bytes += owner->code_bytes() - before;
  engine_.statistics.fusing_seconds +=
      std::chrono::duration<double>(std::chrono::steady_clock::now() - began).count();
}

Code Fuser::Warm(SymbolId id) {
  const Symbol& symbol = heap_.symbols()[id];
  const uint64_t calls =
      symbol.role == Role::kFunctor ? ++functor_calls_[id] : ++symbol.definition->calls;
  bool loops = false;
  if (calls == 1 && symbol.role == Role::kDefinition && loop_credit_ >= kLoopPrice) {
    std::vector<Term> parts;
    for (const Equation& equation : symbol.definition->equations) parts.push_back(*equation.body);
    for (const Term argument : engine_.stack.words().subspan(1, symbol.arity)) {
      if (Follow(argument).IsSmall()) parts.push_back(argument);
    }
    loops = SeemsToLoop(std::move(parts)) && AffordsLoop();
  }
  Unit* const owner = calls > threshold_ || loops ? unit() : nullptr;
  if (owner == nullptr) return nullptr;
  static constexpr Code kNone = nullptr;
  if (id >= entries_.size()) entries_.resize(id + 1);
  const Code* entry = &kNone;
  if (symbol.arity <= kMaxInputs &&
      (symbol.role == Role::kFunctor || !owner->BodiesOf(id).shapes.empty())) {
    std::vector<Type> types(symbol.arity);
    Function& function = owner->Version(owner->CallOf(id, symbol.arity), types);
    if (function.compilations == 0) Compile(function);
    if (function.compilations != 0) entry = &function.code;
  }
  return *(entries_[id] = entry);
}

Code Fuser::EntryOf(const Node& node, size_t applied) {
  const Code& entry = space_->context().sites[node.id()].entries[applied];
  if (entry != space_->stubs().without_code.entries[applied]) return entry;
  SiteOwner& owner = space_->owner(node.id());
  uint32_t& heat = owner.heat[applied];
  owner.shape->failed |= heat == UINT32_MAX;
  if (owner.unit->retired() || heat == UINT32_MAX || ++heat <= PatienceWith(*owner.shape))
    return nullptr;
  heat = UINT32_MAX;
  using Self = Function::Self;
  Function& function = owner.unit->NewFunction({.shape = owner.shape,
                                                .self = applied == 0   ? Self::kThunk
                                                        : owner.packed ? Self::kPacked
                                                                       : Self::kPartial,
                                                .site = node.id(),
                                                .applied = applied});
  Compile(function);
  return function.code;
}

// Native code has applied a symbol, or a partial application of one, that it did not know.
void Fuser::WarmApplied(Term function, size_t applied) {
  const size_t held = Arguments(function).size();
  const SymbolId id = Head(function).symbol();
  const Symbol& symbol = heap_.symbols()[id];
  if (known::IsCombinator(id) && held != 0) {
    // It is more than a part of some larger function, and if it has lived long it makes the others.
    until_sample_ -= heap_.IsYoung(function.node()) ? kYoungWeight : kOldWeight;
    return;
  }
  if (function.IsConstruction() && symbol.IsFunction()) return;
  if (id == known::kEquations || known::IsWait(id) || id == known::kApplied ||
      held >= (symbol.IsFunction() ? symbol.arity : kConstructorSites))
    return;
  Unit* const owner = unit();
  if (owner == nullptr || (symbol.role == Role::kDefinition && owner->BodiesOf(id).shapes.empty()))
    return;
  const uint32_t site = owner->SiteOf(id, held);
  if (site == 0) return;
  if (site >= named_heat_.size()) named_heat_.resize(site + 1);
  uint32_t& heat = named_heat_[site][applied];
  if (heat == UINT32_MAX || ++heat <= threshold_ / kHeadStart) return;
  heat = UINT32_MAX;
  Compile(owner->NewFunction(
      {.shape = &owner->CallOf(id, held),
       .self = function.IsConstruction() ? Function::Self::kConstruction : Function::Self::kPartial,
       .site = site,
       .applied = applied}));
}

// The interval varies, or it could keep in step with a loop and never meet some of its functions.
void Fuser::ScheduleSample() {
  const uint64_t jitter = (engine_.Steps() * 0x9e3779b97f4a7c15 >> 40) % (threshold_ * 8 + 1);
  until_sample_ = static_cast<int64_t>(threshold_ * 4 + jitter);
}

bool Fuser::Convert(Node* partial) {
  ScheduleSample();
  // A new function may never be applied again, and its parts are still unreduced the first time.
  const bool unmoved = std::exchange(candidate_epoch_, heap_.epoch()) == heap_.epoch();
  const bool again = std::exchange(candidate_, partial) == partial && unmoved;
  if (!again && threshold_ != 0 && heap_.IsYoung(partial)) return false;
  candidate_ = nullptr;
  // Such a node may be a key in a table.
  if (partial->Has(Node::kCanonical | Node::kNormal)) return false;
  Unit* const owner = unit();
  if (owner == nullptr) return false;
  try {
    if (ConvertToClosure(*owner, partial)) CountGraph();
  } catch (const TooComplex&) {
    CountGraph();
    return false;
  }
  return true;
}

// Native code has met a named constant, and can look up its value by itself from now on.
void Fuser::ShareConstant(SymbolId constant) {
  const Symbol& symbol = heap_.symbols()[constant];
  if (symbol.definition == nullptr || symbol.arity != 0) return;
  Root& body = symbol.definition->equations.front().body;
  Unit* const owner = Follow(*body).IsReduced() ? unit() : nullptr;
  if (owner == nullptr) return;
  body.Set(Follow(*body));
  symbol.definition->fused = true;
  owner->Share(constant, body.slot());
}

void Fuser::TakeExit(Exit& exit) {
  Template& shape = *exit.shape;
  Term& top = *engine_.stack.sp;
  const Terms inputs = top.node()->span();
  const bool learns = exit.cause == Exit::Cause::kType;
  for (size_t i = 0; learns && i < shape.inputs; ++i) {
    const Term input = Follow(inputs[i]);
    shape.seen[i] |= !input.IsReduced() ? kSeenUnreduced
                     : input.IsSmall()  ? kSeenSmall
                     : input.IsFloat()  ? kSeenFloat
                     : input.IsSymbol() ? kSeenSymbol
                                        : kSeenOther;
  }
  Unit& owner = *space_->owner(shape.site).unit;
  const bool mends = exit.cause != Exit::Cause::kNoRule && !exit.spent && !owner.retired() &&
                     engine_.Fuses() && ++exit.taken > PatienceWith(shape);
  // As a thunk, a loop goes straight back to native code.
  if (!mends || !shape.loops) top = Instantiate(heap_, owner.pool(), *shape.spelling, inputs);
  if (!mends) return;
  exit.spent = true;
  shape.overflows |= exit.cause == Exit::Cause::kOverflow;
  if (exit.cause != Exit::Cause::kNotCompiled || exit.function->compilations == 0)
    Compile(*exit.function);
}

Term Fuser::Expand(Node& node) {
  const SiteOwner& owner = space_->owner(node.id());
  return Instantiate(heap_, owner.unit->pool(), *owner.shape->spelling,
                     owner.packed ? node[0].node()->span() : node.span());
}

Term Fuser::OwnerOf(const Node& node) const { return space_->owner(node.id()).unit->term(); }

Term Fuser::OwnerOf(Term return_address) const {
  const Unit* owner = space_->UnitAt(return_address.bits());
  return owner == nullptr ? Term() : owner->term();
}

std::string Fuser::Describe(SymbolId definition) {
  BeginStatement();
  Unit* const owner = unit();
  if (owner == nullptr) return "native code is not available here\n";
  const Symbol& symbol = heap_.symbols()[definition];
  const std::string name(symbol.name);
  if (symbol.arity == 0) return name + " has no arguments; it is reduced once, and is not fused\n";
  std::string text;
  try {
    if (owner->BodiesOf(definition).shapes.empty()) throw TooComplex();
    std::vector<Type> types(symbol.arity);
    std::vector<Function*> functions = {
        &owner->Version(owner->CallOf(definition, symbol.arity), types)};
    for (size_t i = 0; i < functions.size() && i < kMaxListed; ++i) {
      const Function& function = *functions[i];
      text += "#" + std::to_string(i) + " " + fuse::Describe(*owner, function) +
              (function.compilations == 0 ? "  (not hot yet)\n" : "\n");
      text += fuse::Describe(*owner, Lower(*owner, function), functions);
    }
  } catch (const TooComplex&) {
    if (text.empty())
      return name + " stays on the plain rules: it is memoised, or too large to fuse\n";
    text += "  stays on the plain rules: it is too large to fuse\n";
  }
  return text;
}

}  // namespace lnf::fuse
