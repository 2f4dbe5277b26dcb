// Shared by the functors on strings.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <string>
#include <string_view>

#include "reducer/functor.h"

namespace lnf {

inline constexpr std::string_view kNeedsString = "a string is needed";
// Passing over this many bytes counts as a step.
inline constexpr size_t kBytesPerStep = 512;
// A long string is cut up this many pieces at a time, so that its list can be consumed as it comes.
inline constexpr size_t kPiecesPerFiring = 64;

// As string_view::find, but in linear time whatever the part.
size_t FindText(std::string_view text, std::string_view part);

// Appends to a text that is being made, within the memory limit.
inline void AppendText(Heap& heap, std::string_view more, std::string& text) {
  const size_t size = text.size() + more.size();
  if (size > text.capacity()) heap.Require(2 * size);
  text += more;
}

// Whether a batch of a lazy list that has `count` items may take another. One that overflowed the
// nursery would have an old tail, which would drag all the later items into the old generation.
inline bool BatchHasRoom(const Heap& heap, size_t count, size_t most) {
  return count == 0 || (count < most && !heap.WantsCollection());
}

// The lazy list of the pieces of the string r[slot], from a byte offset on. `next(text, offset)`
// gives a piece and moves the offset past it, or gives null at the end. The functor `rest` goes on
// from there: it takes the arguments up to the string, and then the offset.
template <typename Next>
Term PiecesFrom(Redex& r, size_t slot, size_t offset, std::string_view rest, Next next) {
  const std::string_view text = r[slot].string();
  const size_t start = offset;
  std::array<Term, kPiecesPerFiring> pieces;
  size_t count = 0;
  Term piece;
  while (BatchHasRoom(r.heap(), count, pieces.size()) && (piece = next(text, offset)))
    pieces[count++] = piece;
  r.Charge(count + (offset - start) / kBytesPerStep);
  const Terms batch(pieces.data(), count);
  if (!piece || offset > text.size()) return List(r.heap(), batch);
  std::array<Term, Functor::kMaxArity> arguments;
  *std::ranges::copy(r.arguments().first(slot + 1), arguments.data()).out =
      Term::Small(static_cast<int64_t>(offset));
  return List(r.heap(), batch, Call(r.heap(), r.Sibling(rest), Terms(arguments).first(slot + 2)));
}

// How a call of such a `rest` prints: the public functor on what is left of the string.
Term SpellPieces(Heap& heap, std::string_view library, std::string_view name, Terms arguments);

}  // namespace lnf
