// Binary Lambda Calculus: 00 is a λ, 01 an application, and n + 1 ones and a zero the variable n.
// The bits are the characters 0 and 1, or are packed in bytes, the highest first.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "absl/status/status.h"
#include "compiler/lambda/lambda_term.h"

namespace lnf {

enum class Packing : uint8_t { kText, kBytes };

// A packed program cannot start with the character 0 or 1, since that would be a free variable.
// Nothing if `start` is all white space so far.
std::optional<Packing> PackingOf(std::string_view start);

// Takes a program in pieces, so that it can say where the term ends before any more has arrived.
class BinaryReader {
 public:
  BinaryReader(Packing packing, Memory memory) : packing_(packing), term_(memory), depth_(memory) {}

  // Removes from `bytes` what belongs to the term. A failure gives the bit offset.
  absl::Status Read(std::string_view& bytes);
  bool done() const { return depth_.done(); }
  // The failure for a program that ends here.
  absl::Status StopsShort() const;

  LambdaTerm Take() && { return std::move(term_); }

 private:
  // False at a free variable.
  bool ReadBit(bool one);
  absl::Status FreeVariable() const;

  const Packing packing_;
  LambdaTerm term_;
  LambdaDepth depth_;
  uint64_t bits_ = 0;
  // Of the node that is being read.
  bool after_zero_ = false;
  uint32_t ones_ = 0;
};

// `term` has only applications, λs and variables. Packed bits are padded with zeros.
std::pmr::string WriteBinary(const LambdaTerm& term, Packing packing);

}  // namespace lnf
