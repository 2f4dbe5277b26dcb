#include "compiler/printer/print.h"

#include <algorithm>
#include <cstdio>
#include <utility>

#include "runtime/memory/build.h"
#include "runtime/memory/growth.h"
#include "runtime/memory/view.h"
#include "runtime/numbers/number.h"
#include "runtime/rewriting/quotation.h"
#include "runtime/rewriting/readable.h"

namespace lnf {
namespace {

constexpr int kTasksPerAdvance = 2048;
constexpr uint64_t kMaxRepeats = 1 << 16;
constexpr size_t kUncountedBytes = 1 << 18;
constexpr size_t kMaxConstructors = 32, kMaxTidied = 2000;

bool Reduces(Depth depth) { return depth == Depth::kNormal || depth == Depth::kHead; }
Depth Below(Depth depth) { return depth == Depth::kHead ? Depth::kAsIs : depth; }

bool IsCell(Term shape) {
  return shape.IsPair() || (shape.Is(Kind::kCall) && Head(shape) == Atom(known::kPair) &&
                            Arguments(shape).size() == 2);
}

// Whether a structure's data is reduced throughout.
bool IsWhole(Term structure) {
  NodeIndex parts;
  parts.Insert(structure);
  for (size_t i = 0; i < parts.size(); ++i) {
    if (!parts[i].IsReduced()) return false;
    if (!parts[i].IsConstruction()) continue;
    for (const Term argument : Arguments(parts[i])) parts.Insert(Follow(argument));
  }
  return true;
}

const Functor* FunctorOf(Heap& heap, Term head) {
  return head.IsSymbol() ? heap.symbols()[head.symbol()].functor : nullptr;
}

}  // namespace

Term Spell(Heap& heap, Term term, const FunctorTraits& functors) {
  if (term.Is(Kind::kForeign)) {
    const Term spelling = WholeOf(heap, term)->Spelling(heap);
    return spelling ? spelling : term;
  }
  if (!term.IsNode() || term.IsConstruction()) return term;
  const Term head = Head(term);
  const Functor* functor = FunctorOf(heap, head);
  if (functor == nullptr) return term;
  const Terms arguments = Arguments(term);
  // %WAITn f x… means f x…
  if (known::IsWait(head.symbol())) {
    return arguments.size() == 1 ? Expose(heap, arguments[0])
                                 : Call(heap, arguments[0], arguments.subspan(1));
  }
  const size_t arity = heap.symbols()[head.symbol()].arity;
  if (arguments.size() < arity) return term;
  const Term spelling = functors.spell(heap, *functor, arguments.first(arity));
  if (!spelling) return term;
  const Terms extra = arguments.subspan(arity);
  return extra.empty() ? Expose(heap, spelling) : Call(heap, spelling, extra);
}

bool IsBranch(Heap& heap, Term head, size_t index, const FunctorTraits& functors) {
  const Functor* functor = FunctorOf(heap, head);
  return functor != nullptr && functors.is_branch(*functor, index);
}

Printer::Printer(Heap& heap, Term term, PrintOptions options)
    : heap_(heap), options_(std::move(options)), buffer_(options_.ascii) {
  const bool whole = options_.layout == Layout::kResult;
  Push({.kind = whole ? Task::kTerm : Task::kMemberRest, .depth = options_.depth}, term);
}

void Printer::Push(const Task& task, Term term) {
  RequireRoomToGrow(heap_, tasks_, *this);
  tasks_.push_back(task);
  terms_.push_back(term);
}

// Closing brackets are counted, so that data that nests to the right for ever takes no memory.
void Printer::PushText(std::string_view text) {
  if (!buffer_.holding() && !tasks_.empty() && tasks_.back().text == text) {
    ++tasks_.back().count;
  } else {
    Push({.kind = Task::kText, .text = text}, kNil);
  }
}

Printer::State Printer::Advance() {
  Touch();
  // Text that is held back, or that the caller leaves, may double before the next call.
  if (buffer_.Bytes() > std::max(kUncountedBytes, counted_bytes_)) {
    counted_bytes_ = buffer_.Bytes();
    heap_.Require(2 * counted_bytes_);
  }
  const size_t written = buffer_.written();
  for (int i = 0; i < kTasksPerAdvance; ++i) {
    buffer_.LeaveFrom(tasks_.size());
    if (tasks_.empty()) return State::kDone;
    const Task task = tasks_.back();
    Term term = terms_.back() ? Follow(terms_.back()) : Term();
    if (term && term == options_.replaced) term = options_.replacement;
    waiting_ = term && !IsReady(task, term);
    if (waiting_) return State::kWaiting;
    if (term && IsFindingDigits(term)) return State::kPaused;
    if (task.count > kMaxRepeats) {
      tasks_.back().count -= kMaxRepeats;
      for (uint64_t n = 0; n < kMaxRepeats; ++n) buffer_.Append(task.text);
      return State::kPaused;
    }
    tasks_.pop_back();
    terms_.pop_back();
    if (task.kind == Task::kText) {
      for (uint64_t n = 0; n < task.count; ++n) buffer_.Append(task.text);
    } else if (!term) {
      if (task.kind == Task::kRest) buffer_.Append(buffer_.dot());
      if (task.place == Place::kArgument) buffer_.Append(" ");
      buffer_.Append(buffer_.ellipsis());
    } else if (task.kind == Task::kTerm) {
      PrintTerm(task, term);
    } else if (task.kind == Task::kRest) {
      PrintRest(task, term);
    } else {
      PrintMembers(task, term);
    }
    // One long string may stand in a result many times.
    if (buffer_.written() - written > kUncountedBytes) break;
  }
  return State::kPaused;
}

bool Printer::IsReady(const Task& task, Term term) {
  if (term.IsReduced()) return true;
  if (Reduces(task.depth)) return false;
  return !term.Is(Kind::kBlackhole) || !Expose(heap_, term).Is(Kind::kBlackhole);
}

bool Printer::IsFindingDigits(Term term) {
  digits_.reset();
  if (!term.IsNode() || !term.IsNumber() || Limbs(term) < kLongRecursion ||
      Limbs(term) > options_.max_bytes) {
    return false;
  }
  if (!calculation_) calculation_.emplace([&] { return FormatNumber(heap_, term); });
  digits_ = calculation_->TakeResult();
  if (digits_) calculation_.reset();
  return !digits_;
}

void Printer::Supply(Term value) {
  Touch();
  terms_.Set(terms_.size() - 1, value);
  waiting_ = false;
}

void Printer::Abandon() {
  calculation_.reset();
  tasks_.clear();
  terms_.resize(0);
  buffer_.Release();
}

Term Printer::Shape(const Task& task, Term term) {
  if (term.IsHeld() && Reduces(task.depth)) {
    if (!held_) held_ = Culprit(term);
    if (!stuck_ && term.Is(Kind::kStuck)) stuck_ = Culprit(term);
  }
  if (!term.IsNode() || term.IsConstruction()) return term;
  // Self-application in a branch would unfold for ever.
  if (task.depth == Depth::kNormal) tidied_ = 0;
  const bool tidy = task.depth == Depth::kTidy && Head(term) != kLambdaHead && tidied_ < kMaxTidied;
  const Term shape = tidy ? Readable(heap_, term) : Expose(heap_, term);
  if (tidy && shape != term) ++tidied_;
  return Spell(heap_, shape, *options_.functors);
}

void Printer::PrintTerm(Task task, Term term) {
  const bool quoted = IsStructure(heap_, term);
  if (quoted && Reduces(task.depth) && !IsWhole(term)) {
    return Push(task, Call(heap_, Atom(known::kNormalise), {term}));
  }
  if (task.place == Place::kArgument) {
    buffer_.Append(" ");
    if (!CountItem()) return;
  }
  if (term == options_.marked) {
    buffer_.Append(options_.mark_begin);
    PushText(options_.mark_end);
  }
  if (const Term expression = quoted && IsWhole(term) ? Unquote(heap_, term) : Term()) {
    buffer_.Append("'");
    return Push({.place = Place::kQuoted, .guarded = task.guarded}, expression);
  }
  const Term shape = Shape(task, term);
  if (shape.Is(Kind::kBlackhole)) {  // It was behind some plumbing, and has to be waited for too.
    if (task.place == Place::kArgument) task.place = Place::kQuoted;  // has its space
    return Push(task, shape);
  }
  if (Arguments(shape).empty()) return PrintAtom(shape, task.place);
  if (Head(shape) == kLambdaHead) return PrintLambda(task, shape);
  // Only constructions that are being reduced may go on for ever.
  task.guarded |=
      task.depth != Depth::kNormal || !(term.IsConstruction() || term.Is(Kind::kForeign));
  if (task.guarded && !buffer_.Enter(term, task.place, tasks_.size())) return;
  if (!IsCell(shape)) return PrintApplication(task, shape);
  buffer_.Append("[");
  PushText("]");
  PrintCell(task, shape);
}

void Printer::PrintCell(const Task& task, Term pair) {
  if (!CountItem()) return;
  const Depth depth = Below(task.depth);
  const Terms sides = Arguments(pair);
  size_ += 3;
  Push({.kind = Task::kRest, .depth = depth, .guarded = task.guarded}, sides[1]);
  Push({.place = Place::kItem, .depth = depth, .guarded = task.guarded}, sides[0]);
}

void Printer::PrintRest(const Task& task, Term term) {
  const Term shape = Shape(task, term);
  if (shape == kNil) {
    ++size_;
    return;
  }
  if (!IsCell(shape) || term == options_.marked) {
    buffer_.Append(buffer_.dot());
    return PrintTerm({.place = Place::kTail, .depth = task.depth, .guarded = task.guarded}, term);
  }
  // The reader takes /, for a comma.
  if (buffer_.EndsWith('/')) buffer_.Append(" ");
  if (task.guarded && !buffer_.Enter(term, Place::kCell, tasks_.size())) return;
  buffer_.Append(",");
  PrintCell(task, shape);
}

void Printer::PrintMembers(const Task& task, Term term) {
  const bool lines = options_.layout == Layout::kLines;
  if (task.kind == Task::kMemberRest && term == kNil) {
    ++size_;
  } else if (task.kind == Task::kMemberRest && term.IsPair()) {
    if (!CountItem()) return;
    size_ += 3;
    Push({.kind = Task::kMemberRest, .place = Place::kTail, .depth = task.depth}, term.tl());
    if (lines) PushText("\n");
    Push({.kind = Task::kMember, .depth = task.depth}, term.hd());
  } else if (task.kind == Task::kMemberRest && lines) {
    improper_end_ = Shape(task, term);
  } else if (term.IsString() && task.place == Place::kTop) {
    ++size_;
    AppendCapped(term.string());
  } else {
    if (task.place == Place::kTail) buffer_.Append(buffer_.dot());
    PrintTerm({.place = task.place, .depth = task.depth}, term);
  }
}

void Printer::PrintApplication(const Task& task, Term shape) {
  const Term head = Head(shape);
  // In ASCII, a tail that starts with = would read as :=.
  if (IsOperand(task.place) || (task.place == Place::kTail && options_.ascii && head.IsSymbol() &&
                                heap_.symbols()[head.symbol()].name.starts_with('='))) {
    buffer_.Append("(");
    PushText(")");
  }
  const bool has_branches =
      task.depth == Depth::kNormal && !shape.IsConstruction() && !shape.Is(Kind::kPartial);
  const Terms arguments = Arguments(shape);
  size_ += arguments.size();
  notes_.applies_literal |=
      head.IsNumber() || head.IsString() || (head == Atom(known::kPair) && arguments.size() > 2);
  for (size_t i = arguments.size(); i-- > 0;) {
    const bool branch = has_branches && IsBranch(heap_, head, i, *options_.functors);
    const Depth depth = branch ? Depth::kTidy : Below(task.depth);
    Push({.place = Place::kArgument, .depth = depth, .guarded = task.guarded}, arguments[i]);
  }
  Push({.place = Place::kHead, .depth = Below(task.depth), .guarded = task.guarded}, head);
}

void Printer::PrintLambda(const Task& task, Term lambda) {
  const bool several = Head(Arguments(lambda)[1]) == kLambdaHead;
  buffer_.Append(options_.ascii ? "(lambda " : "(λ ");
  Term body = lambda;
  for (; Head(body) == kLambdaHead; body = Arguments(body)[1]) {
    if (several) buffer_.Append(body == lambda ? "(" : " ");
    PrintAtom(Arguments(body)[0], Place::kItem);
  }
  if (several) buffer_.Append(")");
  PushText(")");
  Push({.place = Place::kArgument, .depth = task.depth, .guarded = task.guarded}, body);
}

void Printer::PrintAtom(Term atom, Place place) {
  if (atom.IsHeld()) atom = Head(atom);
  ++size_;
  if (atom.IsSmall()) return buffer_.Append(std::to_string(atom.small()));
  if (atom.IsString()) return PrintString(atom.string());
  if (atom.IsNumber()) {
    // Finding the digits of a huge number is slow, and a capped text has no room for them.
    if (Limbs(atom) > options_.max_bytes) return buffer_.Append(buffer_.ellipsis());
    return AppendCapped(digits_ ? *std::exchange(digits_, {}) : FormatNumber(heap_, atom));
  }
  if (atom.IsNumbered()) {
    const uint64_t bound = atom.payload() - kFirstBoundVariable;
    if (bound >= options_.bound_names.size()) {
      const bool fresh = atom.payload() >= kFirstBoundVariable;
      return buffer_.Append("?_" + std::to_string(fresh ? bound + 1 : atom.payload()));
    }
    buffer_.NoteVariable(options_.bound_names[bound]);
    return buffer_.Append(options_.bound_names[bound]);
  }
  if (!atom.IsSymbol() && !atom.IsVariable() && !atom.Is(Kind::kConstant)) {
    return buffer_.Append(buffer_.ellipsis());
  }
  const SymbolId id = atom.IsNode() ? atom.node()->id() : atom.symbol();
  const Symbol& symbol = heap_.symbols()[id];
  if (atom.IsVariable()) {
    buffer_.NoteVariable(symbol.name);
  } else if (options_.note_constructors && symbol.role == Role::kConstructor) {
    NoteConstructor(id, place == Place::kHead);
  }
  const bool bracketed = (IsOperand(place) && symbol.name == "=") ||
                         (place == Place::kTail && options_.ascii && symbol.name.starts_with('='));
  if (bracketed) buffer_.Append("(");
  AppendCapped(symbol.name);
  if (bracketed) buffer_.Append(")");
}

void Printer::PrintString(std::string_view text) {
  constexpr std::string_view kEscaped = "\"\\\n\t\r", kLetters = "\"\\ntr";
  const size_t size = std::min(text.size(), options_.max_bytes);
  if (size > kUncountedBytes) heap_.Require(size);
  std::string quoted = "\"";
  for (size_t i = 0; i < text.size() && quoted.size() <= options_.max_bytes; ++i) {
    const auto byte = static_cast<unsigned char>(text[i]);
    // U+0080 to U+009F are control characters too, and a terminal would obey them.
    const bool high_control = byte == 0xc2 && static_cast<unsigned char>(text[i + 1]) < 0xa0;
    if (const size_t escape = kEscaped.find(text[i]); escape != kEscaped.npos) {
      quoted += {'\\', kLetters[escape]};
    } else if (byte < 0x20 || byte == 0x7f || high_control) {
      char code[8];
      std::snprintf(code, sizeof code, "\\u{%X}",
                    high_control ? static_cast<unsigned char>(text[++i]) : byte);
      quoted += code;
    } else {
      quoted += text[i];
    }
  }
  AppendCapped(quoted);
  buffer_.Append("\"");
}

void Printer::AppendCapped(std::string_view text) {
  if (std::min(text.size(), options_.max_bytes) > kUncountedBytes) heap_.Require(text.size());
  if (text.size() <= options_.max_bytes) return buffer_.Append(text);
  size_t size = options_.max_bytes;
  while (size > 0 && (text[size] & 0xc0) == 0x80) --size;
  buffer_.Append(text.substr(0, size));
  buffer_.Append(buffer_.ellipsis());
}

void Printer::NoteConstructor(SymbolId symbol, bool applied) {
  if (symbol < known::kCount) return;
  const auto found = std::ranges::find(notes_.constructors, symbol, &Constructor::symbol);
  if (found != notes_.constructors.end()) {
    found->applied |= applied;
  } else if (notes_.constructors.size() < kMaxConstructors) {
    notes_.constructors.push_back({symbol, applied});
  }
}

bool Printer::CountItem() {
  if (items_++ < options_.max_items && buffer_.written() < options_.max_bytes) return true;
  Elide();
  return false;
}

// Gives up all that is left but the closing brackets.
void Printer::Elide() {
  buffer_.Append(buffer_.ellipsis());
  for (size_t i = 0; i < tasks_.size(); ++i) {
    if (tasks_[i].kind == Task::kText) continue;
    tasks_[i] = {.kind = Task::kText};
    terms_.Set(i, kNil);
  }
}

void Printer::Trace(Tracer& tracer) {
  terms_.Trace(tracer);
  buffer_.Trace(tracer);
  for (Term* slot : {&stuck_, &held_, &improper_end_, &options_.marked, &options_.replaced,
                     &options_.replacement}) {
    tracer.Visit(*slot);
  }
}

size_t Printer::Bytes() const {
  return sizeof(*this) + tasks_.capacity() * sizeof(Task) + terms_.Bytes() + buffer_.Bytes() +
         options_.bound_names.size() * sizeof(std::string);
}

std::string PrintUnreduced(Heap& heap, Term term, PrintOptions options) {
  if (Reduces(options.depth)) options.depth = Depth::kAsIs;
  Printer printer(heap, term, std::move(options));
  for (Printer::State state; (state = printer.Advance()) != Printer::State::kDone;) {
    if (state == Printer::State::kWaiting) printer.Supply(Term());
  }
  return printer.TakeText();
}

}  // namespace lnf
