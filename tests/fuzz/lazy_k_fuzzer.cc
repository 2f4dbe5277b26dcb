// Any bytes as Lazy K, which must read back from the Unlambda notation.
#include <cstdint>
#include <optional>
#include <string>

#include "compiler/lambda/notations/lazy_k.h"
#include "compiler/syntax/syntax_error.h"
#include "runtime/text.h"
#include "tests/fuzz/lambda_round_trip.h"

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  const std::string text = lnf::NormalizeLineEnds(lnf::DecodeText(std::string(data, data + size)));
  std::optional<lnf::LambdaTerm> term;
  try {
    term = lnf::ReadLazyK(text, 0, lnf::UsualMemory());
  } catch (const lnf::SyntaxError& error) {
    if (error.offset > text.size()) std::abort();
    return 0;
  }
  lnf::RequireAlphaEqual(*term, lnf::ReadLazyK(lnf::WriteLazyK(*term), 0, lnf::UsualMemory()));
  if (term->size() < 100) lnf::CheckRoundTrips(*term, lnf::Dialect::kWords);
  return 0;
}
