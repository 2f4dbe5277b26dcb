// All that has been fused since a definition last changed under it.
//
// When one does, the unit is retired: its sites lose their code, and it is freed once no thunk,
// closure or suspended process refers to it.
#pragma once

#include <cstdint>
#include <deque>
#include <map>
#include <memory>
#include <vector>

#include "reducer/fuse/code_space.h"
#include "reducer/fuse/template.h"
#include "runtime/memory/foreign.h"

namespace lnf::fuse {

// What is known of a term, from least to most.
enum class Type : uint8_t {
  kUnknown,
  kValue,   // reduced
  kSolid,   // and not held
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
  uint32_t taken = 0;
  bool spent = false;  // it has had its function compiled again
};

// A definition's right sides, over the variables that their patterns bind.
struct Bodies {
  std::vector<Template*> shapes;  // empty if the definition cannot be fused
  bool inlines = false;
};

class Unit final : public Foreign {
 public:
  Unit(Heap& heap, std::shared_ptr<CodeSpace> space);
  ~Unit() override;

  void Trace(Tracer& tracer) override { pool_.Trace(tracer); }
  size_t Bytes() const override { return sizeof(Unit) + bytes_ + 3 * code_bytes(); }

  Heap& heap() const { return heap_; }
  CodeSpace& space() const { return *space_; }
  ConstantPool& pool() { return pool_; }

  bool Has(const fuse::Spelling& spelling) const { return templates_.contains(spelling); }
  Template& Intern(const Cutting& cutting, int depth);
  // For hot_lambda.h: what is known of the literals in the functions of one form. Empty at first.
  std::vector<uint64_t>& LiteralsOf(const fuse::Spelling& outline);
  // The function `symbol` applied to `count` inputs.
  Template& CallOf(SymbolId symbol, size_t count);
  const Bodies& BodiesOf(SymbolId definition);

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
  Exit& NewExit(Exit exit) { return exits_.emplace_back(std::move(exit)); }

  // Where the next code goes; null if the unit got no memory for code.
  Code next_code() const { return slice_ == nullptr ? nullptr : slice_ + code_bytes_; }
  size_t code_bytes() const { return code_bytes_; }
  // Adds `bytes` at next_code(), and makes `entry` within them the function's code.
  void Install(Function& function, std::span<const uint8_t> bytes, Code entry);

  void Retire();
  bool retired() const { return retired_; }

 private:
  Bodies Analyse(SymbolId definition);

  Heap& heap_;
  std::shared_ptr<CodeSpace> space_;
  Code slice_;
  size_t code_bytes_ = 0;
  size_t bytes_ = 0;
  bool retired_ = false;
  ConstantPool pool_;
  std::map<fuse::Spelling, Template> templates_;
  std::map<fuse::Spelling, std::vector<uint64_t>> literals_;
  std::map<SymbolId, Bodies> bodies_;
  std::deque<Function> functions_;
  std::deque<Exit> exits_;
  std::vector<uint32_t> sites_;
  std::vector<SymbolId> symbols_in_context_;
  uint32_t next_symbol_site_ = 1;
};

// Whether native code can test for `head` applied to `count` arguments.
bool IsTestable(Heap& heap, Term head, size_t count);

}  // namespace lnf::fuse
