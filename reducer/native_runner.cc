#include "reducer/native_runner.h"

#include <algorithm>
#include <cassert>

#include "reducer/engine.h"
#include "reducer/functor.h"
#include "reducer/fuse/unit.h"
#include "runtime/memory/canonical.h"

namespace lnf {
namespace {

using fuse::Context, fuse::Outcome, fuse::Reason;

// While native code reduces a slot, the frame is its size, the functor, the slot's index, and the
// slots.
constexpr size_t kRefireWords = 3;

constexpr int64_t kTurnsUnsettled = 256, kTurnsAfterFailure = 1 << 20;
constexpr int64_t kStepsToSettle = 1 << 15;
constexpr ptrdiff_t kRoomToSettle = 1 << 15;  // in words

size_t SlotCount(const Symbol& symbol) { return symbol.arity + symbol.functor->scratch; }

// Only these parts of the nursery change while native code runs.
[[gnu::always_inline]] inline void CopyNursery(Heap::Nursery& to, const Heap::Nursery& from) {
  // Joined with the next load, this one would stall until the store that it reads had retired.
  Term* next = from.next;
  asm("" : "+r"(next));
  to.next = next;
  to.limit = from.limit;
  to.updated = from.updated;
}

Outcome LeaveFor(Context& context, Reason reason, Term payload) {
  context.reason = reason;
  context.payload = payload.bits();
  return {{}, Outcome::kLeave};
}

// The context's nursery is up to date.
[[gnu::always_inline]] inline Outcome GoOn(Context& context, Term result) {
  if (context.nursery.next > context.nursery.limit) [[unlikely]]
    return LeaveFor(context, Reason::kCheckpoint, result);
  return {result, Outcome::kGoOn};
}

}  // namespace

fuse::HostFunctions NativeRunner::HostFunctions() { return {Fire, FireDirectly, Refire, Gather}; }

void NativeRunner::Run(fuse::Code entry, Term self, Term first_capture, size_t arguments) {
  Context& context = engine_.fuser.space()->context();
  Stack& stack = engine_.stack;
  context.words[0] = first_capture;
  for (size_t i = 0; i < arguments; ++i)
    context.words[fuse::WordLocation(i, arguments)] = stack.Pop();
  for (fuse::Code callee = Enter(entry, self.bits()); callee != nullptr;) {
    stack.Pop();
    callee = Enter(engine_.fuser.space()->stubs().call_again, std::bit_cast<uint64_t>(callee));
  }
}

// Gives the code to call again with the same arguments, in place of the term on top; or null.
fuse::Code NativeRunner::Enter(fuse::Code entry, uint64_t payload) {
  fuse::CodeSpace& space = *engine_.fuser.space();
  Context& context = space.context();
  Stack& stack = engine_.stack;
  const bool jump = *stack.sp == Marker(Frame::kNative);
  context.sp = stack.sp + (jump ? 1 : 0);
  context.stack_limit = stack.limit();
  context.nursery = engine_.heap.nursery();
  context.blackhole = engine_.running().blackhole();
  context.fuel = engine_.fuel;
  context.payload = payload;
  space.stubs().enter(&context, entry, jump ? 1 : 0);
  stack.sp = context.sp;
  Absorb(context);
  if (context.reason == Reason::kReturn) {
    stack.Push(Term::FromBits(context.payload));
    return nullptr;
  }
  Leave(context);
  if (context.reason == Reason::kSettle) {
    Settle(Term::FromBits(context.payload), *std::bit_cast<int64_t*>(context.detail));
    return nullptr;
  }
  return context.reason == Reason::kExit
             ? engine_.fuser.TakeExit(*std::bit_cast<fuse::Exit*>(context.payload))
             : nullptr;
}

// A loop whose state is suspended adds a thunk to it at every turn, even where all of them will be
// needed. So now and then the chain is reduced, as far as that is quick and has no effect outside.
void NativeRunner::Settle(Term state, int64_t& countdown) {
  Heap::Nursery& nursery = engine_.heap.nursery();
  // A trial ends where the nursery does, so it may have to wait for the next turn.
  if ((engine_.heap.WantsCollection() || nursery.limit - nursery.next < kRoomToSettle) &&
      !std::exchange(made_room_, true)) {
    nursery.limit = nullptr;
    return;
  }
  made_room_ = false;
  countdown = kTurnsAfterFailure;
  if (engine_.TryAhead(state, kStepsToSettle).IsReduced()) countdown = kTurnsUnsettled;
}

// Brings the heap and the engine up to date with what native code has allocated and spent.
void NativeRunner::Absorb(const Context& context) {
  CopyNursery(engine_.heap.nursery(), context.nursery);
  engine_.statistics.native_calls += static_cast<uint64_t>(engine_.fuel - context.fuel);
  engine_.fuel = context.fuel;
}

void NativeRunner::Resume(Term value) { Run(engine_.fuser.space()->stubs().resume, value, {}, 0); }

// Nothing throws before the stack is whole: what is allocated until then fits the nursery's slack.
void NativeRunner::Leave(const Context& context) {
  Stack& stack = engine_.stack;
  Heap& heap = engine_.heap;
  if (*stack.sp == engine_.code.exit) {
    stack.Pop();
  } else {
    stack.Push(Marker(Frame::kNative));
  }
  const Term payload = Term::FromBits(context.payload);
  const auto push_words = [&](size_t count) {
    while (count != 0) stack.Push(context.words[--count]);
  };
  const auto push_thunk = [&](uint32_t site) {
    const size_t size = std::max<size_t>(engine_.fuser.space()->owner(site).shape->inputs, 1);
    Node* thunk = heap.Allocate(Kind::kThunk, size, site);
    std::fill_n(thunk->fields(), size, kNil);
    stack.Push(Term::Unreduced(thunk));
    return thunk;
  };
  if (context.reason != Reason::kCheckpoint) ++engine_.statistics.native_exits;
  switch (context.reason) {
    case Reason::kReturn:
    case Reason::kReduce:
      stack.Push(payload);
      if (engine_.Fuses() && payload.Is(Kind::kConstant))
        engine_.fuser.NoteConstant(payload.node()->id());
      return;
    case Reason::kCheckpoint:
      engine_.pause_wanted = Engine::Pause::kCheckpoint;
      return stack.Push(payload);
    case Reason::kSettle:
      return stack.Push(kNil);
    case Reason::kThunk: {
      Node* copy = push_thunk(static_cast<uint32_t>(context.detail));
      std::copy_n(payload.node()->fields(), copy->size(), copy->fields());
      (*copy)[0] = context.words[0];
      return;
    }
    case Reason::kApply:
      push_words(context.detail);
      stack.Push(payload);
      if (engine_.Fuses()) engine_.fuser.NoteApplied(payload, context.detail);
      return;
    case Reason::kRequest: {
      push_words(SlotCount(heap.symbols()[payload.symbol()]));
      stack.Push(Marker(Frame::kRefire, payload.symbol()));
      stack.Push(kNil);
      const Redex::Request request = Redex::RequestOf(Term::FromBits(context.detail));
      if (request == Redex::Request::kAwait) engine_.pause_wanted = Engine::Pause::kAsleep;
      if (request == Redex::Request::kYield) engine_.pause_wanted = Engine::Pause::kYield;
      return;
    }
    case Reason::kExit: {
      auto& exit = *std::bit_cast<fuse::Exit*>(context.payload);
      Term* input = push_thunk(exit.shape->site)->fields();
      for (const auto [place, bits] : exit.sources) {
        using Place = fuse::Exit::Source::Place;
        *input++ = place == Place::kWord     ? context.words[bits]
                   : place == Place::kReal   ? Float(heap, context.reals[bits])
                   : place == Place::kPooled ? *std::bit_cast<const Term*>(bits)
                                             : Term::FromBits(bits);
      }
      return;
    }
  }
}

// Fires the functor until it gives a result or needs a slot reduced. Again() asks the plain engine
// to go on with it: where an argument is held, and for a checkpoint.
Term NativeRunner::RequestOrResult(Term self, Term* slots) {
  Heap& heap = engine_.heap;
  const Symbol& symbol = heap.symbols()[self.symbol()];
  const Functor& functor = *symbol.functor;
  const size_t arity = symbol.arity;
  if (engine_.Forbids(self.symbol(), functor)) return Redex::Again();
  while (!functor.reduces && engine_.fuel > 0 && !heap.WantsCollection()) {
    for (size_t i = 0; i < arity; ++i) {
      const Need need = functor.needs[i];
      if (need < kReduced) continue;
      const Term argument = slots[i] = Follow(slots[i]);
      if (!argument.IsReduced()) return Redex::Reduce(i);
      if (argument.IsHeld() && need != kInspected) return Redex::Again();
      if (need != kCanonical || IsCanonical(argument)) continue;
      if (!argument.IsString() && !argument.IsNumber()) return Redex::Again();
      slots[i] = Intern(heap, argument);
    }
    Redex redex(engine_.machine, heap, functor, self, slots);
    const Term result = functor.fire(redex);
    engine_.fuel -= static_cast<int64_t>(redex.charged() + 1);
    engine_.statistics.native_calls += redex.charged() + 1;
    if (result != Redex::Again()) return result;
  }
  return Redex::Again();
}

// A functor that throws has changed nothing, so the plain engine can start over.
Outcome NativeRunner::FireOnSlots(Context& context, Term self) {
  Absorb(context);
  Term result = Redex::Again();
  try {
    result = RequestOrResult(self, context.words.data());
  } catch (const std::bad_alloc&) {
    result = Redex::Again();
  }
  CopyNursery(context.nursery, engine_.heap.nursery());
  context.fuel = engine_.fuel;
  if (!result.IsMarker()) return GoOn(context, result);
  if (Redex::RequestOf(result) != Redex::Request::kReduce) {
    context.detail = result.bits();
    return LeaveFor(context, Reason::kRequest, self);
  }
  const size_t count = SlotCount(engine_.heap.symbols()[self.symbol()]),
               slot = Redex::SlotOf(result);
  const Term wanted = std::exchange(context.words[slot], kNil);
  for (size_t i = count; i-- > 0;) *--context.sp = context.words[i];
  PushArguments(context.sp, Term::Small(static_cast<int64_t>(count + kRefireWords)), self,
                Term::Small(static_cast<int64_t>(slot)));
  return {wanted, Outcome::kRefire};
}

Outcome NativeRunner::Fire(Context* context) {
  const Term self = Term::FromBits(context->payload);
  const Symbol& symbol = context->heap->symbols()[self.symbol()];
  for (size_t i = symbol.arity; i < SlotCount(symbol); ++i) context->words[i] = kNil;
  return static_cast<NativeRunner*>(context->owner)->FireOnSlots(*context, self);
}

Outcome NativeRunner::Refire(Context* context, Term value) {
  const Term* frame = context->sp;
  const auto size = static_cast<size_t>(frame[0].small());
  for (size_t i = kRefireWords; i < size; ++i) context->words[i - kRefireWords] = frame[i];
  context->words[static_cast<size_t>(frame[2].small())] = value;
  context->sp += size;
  return static_cast<NativeRunner*>(context->owner)->FireOnSlots(*context, frame[1]);
}

Outcome NativeRunner::FireDirectly(Context* context, Term a, Term b, Term c, Term d,
                                   fuse::HostFunctions::Direct direct) {
  Heap& heap = *context->heap;
  CopyNursery(heap.nursery(), context->nursery);
  Term result;
  try {
    result = direct(heap, a, b, c, d);
  } catch (const std::bad_alloc&) {
    result = {};
  }
  CopyNursery(context->nursery, heap.nursery());
  if (result) [[likely]]
    return GoOn(*context, result);
  std::ranges::copy(std::array{a, b, c, d}, context->words.begin());
  return Fire(context);
}

Outcome NativeRunner::Gather(Context* context) {
  Heap& heap = *context->heap;
  const Term head = Term::FromBits(context->payload);
  assert(head.IsReduced());
  CopyNursery(heap.nursery(), context->nursery);
  Term value;
  try {
    value = Apply(heap, head, Terms(context->words.data(), context->detail));
  } catch (const std::bad_alloc&) {
    return LeaveFor(*context, Reason::kApply, head);
  }
  CopyNursery(context->nursery, heap.nursery());
  return GoOn(*context, value);
}

}  // namespace lnf
