#include "compiler/abstraction/basis.h"

#include <bit>
#include <charconv>
#include <initializer_list>

#include "runtime/memory/build.h"

namespace lnf {
namespace {

constexpr Term kS = Atom(known::kS), kK = Atom(known::kK), kI = Atom(known::kI),
               kB = Atom(known::kB), kC = Atom(known::kC);

class BasisChange {
 public:
  BasisChange(Heap& heap, Basis basis, Memory memory)
      : heap_(heap), basis_(basis), term_(memory), pending_(memory) {}

  LambdaTerm Write(Term graph) && {
    for (pending_.push_back(graph); !pending_.empty();) {
      const Term next = pending_.back();
      pending_.pop_back();
      const Term head = Head(next);
      Terms arguments = Arguments(next);
      const Term replacement = head.IsSymbol() ? Replace(head.symbol(), arguments) : Term();
      for (size_t i = arguments.size(); i-- > 0;) {
        term_.Add(LambdaNode::kApply);
        pending_.push_back(arguments[i]);
      }
      if (replacement || head.IsNode()) {
        pending_.push_back(replacement ? replacement : head);
      } else if (head.IsSymbol() && known::IsCombinator(head.symbol())) {
        term_.Add(Combinator(head.symbol()));
      } else {
        const std::string_view name = heap_.symbols()[head.symbol()].name;
        term_.Add({LambdaNode::kName, term_.Intern(name.substr(head.IsVariable() ? 1 : 0))});
      }
    }
    return std::move(term_);
  }

 private:
  Term A(Term head, std::initializer_list<Term> arguments) { return Call(heap_, head, arguments); }

  // A term for the symbol and the arguments that this removes from `x`. Null if the symbol stays.
  Term Replace(SymbolId id, Terms& x) {
    if (basis_ == Basis::kAny) return {};
    const auto take = [&](size_t count, Term replacement) {
      x = x.subspan(count);
      return replacement;
    };
    switch (id) {
      case known::kB:
        if (basis_ != Basis::kSki) return {};
        return x.empty() ? A(kS, {A(kK, {kS}), kK}) : take(1, A(kS, {A(kK, {x[0]})}));
      case known::kC:
        if (basis_ != Basis::kSki) return {};
        if (x.size() < 2) return A(kS, {A(kB, {kB, kS}), A(kK, {kK})});
        return take(2, A(kS, {x[0], A(kK, {x[1]})}));
      case known::kSPrime:
      case known::kCPrime: {
        const Term plain = id == known::kSPrime ? kS : kC;
        if (x.size() < 2) return A(kB, {A(kB, {plain}), kB});
        return take(2, A(plain, {A(kB, {x[0], x[1]})}));
      }
      case known::kNbPrime:
        if (x.size() < 3) return A(kB, {A(kB, {kB}), kB});
        return take(3, A(kB, {x[0], A(kB, {x[1], x[2]})}));
      default:
        return id < known::kCount ? Term() : Bulk(heap_.symbols()[id].name);
    }
  }

  // Bn is n B, Cn is n C^ I and Sn is n S^ I, where n is a Church numeral of logarithmic size.
  Term Bulk(std::string_view name) {
    uint32_t count = 0;
    std::from_chars(name.data() + 1, name.data() + name.size(), count);
    const Term two = A(kS, {kB, kI});
    Term numeral = kI;
    for (uint32_t bit = std::bit_floor(count) / 2; bit != 0; bit /= 2) {
      numeral = numeral == kI ? two : A(kB, {two, numeral});
      if ((count & bit) != 0) numeral = A(kS, {kB, numeral});
    }
    if (name[0] == 'B') return A(numeral, {kB});
    return A(numeral, {Atom(name[0] == 'C' ? known::kCPrime : known::kSPrime), kI});
  }

  Heap& heap_;
  const Basis basis_;
  LambdaTerm term_;
  std::pmr::vector<Term> pending_;
};

}  // namespace

LambdaTerm CombinatorsOf(Heap& heap, Term graph, Basis basis, Memory memory) {
  return BasisChange(heap, basis, memory).Write(graph);
}

}  // namespace lnf
