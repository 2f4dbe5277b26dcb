// The fused engine as the plain one sees it: it decides what is hot, and has that compiled.
#pragma once

#include <array>
#include <cstdint>
#include <memory>
#include <string>
#include <vector>

#include "reducer/fuse/context.h"
#include "reducer/heat.h"
#include "runtime/memory/heap.h"

namespace lnf {

class Engine;

namespace fuse {
class CodeSpace;
class Unit;
struct Exit;
struct Function;
struct Template;
}  // namespace fuse

class Fuser {
 public:
  using Code = fuse::Code;

  explicit Fuser(Engine& engine);
  ~Fuser();

  // Drops code that a redefinition has made wrong.
  void BeginStatement();
  // Sets the thresholds by the work done so far, so that fusing stays a small part of the time.
  void Pace();

  // These count a use, and give native code if there is any by now. They may allocate.
  // A definition or functor, with all its arguments on the published stack.
  Code EntryOf(SymbolId function) {
    return function < entries_.size() && entries_[function] != nullptr ? *entries_[function]
                                                                       : Warm(function);
  }
  // A thunk, or a closure with `applied` arguments.
  Code EntryOf(const Node& node, size_t applied);

  // Counts a use of an anonymous function, and says whether it is hot. The closures of a lifted λ
  // are counted together. Any other function is counted only once it has lived long: those that
  // die young are made by one that does not.
  [[gnu::always_inline]] bool IsHot(Node* partial) {
    if (known::IsWait(partial->id())) return heat_.Count((*partial)[0].bits()) > lambda_threshold_;
    return (!heap_.IsYoung(partial) || graph_threshold_ == 0) &&
           heat_.Count(std::bit_cast<uint64_t>(partial)) > graph_threshold_;
  }
  // Makes the hot function a closure that has code for so many arguments. False if it cannot be.
  bool Convert(Node* partial, size_t applied);

  // Once the plain rules have begun a loop, it is too late for the best code: a local function
  // takes its arguments one at a time, and the cells of a list may be shared. So loops are fused
  // before they run, for as long as the work done pays for that. Y applied to the function, as a
  // thunk that gets native code at once; null to use the rule.
  Term Tie(Term function);
  // A call that stands in the source may become such a thunk. `whole` says that it is a statement's
  // or a constant's, and is worth a longer look.
  void Anticipate(Term call, bool whole);

  // What native code has left to the engine.
  void NoteApplied(Term function, size_t applied);
  void NoteConstant(SymbolId constant);
  // On top of the stack is a thunk of the exit's template. If the exit stood in for a callee, and
  // that has code now, it gives the code.
  Code TakeExit(fuse::Exit& exit);

  // The graph that a thunk or closure stands for.
  Term Expand(Node& node);
  // The Foreign that a thunk, a closure or a return address keeps alive; it may be null.
  Term OwnerOf(const Node& node) const;
  Term OwnerOf(Term return_address) const;

  std::string Describe(SymbolId definition);

  // Null until something has been fused.
  fuse::CodeSpace* space() const { return space_.get(); }

 private:
  fuse::Unit* unit();
  Code Warm(SymbolId function);
  bool AffordsLoop() const;
  uint64_t PatienceWith(const fuse::Template& shape) const;
  Code CompileEntry(uint32_t site, size_t applied);
  void Compile(fuse::Function& function);

  Engine& engine_;
  Heap& heap_;
  std::shared_ptr<fuse::CodeSpace> space_;
  bool refused_ = false;
  // A conversion has failed, and the engine will come back to it after a collection.
  bool is_retried_ = false;
  Root unit_;
  uint64_t fused_changes_ = 0;
  uint64_t threshold_ = 0;  // in calls
  uint32_t lambda_threshold_ = 0;
  // No lower than threshold_, or a definition's right side would be fused before the definition.
  uint32_t graph_threshold_ = 0;
  bool patient_with_loops_ = false;
  std::vector<const Code*> entries_;
  std::vector<uint64_t> functor_calls_;
  std::vector<std::array<uint32_t, fuse::kMaxApplied + 1>> symbol_heat_;
  Heat heat_;
  int64_t loop_credit_;  // in steps, not counting those of the running statement
};

}  // namespace lnf
