#include "shell/lambda_form.h"

#include <bit>
#include <unordered_set>

#include "runtime/memory/build.h"
#include "runtime/memory/growth.h"
#include "runtime/memory/node_index.h"
#include "stdlib/core/show.h"

namespace lnf {
namespace {

constexpr uint64_t kTasksPerCheck = 4096;

class LambdaReader : public Foreign {
 public:
  explicit LambdaReader(Reduction& reduction)
      : reduction_(reduction), heap_(reduction.top().heap) {}

  absl::StatusOr<LambdaForm> Read(Term term) {
    Push({Task::kRead}, term);
    for (uint64_t count = 1; !tasks_.empty(); ++count) {
      if (count % kTasksPerCheck == 0) LNF_RETURN_IF_ERROR(reduction_.CheckLimits());
      const Task task = tasks_.back();
      term = pending_.back();
      tasks_.pop_back();
      pending_.pop_back();
      if (task.kind == Task::kRead) {
        LNF_ASSIGN_OR_RETURN(term, reduction_.Reduce(term));
      }
      Touch();
      if (task.kind == Task::kRead) Open(term);
      if (task.kind == Task::kKeep) Keep(term);
      if (task.kind == Task::kApply) Combine(task.number);
      if (task.kind == Task::kBind) Bind(task.number);
    }
    return LambdaForm{finished_.back(), Names(), stuck_};
  }

  void Trace(Tracer& tracer) override {
    pending_.Trace(tracer);
    finished_.Trace(tracer);
  }
  size_t Bytes() const override {
    return pending_.Bytes() + finished_.Bytes() + tasks_.capacity() * sizeof(Task) +
           variables_.capacity() * sizeof(Variable);
  }

 private:
  struct Task {
    enum Kind : uint8_t {
      kRead,   // its term
      kKeep,   // its term, unreduced
      kApply,  // a finished head to `number` finished arguments
      kBind,   // the variable `number` in the finished body
    };

    Kind kind;
    size_t number = 0;
  };
  struct Variable {
    uint64_t uses = 0;
    bool removed = false;  // by η
  };

  void Push(Task task, Term term = kNil) {
    RequireRoomToGrow(heap_, tasks_, *this);
    tasks_.push_back(task);
    pending_.push_back(term);
  }

  void Open(Term value) {
    if (IsFunction(heap_, value)) {
      Push({Task::kBind, variables_.size()});
      Push({Task::kRead}, Call(heap_, value, {BoundVariable(variables_.size())}));
      RequireRoomToGrow(heap_, variables_, *this);
      variables_.emplace_back();
      return;
    }
    if (value.Is(Kind::kStuck) && stuck_.ok()) stuck_ = StuckStatus(heap_, value);
    const Term shape = Spell(heap_, value, *TraitsOfFunctors());
    const Terms arguments = Arguments(shape);
    Keep(Head(shape));
    if (arguments.empty()) return;
    Push({Task::kApply, arguments.size()});
    for (size_t i = arguments.size(); i-- > 0;) {
      const bool branch =
          !shape.IsConstruction() && IsBranch(heap_, Head(shape), i, *TraitsOfFunctors());
      Push({branch ? Task::kKeep : Task::kRead}, arguments[i]);
    }
  }

  // Finishes a term as it is, and counts the variables in it.
  void Keep(Term term) {
    if (std::has_single_bit(finished_.size())) heap_.Require(2 * finished_.Bytes());
    finished_.push_back(term);
    if (!term.IsNode()) return Count(term);
    NodeIndex parts;
    parts.Insert(term);
    for (size_t i = 0; i < parts.size(); ++i) {
      const Term shape = Spell(heap_, Expose(heap_, parts[i]), *TraitsOfFunctors());
      Count(shape);
      if (Arguments(shape).empty()) continue;
      parts.Insert(Head(shape));
      for (const Term argument : Arguments(shape)) parts.Insert(argument);
    }
  }

  void Count(Term atom) {
    if (!atom.IsVariable()) return;
    if (!atom.IsNumbered()) {
      free_names_.insert(heap_.symbols()[atom.symbol()].name);
    } else if (atom.payload() - kFirstBoundVariable < variables_.size()) {
      ++variables_[atom.payload() - kFirstBoundVariable].uses;
    }
  }

  Term Combination(Term head, Terms arguments) {
    if (arguments.empty()) return head;
    const Term call = Call(heap_, head, arguments);
    call.node()->header |= Node::kWritten;
    return call;
  }

  void Combine(size_t count) {
    const Terms parts = finished_.span().last(count + 1);
    const Term call = Combination(parts[0], parts.subspan(1));
    finished_.resize(finished_.size() - parts.size());
    finished_.push_back(call);
  }

  void Bind(size_t number) {
    const Term variable = BoundVariable(number);
    Term body = finished_.back();
    const Terms arguments = Arguments(body);
    if (Head(body) != kLambdaHead && !arguments.empty() && arguments.back() == variable &&
        variables_[number].uses == 1) {
      variables_[number].removed = true;
      body = Combination(Head(body), arguments.first(arguments.size() - 1));
    } else {
      body = Call(heap_, kLambdaHead, {variable, body});
    }
    finished_.Set(finished_.size() - 1, body);
  }

  std::vector<std::string> Names() const {
    heap_.Require(variables_.size() * sizeof(std::string));
    std::vector<std::string> names(variables_.size());
    size_t next = 0;
    for (size_t i = 0; i < names.size(); ++i) {
      if (variables_[i].removed) continue;
      do {
        names[i] = VariableName(next++);
      } while (free_names_.contains(names[i]));
    }
    return names;
  }

  Reduction& reduction_;
  Heap& heap_;
  std::vector<Task> tasks_;
  TermVector pending_;  // one for each task
  TermVector finished_;
  std::vector<Variable> variables_;
  std::unordered_set<std::string_view> free_names_;
  absl::Status stuck_;
};

}  // namespace

bool IsFunction(Heap& heap, Term value) {
  return value.Is(Kind::kPartial) || value.Is(Kind::kClosure) ||
         (value.IsSymbol() && heap.symbols()[value.symbol()].IsFunction());
}

absl::StatusOr<LambdaForm> FindLambdaForm(Reduction& reduction, Term term) {
  Heap& heap = reduction.top().heap;
  LambdaReader& reader = *heap.Make<LambdaReader>(reduction);
  const Root alive = heap.Keep(reader.term());
  return reader.Read(term);
}

}  // namespace lnf
