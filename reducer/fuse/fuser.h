// The fused engine as the plain one sees it: it decides what is hot, and runs native code.
#pragma once

#include <array>
#include <cstdint>
#include <memory>
#include <string>
#include <vector>

#include "reducer/fuse/context.h"
#include "runtime/heap.h"

namespace lnf {
class Engine;
}

namespace lnf::fuse {

class CodeSpace;
class Unit;
struct Exit;
struct Function;

class Fuser {
 public:
  explicit Fuser(Engine& engine);
  ~Fuser();

  static bool IsAvailable();

  // Drops code that a redefinition has made wrong.
  void BeginStatement();

  // These count a use, and give native code if there is any by now. They may allocate.
  // A definition or functor with all its arguments.
  Code EntryOf(SymbolId function) {
    return function < entries_.size() && entries_[function] != nullptr ? *entries_[function]
                                                                       : Warm(function);
  }
  static bool HasRulesOf(SymbolId functor);
  // A thunk, or a closure with `applied` arguments.
  Code EntryOf(const Node& node, size_t applied);
  // An anonymous function. Returns whether it has become a closure.
  bool Warm(Node* partial) {
    Heat& heat = heat_[std::bit_cast<uintptr_t>(partial) / 8 % heat_.size()];
    if (heat.node != partial) heat = {partial, 0};
    return ++heat.count > 2 * threshold_ && Convert(partial);
  }
  // Nodes have moved.
  void ForgetHeat() { heat_ = {}; }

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
  struct Heat {
    const Node* node = nullptr;
    uint64_t count = 0;
  };

  static uint64_t FireDirectly(Context* context);

  Unit* unit();
  Code Warm(SymbolId function);
  bool Convert(Node* partial);
  void WarmNamed(Term function, size_t applied);
  void Compile(Function& function);
  void CountGraph();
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
  std::array<Heat, 127> heat_{};
};

}  // namespace lnf::fuse
