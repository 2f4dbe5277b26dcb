// The fused engine as the plain one sees it: it decides what is hot, and runs native code.
#pragma once

#include <array>
#include <cstdint>
#include <memory>
#include <string>
#include <vector>

#include "reducer/fuse/context.h"
#include "runtime/memory/heap.h"

namespace lnf {
class Engine;
}

namespace lnf::fuse {

class CodeSpace;
class Unit;
struct Exit;
struct Function;
struct Template;

class Fuser {
 public:
  explicit Fuser(Engine& engine);
  ~Fuser();

  static bool IsAvailable();

  // Drops code that a redefinition has made wrong.
  void BeginStatement();

  // These count a use, and give native code if there is any by now. They may allocate.
  // A definition or functor, with all its arguments on the published stack.
  Code EntryOf(SymbolId function) {
    return function < entries_.size() && entries_[function] != nullptr ? *entries_[function]
                                                                       : Warm(function);
  }
  static bool HasRulesOf(SymbolId functor);
  // A thunk, or a closure with `applied` arguments.
  Code EntryOf(const Node& node, size_t applied);
  // An anonymous function. It has no counter of its own: every so often, the one that is being
  // applied becomes a closure. Returns whether this one has.
  bool Warm(Node* partial) {
    return (--until_sample_ < 0 || partial == candidate_) && Convert(partial);
  }

  // Y applied to the function, in a form that gets native code at once; null to use the rule.
  Term Tie(Term function);

  // A statement's expression, or a constant's. It may become a thunk that gets native code at once.
  void Anticipate(Term term);

  // Runs native code on the engine's stack, which has no term on top, and leaves the one to go on
  // with. The nursery has its slack. `self` is the thunk or closure; the arguments are taken from
  // the stack.
  void Run(Code entry, Term self, Term first_capture, size_t arguments);
  // The same, to return `value` to the native frame on top.
  void Resume(Term value);

  // The graph that a thunk or closure stands for.
  Term Expand(Node& node);
  // The Foreign that a thunk, a closure or a return address keeps alive; it may be null.
  Term OwnerOf(const Node& node) const;
  Term OwnerOf(Term return_address) const;

  std::string Describe(SymbolId definition);

 private:
  static uint64_t FireDirectly(Context* context);

  Unit* unit();
  Code Warm(SymbolId function);
  bool Convert(Node* partial);
  bool AffordsLoop();
  uint64_t PatienceWith(const Template& shape) const;
  void ScheduleSample();
  void WarmApplied(Term function, size_t applied);
  void ShareConstant(SymbolId constant);
  void Compile(Function& function);
  void CountGraph();
  void Absorb();
  void Leave();
  void TakeExit(Exit& exit);

  Engine& engine_;
  Heap& heap_;
  std::shared_ptr<CodeSpace> space_;
  bool refused_ = false;
  Root unit_;
  uint64_t fused_changes_ = 0;
  // It rises as a statement fuses more graphs, so that fusing stays a small part of its time.
  uint64_t threshold_ = 0;
  std::vector<const Code*> entries_;
  std::array<uint64_t, known::kCount> functor_calls_{};
  std::vector<std::array<uint32_t, kMaxApplied + 1>> named_heat_;
  int loop_credit_;
  int64_t until_sample_ = 0;
  const Node* candidate_ = nullptr;  // only compared, so it may have moved
  uint64_t candidate_epoch_ = 0;
};

}  // namespace lnf::fuse
