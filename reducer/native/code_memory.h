// Addresses for native code. Pages are writable only while Write() runs, and not executable then.
#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>

#include "reducer/native/assembler.h"

namespace lnf::native {

// Whether there is an assembler for this processor, and the system grants executable memory.
bool IsAvailable();

// Pages of zeros, which take no memory until they are touched.
class Mapping {
 public:
  // It is empty if the system refuses.
  Mapping(size_t bytes, bool accessible);
  Mapping(const Mapping&) = delete;
  Mapping& operator=(const Mapping&) = delete;
  ~Mapping();

  uint8_t* data() const { return data_; }

 private:
  uint8_t* data_ = nullptr;
  size_t bytes_;
};

class CodeMemory {
 public:
  explicit CodeMemory(size_t bytes) : mapping_(bytes, false) {}

  // Null if the system has refused.
  Code start() const { return mapping_.data(); }

  // Copies `bytes` to `to`, and makes the jumps and calls that end at `callers`, below it, lead to
  // `target`. Throws OutOfMemory, with nothing changed, if the system refuses.
  void Write(Code to, std::span<const uint8_t> bytes, std::span<const Code> callers = {},
             Code target = nullptr);
  // Gives whole pages back to the system. They can be written again.
  void Release(Code from, size_t bytes) noexcept;

 private:
  uint8_t* Writable(Code code) const { return mapping_.data() + (code - start()); }

  Mapping mapping_;
};

}  // namespace lnf::native
