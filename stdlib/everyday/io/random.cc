// Random numbers, from SplitMix64 (Steele, Lea and Flood). Programs rely on these very sequences,
// so nothing here may change them.
#include <array>
#include <cstdint>
#include <vector>

#include "runtime/numbers/number.h"
#include "stdlib/everyday/io/io.h"
#include "stdlib/stdlib.h"

namespace lnf::everyday {
namespace {

constexpr size_t kNumbersAtOnce = 32;

class SplitMix64 {
 public:
  // The generator after `drawn` words. Only the seed's remainder by 2^64 counts.
  SplitMix64(Heap& heap, Term seed, uint64_t drawn) {
    const Term half = Term::Small(int64_t{1} << 32);
    const Term low = Modulo(heap, seed, half);
    const Term high = Modulo(heap, Quotient(heap, Subtract(heap, seed, low), half), half);
    state_ = (static_cast<uint64_t>(high.small()) << 32 | low.small()) + drawn * kGamma;
  }

  uint64_t Next() {
    uint64_t word = state_ += kGamma;
    word = (word ^ word >> 30) * 0xbf58476d1ce4e5b9;
    word = (word ^ word >> 27) * 0x94d049bb133111eb;
    return word ^ word >> 31;
  }

 private:
  static constexpr uint64_t kGamma = 0x9e3779b97f4a7c15;

  uint64_t state_;
};

// A batch of numbers, then the call of `rest` on the first `count` arguments and the new total.
template <typename Draw>
Term Batch(Redex& r, size_t count, int64_t given, std::string_view rest, Draw draw) {
  std::array<Term, kNumbersAtOnce> numbers;
  for (Term& number : numbers) number = draw();
  std::vector<Term> arguments(r.arguments().begin(), r.arguments().begin() + count);
  arguments.push_back(Term::Small(given + std::ssize(numbers)));
  r.Charge(numbers.size());
  return List(r.heap(), numbers, Call(r.heap(), r.Sibling(rest), arguments));
}

// Each is the top 53 bits of a word.
Term Floats(Redex& r, int64_t given) {
  if (!IsInteger(r[0])) return r.Stuck("a seed is an integer");
  SplitMix64 generator(r.heap(), r[0], given);
  return Batch(r, 1, given, "%RANDOMS", [&] {
    return Float(r.heap(), static_cast<double>(generator.Next() >> 11) * 0x1p-53);
  });
}

// Each is the remainder of a number with a word more than the range has, so the bias is below
// 2^-64.
Term Integers(Redex& r, int64_t given) {
  Heap& heap = r.heap();
  if (!IsInteger(r[0]) || !IsInteger(r[1]) || !IsInteger(r[2])) {
    return r.Stuck("the bounds and the seed are integers");
  }
  const Term range = Add(heap, Subtract(heap, r[1], r[0]), Term::Small(1));
  if (Sign(range) <= 0) return r.Stuck("the lower bound is above the upper one");
  const size_t words = range.IsSmall() ? 2 : Limbs(range) + 1;
  SplitMix64 generator(heap, r[2], given * words);
  return Batch(r, 3, given, "%RANDOM-INTEGERS", [&] {
    if (range.IsSmall()) {
      const __uint128_t high = generator.Next();
      const auto offset = static_cast<int64_t>((high << 64 | generator.Next()) % range.small());
      return Add(heap, r[0], Term::Small(offset));
    }
    const Term base = WideInteger(heap, __int128_t{1} << 64);
    Term number = Term::Small(0);
    for (size_t i = 0; i < words; ++i) {
      number = Add(heap, Multiply(heap, number, base), WideInteger(heap, generator.Next()));
    }
    return Add(heap, r[0], Modulo(heap, number, range));
  });
}

Term SpellRest(Heap& heap, std::string_view name, Terms arguments) {
  const Term all =
      Call(heap, heap.symbols().FindFunctor(kIo, name), arguments.first(arguments.size() - 1));
  return Call(heap, Atom(known::kDrop), {arguments.back(), all});
}

constexpr Functor kFunctors[] = {
    {.name = "RANDOMS",
     .library = kIo,
     .rules = "RANDOMS seed → an endless list of floats from 0.0 up to, but not including, 1.0",
     .needs = {kReduced},
     .fire = [](Redex& r) { return Floats(r, 0); }},
    {.name = "%RANDOMS",
     .library = kIo,
     .needs = {kReduced, kReduced},
     .fire = [](Redex& r) { return Floats(r, r[1].small()); },
     .spell = [](Heap& heap, Terms given) { return SpellRest(heap, "RANDOMS", given); }},
    {.name = "RANDOM-INTEGERS",
     .library = kIo,
     .rules = "RANDOM-INTEGERS low high seed → an endless list of integers from low to high, both\n"
              "included",
     .needs = {kReduced, kReduced, kReduced},
     .fire = [](Redex& r) { return Integers(r, 0); }},
    {.name = "%RANDOM-INTEGERS",
     .library = kIo,
     .needs = {kReduced, kReduced, kReduced, kReduced},
     .fire = [](Redex& r) { return Integers(r, r[3].small()); },
     .spell = [](Heap& heap, Terms given) { return SpellRest(heap, "RANDOM-INTEGERS", given); }},
};

}  // namespace
}  // namespace lnf::everyday

namespace lnf {
Family RandomFunctors() { return everyday::kFunctors; }
}  // namespace lnf
