#include "stdlib/logic/rules/operator.h"

namespace lnf::logic {
namespace {

Word IfSmall(int64_t n) { return Term::FitsSmall(n) ? WordOf(Term::Small(n)) : kNone; }

}  // namespace

Word OperateRarely(Word function, Word a, Word b) {
  const int64_t x = TermOf(a).small();
  const int64_t y = TermOf(b).small();
  int64_t product = 0;
  switch (TermOf(function).symbol()) {
    case known::kAdd1:
      return IfSmall(x + 1);
    case known::kSub1:
      return IfSmall(x - 1);
    case known::kMinus:
      return IfSmall(-x);
    case known::kZerop:
      return WordOf(Boolean(x == 0));
    case known::kMultiply:
      return __builtin_mul_overflow(x, y, &product) ? kNone : IfSmall(product);
    case known::kIdiv:
      return y == 0 ? kNone : IfSmall(x / y);
    case known::kRem:
      return y == 0 ? kNone : IfSmall(x % y);
    case known::kMod:
      return y == 0 ? kNone : IfSmall(x % y != 0 && (x < 0) != (y < 0) ? x % y + y : x % y);
    default:
      return WordOf(Boolean(InOrder(OrdersOf(function), a, b)));
  }
}

}  // namespace lnf::logic
