// Terms: one tagged 64-bit word each, and the heap nodes that some of them point to.
//
//   ...xx1  a small integer, 63 bits
//   ...000  a node that may still need reducing
//   ...010  a construction
//   ...100  any other value on the heap
//   ...110  an immediate: a symbol, a free variable, or a marker of the machine
//
// The collector moves nodes, but runs only between the machine's steps. So a Term is valid for as
// long as a functor or the compiler runs; to keep one longer, use a Root or a Foreign.
#pragma once

#include <bit>
#include <cstddef>
#include <cstdint>
#include <span>
#include <string_view>

namespace lnf {

using SymbolId = uint32_t;
class Node;

enum class Kind : uint8_t {
  // Not yet values.
  kCall,         // head, arguments...
  kThunk,        // captures...; native code's form of a call. id() is its Template.
  kIndirection,  // what it was reduced to
  kBlackhole,    // under reduction; id() is the process that reduces it
  kConstant,     // a definition without arguments; id() is its symbol
  // Values.
  kConstruction,  // arguments...; id() is the constructor. See known::kApplied.
  kPartial,       // arguments..., too few for the function id()
  kClosure,       // captures...; native code's form of a partial application
  kStuck,         // cause, head, arguments...; the cause is a string or the stuck term within
  kSymbolic,      // cause, head, arguments...; the cause is a free variable
  kRatio,         // numerator, denominator
  kForeign,       // see foreign.h
  // Values that hold no terms.
  kFloat,    // the double
  kInteger,  // signed count of limbs, limbs...; never within the small range
  kString,   // count of bytes, UTF-8...
  // Seen by the collector alone.
  kForwarded,
};

class Term {
 public:
  static constexpr int64_t kMaxSmall = (int64_t{1} << 62) - 1;
  static constexpr int64_t kMinSmall = -(int64_t{1} << 62);
  static constexpr uint64_t kTagMask = 7, kConstructionTag = 2, kValueTag = 4, kImmediateTag = 6;
  static constexpr uint64_t kSymbolTag = 0x06, kMarkerTag = 0x0e, kVariableTag = 0x16,
                            kNumberedTag = 0x1e;

  // The null term, which stands for "none" and is never part of a graph.
  constexpr Term() = default;
  static constexpr Term FromBits(uint64_t bits) { return Term(bits); }
  static constexpr bool FitsSmall(int64_t n) { return n >= kMinSmall && n <= kMaxSmall; }
  static constexpr Term Small(int64_t n) { return Term(static_cast<uint64_t>(n) << 1 | 1); }
  static constexpr Term Symbol(SymbolId id) { return Term(uint64_t{id} << 8 | kSymbolTag); }
  // A free variable. The symbol's name includes the question mark.
  static constexpr Term Variable(SymbolId id) { return Term(uint64_t{id} << 8 | kVariableTag); }
  // A free variable without a name, below 2^56. It prints as ?_n.
  static constexpr Term Numbered(uint64_t n) { return Term(n << 8 | kNumberedTag); }
  static constexpr Term Marker(uint64_t payload) { return Term(payload << 8 | kMarkerTag); }
  static Term Unreduced(const Node* node) { return Tagged(node, 0); }
  static Term Construction(const Node* node) { return Tagged(node, kConstructionTag); }
  static Term Value(const Node* node) { return Tagged(node, kValueTag); }

  constexpr uint64_t bits() const { return bits_; }
  constexpr explicit operator bool() const { return bits_ != 0; }
  // Identity. It is equality for canonical terms only.
  constexpr bool operator==(const Term&) const = default;

  // In lazy normal form. An indirection to a value is not, until Follow() has looked through it.
  constexpr bool IsReduced() const { return (bits_ & kTagMask) != 0; }
  constexpr bool IsSmall() const { return (bits_ & 1) != 0; }
  constexpr bool IsNode() const { return !IsSmall() && (bits_ & kTagMask) != kImmediateTag; }
  constexpr bool IsSymbol() const { return (bits_ & 0xff) == kSymbolTag; }
  constexpr bool IsMarker() const { return (bits_ & 0xff) == kMarkerTag; }
  constexpr bool IsVariable() const { return (bits_ & 0xf7) == kVariableTag; }
  constexpr bool IsNumbered() const { return (bits_ & 0xff) == kNumberedTag; }
  // A constructor applied to at least one argument.
  constexpr bool IsConstruction() const { return (bits_ & kTagMask) == kConstructionTag; }
  inline bool IsConstruction(SymbolId constructor, size_t count) const;
  inline bool Is(Kind kind) const;
  bool IsPair() const { return IsConstruction(0, 2); }
  bool IsString() const { return Is(Kind::kString); }
  bool IsFloat() const { return Is(Kind::kFloat); }
  inline bool IsNumber() const;
  // Stuck, symbolic or a free variable: reduced, yet nothing is known of its value.
  inline bool IsHeld() const;

  constexpr int64_t small() const { return static_cast<int64_t>(bits_) >> 1; }
  constexpr SymbolId symbol() const { return static_cast<SymbolId>(bits_ >> 8); }
  constexpr uint64_t payload() const { return bits_ >> 8; }
  Node* node() const { return std::bit_cast<Node*>(bits_ & ~kTagMask); }
  inline double real() const;
  inline std::string_view string() const;
  // The two sides of a pair, as they stand: either may need reducing.
  inline Term hd() const;
  inline Term tl() const;

 private:
  constexpr explicit Term(uint64_t bits) : bits_(bits) {}
  static Term Tagged(const Node* node, uint64_t tag) {
    return Term(std::bit_cast<uint64_t>(node) + tag);
  }

  uint64_t bits_ = 0;
};

// A header word, followed by size() words, at least one.
//
//   bits 0-4 kind, 5-7 flags, 8-15 low byte of the size, 16-38 id, 39 size > 255, 40-63 its rest
//
// Bytes 1 to 4 thus tell constructor and count in one comparison, and most headers fit the 32-bit
// immediate of a store. An indirection uses bits 8-63 to link into the remembered set.
class Node {
 public:
  static constexpr uint64_t kKindMask = 0x1f;
  // In the canonical table. Its hash follows its last word.
  static constexpr uint64_t kCanonical = 0x20;
  // Allocated by itself, and marked instead of moved.
  static constexpr uint64_t kPinned = 0x40;
  // On a value: all its parts are in normal form.
  static constexpr uint64_t kNormal = 0x80;
  // On a call: it stands in the source, as opposed to being left over from a rule.
  static constexpr uint64_t kWritten = 0x80;
  static constexpr uint32_t kMaxId = (1U << 23) - 1;
  static constexpr uint64_t kMaxSize = 0xfffffff0;

  static constexpr uint64_t Header(Kind kind, uint64_t size, uint32_t id = 0) {
    const uint64_t rest = size >> 8;
    return static_cast<uint64_t>(kind) | (size & 0xff) << 8 | uint64_t{id} << 16 |
           (rest == 0 ? 0 : uint64_t{1} << 39 | rest << 40);
  }

  Kind kind() const { return static_cast<Kind>(header & kKindMask); }
  size_t size() const { return (header >> 8 & 0xff) | (header >> 40) << 8; }
  uint32_t id() const { return header >> 16 & kMaxId; }
  bool Has(uint64_t flag) const { return (header & flag) != 0; }

  // Writing to a node that the current step did not allocate takes Heap::Store.
  Term* fields() { return reinterpret_cast<Term*>(this + 1); }
  Term& operator[](size_t index) { return fields()[index]; }
  std::span<Term> span() { return {fields(), size()}; }

  uint64_t header;
};

inline bool Term::IsConstruction(SymbolId constructor, size_t count) const {
  return IsConstruction() &&
         node()->header >> 8 == Node::Header(Kind::kConstruction, count, constructor) >> 8;
}
inline bool Term::Is(Kind kind) const { return IsNode() && node()->kind() == kind; }
inline bool Term::IsNumber() const {
  return IsSmall() || Is(Kind::kFloat) || Is(Kind::kInteger) || Is(Kind::kRatio);
}
inline bool Term::IsHeld() const {
  if ((bits_ & kTagMask) != kValueTag) return IsVariable();
  return node()->kind() == Kind::kStuck || node()->kind() == Kind::kSymbolic;
}
inline double Term::real() const { return std::bit_cast<double>((*node())[0].bits()); }
inline std::string_view Term::string() const {
  return {reinterpret_cast<const char*>(node()->fields() + 1), (*node())[0].bits()};
}
inline Term Term::hd() const { return (*node())[0]; }
inline Term Term::tl() const { return (*node())[1]; }

// Looks through indirections. The result may still need reducing.
inline Term Follow(Term term) {
  while (!term.IsReduced() && term.node()->kind() == Kind::kIndirection) term = (*term.node())[0];
  return term;
}

using Terms = std::span<const Term>;

}  // namespace lnf
