#include "reducer/fuser.h"

#include <chrono>

#include "reducer/engine.h"
#include "reducer/fuse/emit/conventions.h"
#include "reducer/fuse/emit/emit.h"
#include "reducer/fuse/import.h"
#include "reducer/fuse/lower/lowering.h"

namespace lnf {
namespace {

using fuse::Exit, fuse::Function, fuse::Template, fuse::TooComplex, fuse::Type, fuse::Unit;

// These fractions of the threshold suffice for a lifted λ, whose uses are not all seen,
// and for what hot code builds or calls, which is likely to be hot too.
constexpr uint64_t kLambdaShare = 4, kHeadStart = 16;

// Fusing a graph takes about as long as this many steps.
constexpr int64_t kPrice = 8000;
// A graph with more code than this costs more, in proportion.
constexpr uint64_t kUsualBytes = 1500;
// So much may be spent on hot graphs before the thresholds rise, and on loops before they are hot.
constexpr int64_t kAllowance = 256 * kPrice, kLoopAllowance = 128 * kPrice;
// Toward loops, a statement earns this many steps, and this share of its own.
constexpr int64_t kStatementEarns = kPrice / 64, kLoopShare = 8;

// In nodes: how far a call in the source is searched for a loop.
constexpr size_t kLongLook = 1000, kShortLook = 24;
constexpr int kMaxCompilations = 40;
// A session starts afresh past this much code, so that it does not grow for ever.
constexpr size_t kMaxKeptBytes = size_t{8} << 20;
constexpr size_t kMaxListed = 12;
constexpr uint32_t kSpent = UINT32_MAX;  // as a heat: it has been compiled, or has failed to be

int64_t PriceOf(uint64_t graphs, uint64_t bytes) {
  return static_cast<int64_t>(std::max(graphs, bytes / kUsualBytes)) * kPrice;
}

uint8_t SeenIn(Term input) {
  input = Follow(input);
  if (!input.IsReduced()) return fuse::kSeenUnreduced;
  if (input.IsConstruction() && input.node()->id() == known::kTuple) return fuse::kSeenTuple;
  return input.IsSmall()    ? fuse::kSeenSmall
         : input.IsFloat()  ? fuse::kSeenFloat
         : input.IsSymbol() ? fuse::kSeenSymbol
         : input.IsString() ? fuse::kSeenString
                            : fuse::kSeenOther;
}

}  // namespace

Fuser::Fuser(Engine& engine)
    : engine_(engine), heap_(engine.heap), unit_(heap_.Keep({})), loop_credit_(kLoopAllowance) {}
Fuser::~Fuser() = default;

void Fuser::BeginStatement() {
  loop_credit_ =
      std::min(loop_credit_ + kStatementEarns + static_cast<int64_t>(engine_.Steps()) / kLoopShare,
               kLoopAllowance);
  const bool changed = std::exchange(fused_changes_, heap_.symbols().fused_changes()) !=
                       heap_.symbols().fused_changes();
  if (!*unit_) return;
  Unit& current = *As<Unit>(*unit_);
  if (!changed && current.Bytes() < kMaxKeptBytes && current.next_code() != nullptr) return;
  current.Retire();
  unit_.Set({});
  entries_.clear();
  symbol_heat_.clear();
  functor_calls_.clear();
  if (!space_->HasSpareSlices()) engine_.WantMajorCollection();
}

void Fuser::Pace() {
  const int64_t debt =
      PriceOf(engine_.statistics.fused_graphs, engine_.statistics.native_bytes) - kAllowance;
  const uint64_t excess = debt <= 0 ? 0 : 4 * static_cast<uint64_t>(debt) / (engine_.Steps() + 1);
  patient_with_loops_ = debt > kAllowance && excess > 1;
  threshold_ = engine_.options.fuse_after * (1 + excess * excess);
  lambda_threshold_ =
      static_cast<uint32_t>(std::min<uint64_t>(threshold_ / kLambdaShare, Heat::kHottest));
  graph_threshold_ = static_cast<uint32_t>(std::min<uint64_t>(threshold_, Heat::kHottest));
}

// Null if there can be no native code.
Unit* Fuser::unit() {
  if (space_ == nullptr && !refused_) {
    auto space = native::IsAvailable() ? std::make_shared<fuse::CodeSpace>() : nullptr;
    refused_ = space == nullptr || !space->ok();
    if (refused_) return nullptr;
    fuse::WriteStubs(*space, NativeRunner::HostFunctions());
    space->context().owner = &engine_.runner;
    space->context().heap = &heap_;
    const auto word = [](Code code) { return Term::FromBits(std::bit_cast<uint64_t>(code)); };
    engine_.code = {std::bit_cast<uintptr_t>(space->start()),
                    fuse::CodeSpace::kSlices * fuse::CodeSpace::kSliceBytes,
                    word(space->stubs().exit), word(space->stubs().updates)};
    space_ = std::move(space);
  }
  if (refused_) return nullptr;
  if (!*unit_) unit_.Set(heap_.Make<Unit>(engine_.machine, heap_, space_)->term());
  Unit* current = As<Unit>(*unit_);
  current->Touch();
  return current->next_code() == nullptr ? nullptr : current;
}

bool Fuser::AffordsLoop() const {
  return threshold_ == 0 ||
         loop_credit_ + static_cast<int64_t>(engine_.Steps()) / kLoopShare >= kPrice;
}

uint64_t Fuser::PatienceWith(const Template& shape) const {
  return shape.loops && !patient_with_loops_ ? 0 : threshold_ / kHeadStart;
}

Term Fuser::Tie(Term function) {
  function = Follow(function);
  const bool likely =
      function.Is(Kind::kPartial) && known::IsCombinator(function.node()->id()) && AffordsLoop();
  Unit* const owner = likely ? unit() : nullptr;
  if (owner == nullptr) return {};
  loop_credit_ -= kPrice / 8;
  try {
    return fuse::TieAsThunk(*owner, function.node());
  } catch (const TooComplex&) {
    return {};
  }
}

void Fuser::Anticipate(Term call, bool whole) {
  if (!call.Is(Kind::kCall) || !call.node()->Has(Node::kWritten) || !AffordsLoop()) return;
  Unit* const owner =
      fuse::SeemsToLoop(heap_, {&call, 1}, whole ? kLongLook : kShortLook) ? unit() : nullptr;
  if (owner == nullptr) return;
  loop_credit_ -= kPrice / 8;
  try {
    const Term thunk = fuse::WrittenAsThunk(*owner, call.node());
    if (call.Is(Kind::kCall)) heap_.Update(call.node(), thunk);
  } catch (const TooComplex&) {
    loop_credit_ -= kPrice;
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
  if (function.shape->loops) loop_credit_ -= PriceOf(1, owner->code_bytes() - before);
  ++engine_.statistics.fused_graphs;
  engine_.statistics.native_bytes += owner->code_bytes() - before;
  engine_.statistics.fusing_seconds +=
      std::chrono::duration<double>(std::chrono::steady_clock::now() - began).count();
  Pace();
}

Fuser::Code Fuser::Warm(SymbolId id) {
  const Symbol& symbol = heap_.symbols()[id];
  if (symbol.role == Role::kFunctor && id >= functor_calls_.size()) functor_calls_.resize(id + 1);
  const uint64_t calls =
      symbol.role == Role::kFunctor ? ++functor_calls_[id] : ++symbol.definition->calls;
  bool loops = false;
  if (calls == 1 && symbol.role == Role::kDefinition && AffordsLoop()) {
    std::vector<Term> bodies;
    for (const Equation& equation : symbol.definition->equations) bodies.push_back(*equation.body);
    loops = fuse::SeemsToLoop(heap_, bodies, kLongLook);
    if (loops) loop_credit_ -= kPrice;
  }
  Unit* const owner = calls > threshold_ || loops ? unit() : nullptr;
  if (owner == nullptr) return nullptr;
  static constexpr Code kNone = nullptr;
  if (id >= entries_.size()) entries_.resize(id + 1);
  const Code* entry = &kNone;
  if (symbol.role == Role::kFunctor || !owner->BodiesOf(id).shapes.empty()) {
    std::vector<Type> types(symbol.arity);
    Function& function = owner->Version(owner->CallOf(id, symbol.arity), types);
    if (function.compilations == 0) Compile(function);
    if (function.compilations != 0) entry = &function.code;
  }
  return *(entries_[id] = entry);
}

// Null if it cannot be compiled.
Fuser::Code Fuser::CompileEntry(uint32_t site, size_t applied) {
  fuse::SiteOwner& owner = space_->owner(site);
  const Code entry = space_->context().entries[applied][site];
  if (entry != space_->stubs().without_code[applied]) return entry;
  if (owner.unit->retired() || std::exchange(owner.heat[applied], kSpent) == kSpent) return nullptr;
  using Self = Function::Self;
  Function& function = owner.unit->NewFunction({.shape = owner.shape,
                                                .self = applied == 0   ? Self::kThunk
                                                        : owner.packed ? Self::kPacked
                                                                       : Self::kPartial,
                                                .site = site,
                                                .applied = applied});
  Compile(function);
  return function.code;
}

Fuser::Code Fuser::EntryOf(const Node& node, size_t applied) {
  const Code entry = space_->context().entries[applied][node.id()];
  if (entry != space_->stubs().without_code[applied]) return entry;
  fuse::SiteOwner& owner = space_->owner(node.id());
  uint32_t& heat = owner.heat[applied];
  return heat == kSpent || ++heat <= PatienceWith(*owner.shape) ? nullptr
                                                                : CompileEntry(node.id(), applied);
}

bool Fuser::Convert(Node* partial, size_t applied) {
  if (std::exchange(is_retried_, false)) return false;
  const bool lifted = known::IsWait(partial->id());
  const uint64_t key = lifted ? (*partial)[0].bits() : std::bit_cast<uint64_t>(partial);
  if (!lifted) heat_.Forget(key);
  // Such a node may be a key in a table.
  Unit* const owner = partial->Has(Node::kCanonical | Node::kNormal) ? nullptr : unit();
  if (owner == nullptr) return false;
  const auto has_code = [&](uint32_t site) { return CompileEntry(site, applied) != nullptr; };
  try {
    if (lifted ? ConvertLifted(*owner, partial, has_code)
               : ConvertToClosure(*owner, partial, has_code))
      return true;
  } catch (const TooComplex&) {
    ++engine_.statistics.fused_graphs;
    Pace();
  }
  heat_.Forget(key);
  is_retried_ = heap_.WantsCollection();
  return false;
}

// A symbol, or a partial application or construction of one, gets code of its own for each number
// of arguments. An anonymous function that is hot by itself does better as a closure.
void Fuser::NoteApplied(Term function, size_t applied) {
  if (!function.IsSymbol() && !function.IsConstruction() && !function.Is(Kind::kPartial)) return;
  if (!Head(function).IsSymbol()) return;
  const size_t held = Arguments(function).size();
  const SymbolId id = Head(function).symbol();
  const Symbol& symbol = heap_.symbols()[id];
  if (known::IsCombinator(id) && held != 0 && !heap_.IsYoung(function.node())) return;
  if ((function.IsConstruction() && symbol.IsFunction()) || id == known::kEquations ||
      id == known::kApplied || known::IsWait(id) ||
      held >= (symbol.IsFunction() ? symbol.arity : fuse::kConstructorSites)) {
    return;
  }
  Unit* const owner = unit();
  const uint32_t site =
      owner == nullptr || (symbol.role == Role::kDefinition && owner->BodiesOf(id).shapes.empty())
          ? 0
          : owner->SiteOf(id, held);
  if (site == 0) return;
  if (site >= symbol_heat_.size()) symbol_heat_.resize(site + 1);
  uint32_t& heat = symbol_heat_[site][applied];
  if (heat == kSpent || ++heat <= threshold_ / kHeadStart) return;
  heat = kSpent;
  Compile(owner->NewFunction(
      {.shape = &owner->CallOf(id, held),
       .self = function.IsConstruction() ? Function::Self::kConstruction : Function::Self::kPartial,
       .site = site,
       .applied = applied}));
}

// Native code can look up the constant's value by itself from now on.
void Fuser::NoteConstant(SymbolId constant) {
  const Symbol& symbol = heap_.symbols()[constant];
  if (symbol.definition == nullptr || symbol.arity != 0) return;
  Root& body = symbol.definition->equations.front().body;
  Unit* const owner = Follow(*body).IsReduced() ? unit() : nullptr;
  if (owner == nullptr) return;
  body.Set(Follow(*body));
  symbol.definition->fused = true;
  owner->Share(constant, body.slot());
}

Fuser::Code Fuser::TakeExit(Exit& exit) {
  Template& shape = *exit.shape;
  Term& top = *engine_.stack.sp;
  const Terms inputs = top.node()->span();
  ++exit.taken;
  for (size_t i = 0; exit.cause == Exit::Cause::kType && i < shape.inputs; ++i)
    shape.seen[i] |= SeenIn(inputs[i]);
  Unit& owner = *space_->owner(shape.site).unit;
  const bool mends = exit.cause != Exit::Cause::kNoRule && !exit.spent && !owner.retired() &&
                     engine_.Fuses() && exit.taken > PatienceWith(shape);
  if (mends) {
    exit.spent = true;
    shape.overflows |= exit.cause == Exit::Cause::kOverflow;
    const bool stood_in = exit.cause == Exit::Cause::kNotCompiled;
    if (!stood_in || exit.function->compilations == 0) Compile(*exit.function);
    if (stood_in && exit.function->compilations != 0) return exit.function->code;
  }
  // As a thunk, a loop goes straight back to native code.
  if (!mends || !shape.loops) top = Instantiate(heap_, owner.pool(), *shape.spelling, inputs);
  return nullptr;
}

Term Fuser::Expand(Node& node) {
  const fuse::SiteOwner& owner = space_->owner(node.id());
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
      text += DescribeExits(*owner, function);
    }
  } catch (const TooComplex&) {
    if (text.empty())
      return name + " stays on the plain rules: it is memoised, or too large to fuse\n";
    text += "  stays on the plain rules: it is too large to fuse\n";
  }
  return text;
}

}  // namespace lnf
