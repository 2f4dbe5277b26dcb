// Any bytes as textbook λ-terms, in each dialect.
#include <cstdint>
#include <string>

#include "compiler/syntax/syntax_error.h"
#include "runtime/text.h"
#include "tests/fuzz/lambda_round_trip.h"

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  using lnf::Dialect;
  const std::string text = lnf::NormalizeLineEnds(lnf::DecodeText(std::string(data, data + size)));
  for (const Dialect dialect : {Dialect::kWords, Dialect::kLetters, Dialect::kDeBruijn}) {
    std::vector<lnf::LambdaTerm> terms;
    try {
      lnf::TextbookReader reader(text, 0, dialect, lnf::UsualMemory());
      while (std::optional<lnf::TextbookStatement> statement = reader.Next()) {
        if (statement->term) terms.push_back(*std::move(statement->term));
      }
    } catch (const lnf::SyntaxError& error) {
      if (error.offset > text.size()) std::abort();
    }
    for (const lnf::LambdaTerm& term : terms) lnf::CheckRoundTrips(term, dialect);
  }
  return 0;
}
