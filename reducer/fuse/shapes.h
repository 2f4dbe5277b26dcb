// Reads Functor::shapes: what a functor's rule looks at, if native code may learn that rule.
#pragma once

#include <algorithm>
#include <string_view>

#include "reducer/functor.h"

namespace lnf::fuse {

enum class Shape : char {
  kAny = '_',
  kList = 'l',
  kTail = 't',
  kNumber = 'n',
  kInteger = 'i',
  kStep = 's',
  kFunction = 'f',
};

class Shapes {
 public:
  // Empty unless `head` is such a functor, and `count` its arity.
  static Shapes Of(Heap& heap, Term head, size_t count) {
    if (!head.IsSymbol()) return Shapes({});
    const Symbol& symbol = heap.symbols()[head.symbol()];
    const bool fits =
        symbol.role == Role::kFunctor && symbol.functor != nullptr && symbol.arity == count;
    return Shapes(fits ? symbol.functor->shapes : std::string_view());
  }

  explicit operator bool() const { return !letters_.empty(); }
  Shape operator[](size_t argument) const { return static_cast<Shape>(letters_[argument]); }
  // It gives a list, an item at a time.
  bool yields() const { return letters_.ends_with('>'); }
  // And that from numbers alone.
  bool is_range() const { return yields() && letters_.find_first_not_of("nis>") == letters_.npos; }

 private:
  explicit Shapes(std::string_view letters) : letters_(letters) {}

  std::string_view letters_;
};

}  // namespace lnf::fuse
