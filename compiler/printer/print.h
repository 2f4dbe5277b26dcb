// Graph to text. Whatever is printed in full reads back as a term with the same meaning.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "compiler/printer/print_buffer.h"
#include "runtime/memory/foreign.h"
#include "runtime/memory/heap.h"
#include "runtime/numbers/child_computation.h"
#include "runtime/term.h"

namespace lnf {

// What the printer has to know of functors, whose records belong to the reducer. See
// stdlib/core/show.h.
struct FunctorTraits {
  // Whether a held call leaves this argument unreduced.
  bool (*is_branch)(const Functor& functor, size_t index);
  // What a call of an internal functor prints as. Null if it prints as it is.
  Term (*spell)(Heap& heap, const Functor& functor, Terms arguments);
};

// How much of a term is reduced before it is printed.
enum class Depth : uint8_t {
  kNormal,  // all, but for the branches of held calls
  kHead,    // the top alone
  kTidy,    // nothing, but it is shown as tidy.h shows it
  kAsIs,    // nothing
};

enum class Layout : uint8_t {
  kResult,
  kMembers,  // a list's items run together, strings bare
  kLines,    // the same, with a line break after each
};

struct PrintOptions {
  const FunctorTraits* functors = nullptr;  // required
  Depth depth = Depth::kNormal;
  Layout layout = Layout::kResult;
  bool ascii = false;
  // Past either, the rest is `…`. An item is a list's item or an argument.
  size_t max_items = SIZE_MAX;
  size_t max_bytes = SIZE_MAX;
  // Whether Printer::notes() lists constructors.
  bool note_constructors = false;
  // This node is printed between the two texts.
  Term marked{};
  std::string_view mark_begin{}, mark_end{};
  // The first node is printed as the second.
  Term replaced{}, replacement{};
  // The names of BoundVariable(0), BoundVariable(1)...
  std::vector<std::string> bound_names{};
};

// A call of this head to a variable and a body prints as a λ-term. It must never be reduced.
inline constexpr Term kLambdaHead = Term::Marker(0);
inline constexpr uint64_t kFirstBoundVariable = uint64_t{1} << 55;
constexpr Term BoundVariable(size_t number) { return Term::Numbered(kFirstBoundVariable + number); }

// Walks a term from left to right without reducing anything itself, and keeps nothing that it has
// printed. After it has thrown std::bad_alloc, only Abandon() and TakeText() may be called.
class Printer : public Foreign {
 public:
  enum class State : uint8_t {
    kDone,
    kPaused,   // It has done a fair share of work.
    kWaiting,  // Supply() the lazy normal form of needed().
  };

  struct Constructor {
    SymbolId symbol;
    bool applied;
  };
  // What may be a slip of the user's.
  struct Notes {
    std::vector<Constructor> constructors;  // the first few distinct ones
    bool applies_literal = false;
  };

  Printer(Heap& heap, Term term, PrintOptions options);

  State Advance();
  bool waiting() const { return waiting_; }
  Term needed() const { return terms_.back(); }
  // A null value stands for one that cannot be had, and prints as `…`.
  void Supply(Term value);

  // The text since the last call.
  std::string TakeText() { return buffer_.Take(); }
  size_t text_size() const { return buffer_.ready(); }
  // Stops, and lets TakeText() have the text that was held back to look for cycles.
  void Abandon();

  // The first stuck part, and the first part that is held in any way, among those that were
  // reduced. Null if there is none.
  Term stuck() const { return stuck_; }
  Term held() const { return held_; }
  // The combinations and atoms printed so far.
  uint64_t size() const { return size_; }
  // Under Layout::kLines: what the list ended in, if that is not []. It is not printed.
  Term improper_end() const { return improper_end_; }
  const Notes& notes() const { return notes_; }

  void Trace(Tracer& tracer) override;
  size_t Bytes() const override;

 private:
  // Something left to print. Its term, if it has one, is at the same index of `terms_`.
  struct Task {
    enum Kind : uint8_t { kTerm, kRest, kMember, kMemberRest, kText };

    Kind kind = kTerm;
    Place place = Place::kTop;
    Depth depth = Depth::kAsIs;
    bool guarded = false;  // inside something whose cycles are printed once
    uint64_t count = 1;    // repeats of the text
    std::string_view text{};
  };

  void Push(const Task& task, Term term);
  void PushText(std::string_view text);
  bool IsReady(const Task& task, Term term);
  bool IsFindingDigits(Term term);
  Term Shape(const Task& task, Term term);
  void PrintTerm(Task task, Term term);
  void PrintRest(const Task& task, Term term);
  void PrintMembers(const Task& task, Term term);
  void PrintCell(const Task& task, Term pair);
  void PrintApplication(const Task& task, Term shape);
  void PrintLambda(const Task& task, Term lambda);
  void PrintAtom(Term atom, Place place);
  void PrintString(std::string_view text);
  void AppendCapped(std::string_view text);
  void NoteConstructor(SymbolId symbol, bool applied);
  bool CountItem();
  void Elide();

  Heap& heap_;
  PrintOptions options_;
  std::vector<Task> tasks_;
  TermVector terms_;
  PrintBuffer buffer_;
  // For the huge number of the task on top.
  std::optional<ChildComputation> calculation_;
  std::optional<std::string> digits_;
  size_t counted_bytes_ = 0;  // of the buffer
  size_t items_ = 0;
  size_t tidied_ = 0;  // within the branches of one held call
  uint64_t size_ = 0;
  bool waiting_ = false;
  Term stuck_, held_, improper_end_;
  Notes notes_;
};

// The term as it stands, in one call: nothing is reduced or collected.
std::string PrintUnreduced(Heap& heap, Term term, PrintOptions options);

// What an exposed term prints as: the spelling of a foreign value or of an internal functor's call,
// whose top is then taken as it stands, and otherwise the term itself.
Term Spell(Heap& heap, Term term, const FunctorTraits& functors);

// Whether a held call with this head leaves the argument unreduced.
bool IsBranch(Heap& heap, Term head, size_t index, const FunctorTraits& functors);

}  // namespace lnf
