// What must hold of any term that a reader of the λ-calculus gives.
#pragma once

#include <cstdlib>
#include <memory_resource>

#include "compiler/lambda/conversion.h"
#include "compiler/lambda/notations/binary.h"
#include "compiler/lambda/notations/textbook_reader.h"
#include "compiler/lambda/notations/textbook_writer.h"

namespace lnf {

inline Memory UsualMemory() { return std::pmr::new_delete_resource(); }

inline void RequireAlphaEqual(const LambdaTerm& a, const LambdaTerm& b) {
  if (!AreAlphaEqual(a, b)) std::abort();
}

// It reads back from its text, before and after a β-step, and from its bits if it is closed.
inline void CheckRoundTrips(const LambdaTerm& read, Dialect dialect) {
  const auto none = [](std::string_view) -> const LambdaTerm* { return nullptr; };
  const auto check_text = [&](const LambdaTerm& term) {
    const std::pmr::string text = WriteTextbook(term, {dialect});
    RequireAlphaEqual(term, *TextbookReader(text, 0, dialect, UsualMemory()).Next()->term);
  };
  const LambdaTerm term = WithoutCombinators(read, [](SymbolId) { return false; });
  check_text(term);
  if (const std::optional<size_t> redex = FindRedex(term, none); redex && term.size() < 300) {
    check_text(Contract(term, *redex, none));
  }
  if (!term.FreeNames().empty()) return;
  for (const Packing packing : {Packing::kText, Packing::kBytes}) {
    const std::pmr::string written = WriteBinary(term, packing);
    std::string_view bytes = written;
    BinaryReader reader(packing, UsualMemory());
    if (!reader.Read(bytes).ok() || !reader.done() || !bytes.empty()) std::abort();
    RequireAlphaEqual(term, std::move(reader).Take());
  }
}

}  // namespace lnf
