// All that has been fused since a definition last changed under it.
//
// When one does, the unit is retired: its sites lose their code, and it is freed once no thunk,
// closure or suspended process refers to it.
#pragma once

#include <cstdint>
#include <deque>
#include <memory>
#include <vector>

#include "reducer/fuse/bodies.h"
#include "reducer/fuse/code_space.h"
#include "reducer/fuse/template.h"
#include "runtime/memory/foreign.h"

namespace lnf::fuse {

// What is known of a term, from least to most.
enum class Type : uint8_t {
  kUnknown,
  kValue,     // reduced
  kDefinite,  // and not held
  kString,
  kAtomic,  // a small integer or a symbol
  kSmall,
  kFloat,
};

// The native code for a template. Either its inputs are passed, with these types and floats
// unboxed, or they are the fields of the node that is entered through a site.
struct Function {
  enum class Self : uint8_t { kNone, kThunk, kPartial, kConstruction, kPacked };

  Template* shape = nullptr;
  std::vector<Type> types{};
  Self self = Self::kNone;
  uint32_t site = 0;
  size_t applied = 0;  // arguments that a closure is applied to

  // Until it is compiled, an exit to the plain engine or null.
  Code code = nullptr;
  std::vector<Code> callers{};  // the ends of their instructions
  int compilations = 0;
  bool hopeless = false;
};

// A way out of native code: the plain engine reduces `shape`, which is all that was left to do.
struct Exit {
  enum class Cause : uint8_t { kNoRule, kNotCompiled, kType, kOverflow };
  struct Source {
    enum class Place : uint8_t { kWord, kReal, kImmediate, kPooled } place;
    uint64_t bits;  // the location, the term, or its address
  };

  Function* function = nullptr;
  Template* shape = nullptr;
  Cause cause = Cause::kNoRule;
  std::vector<Source> sources{};
  uint64_t taken = 0;
  bool spent = false;  // it has had its function compiled again
};

class Unit final : public Foreign {
 public:
  Unit(Machine& machine, Heap& heap, std::shared_ptr<CodeSpace> space);
  ~Unit() override;

  void Trace(Tracer& tracer) override { pool_.Trace(tracer); }
  size_t Bytes() const override { return sizeof(Unit) + bytes_ + 3 * code_bytes(); }

  Machine& machine() const { return machine_; }
  Heap& heap() const { return heap_; }
  CodeSpace& space() const { return *space_; }
  ConstantPool& pool() { return pool_; }

  bool Has(const fuse::Spelling& spelling) const { return templates_.contains(spelling); }
  Template& Intern(const Cutting& cutting, int depth);
  // For import.h: what is known of the literals in the functions of one form. Empty at first.
  std::vector<uint64_t>& LiteralsOf(const fuse::Spelling& outline);
  // The function `symbol` applied to `count` inputs.
  Template& CallOf(SymbolId symbol, size_t count);
  const Bodies& BodiesOf(SymbolId definition);
  // The body of a lifted λ over its `count` variables; null if it is too large.
  const Template* BodyOf(Term body, size_t count);
  // The site for `partial`, a bulk combinator with a body and captures, as a closure of those
  // captures. Throws TooComplex.
  uint32_t SiteOfLifted(Node& partial);

  // These throw TooComplex when the sites run out.
  uint32_t SiteOf(Template& shape);
  uint32_t NewSite(Template& shape, bool packed);
  // The site of a symbol that holds `held` arguments; 0 if it gets none.
  uint32_t SiteOf(SymbolId symbol, size_t held);

  // Has native code find a named constant's value in `slot`, until the unit is retired.
  void Share(SymbolId constant, const Term* slot);

  // The version of `shape` for these types, which may be weakened if there are many already.
  Function& Version(Template& shape, std::vector<Type>& types);
  Function& NewFunction(Function function) { return functions_.emplace_back(std::move(function)); }
  // For Reason::kSettle. Its address does not change.
  int64_t& NewCountdown() { return countdowns_.emplace_back(); }
  const std::deque<Exit>& exits() const { return exits_; }
  Exit& NewExit(Exit exit) { return exits_.emplace_back(std::move(exit)); }

  // Where the next code goes; null if the unit got no memory for code.
  Code next_code() const { return slice_ == nullptr ? nullptr : slice_ + code_bytes_; }
  size_t code_bytes() const { return code_bytes_; }
  // Adds `bytes` at next_code(), and makes `entry` within them the function's code.
  void Install(Function& function, std::span<const uint8_t> bytes, Code entry);

  void Retire();
  bool retired() const { return retired_; }

 private:
  Machine& machine_;
  Heap& heap_;
  std::shared_ptr<CodeSpace> space_;
  Code slice_;
  size_t code_bytes_ = 0;
  size_t bytes_ = 0;
  bool retired_ = false;
  ConstantPool pool_;
  HashMap<fuse::Spelling, Template> templates_;
  HashMap<fuse::Spelling, std::vector<uint64_t>> literals_;
  HashMap<SymbolId, Bodies> bodies_;
  // By the body's number in the pool, and a count.
  HashMap<std::pair<size_t, size_t>, const Template*> lifted_bodies_;
  HashMap<std::tuple<size_t, SymbolId, size_t>, uint32_t> lifted_sites_;
  std::deque<Function> functions_;
  std::deque<Exit> exits_;
  std::deque<int64_t> countdowns_;
  std::vector<uint32_t> sites_;
  std::vector<SymbolId> symbols_in_context_;
  uint32_t next_symbol_site_ = 1;
};

}  // namespace lnf::fuse
