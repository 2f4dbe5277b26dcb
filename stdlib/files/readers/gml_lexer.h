// The tokens of GML, from a stream.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "stdlib/files/readers/reading.h"
#include "stdlib/files/stream/text_stream.h"

namespace lnf::graph {

class GmlLexer {
 public:
  // kEnd is also what a failure gives.
  enum class Kind : uint8_t { kWord, kString, kOpen, kClose, kEnd };

  // It keeps the reading's line up to date.
  GmlLexer(Reading& reading, TextStream& stream) : reading_(reading), stream_(stream) {
    reading_.line = 1;
  }

  Kind Next();
  // Of a word, or of a string with its entities replaced. It lasts until the next token.
  std::string_view text() const { return text_; }

 private:
  bool Refill();
  bool SkipSpace();
  Kind ReadString();

  Reading& reading_;
  TextStream& stream_;
  std::string_view rest_ = stream_.window();
  std::string_view text_;
  std::string decoded_;
  bool in_comment_ = false, after_return_ = false;
};

}  // namespace lnf::graph
