#include "compiler/lambda/notations/binary.h"

#include <cassert>
#include <utility>

#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"

namespace lnf {

std::optional<Packing> PackingOf(std::string_view start) {
  for (const char c : start) {
    if (!absl::ascii_isspace(c)) return c == '0' || c == '1' ? Packing::kText : Packing::kBytes;
  }
  return std::nullopt;
}

bool BinaryReader::ReadBit(bool one) {
  ++bits_;
  LambdaNode node = one ? LambdaNode::kApply : LambdaNode::kLambda;
  if (!std::exchange(after_zero_, false)) {
    if (one) return ++ones_ <= depth_.depth();
    if (ones_ == 0) return after_zero_ = true;
    node = {LambdaNode::kVariable, std::exchange(ones_, 0) - 1};
  }
  term_.Add(node);
  depth_.Pass(node);
  return true;
}

absl::Status BinaryReader::Read(std::string_view& bytes) {
  for (; !bytes.empty() && !done(); bytes.remove_prefix(1)) {
    const char c = bytes[0];
    if (packing_ == Packing::kBytes) {
      for (int bit = 7; bit >= 0 && !done(); --bit) {
        if (!ReadBit((c >> bit & 1) != 0)) return FreeVariable();
      }
    } else if (c == '0' || c == '1') {
      if (!ReadBit(c == '1')) return FreeVariable();
    } else if (!absl::ascii_isspace(c)) {
      const std::string shown = absl::ascii_isgraph(c)
                                    ? absl::StrCat("`", std::string(1, c), "`")
                                    : absl::StrCat("the byte ", static_cast<uint8_t>(c) + 0);
      return absl::InvalidArgumentError(
          absl::StrCat("at bit ", bits_, ": ", shown, " stands where 0 or 1 should"));
    }
  }
  return absl::OkStatus();
}

absl::Status BinaryReader::FreeVariable() const {
  return absl::InvalidArgumentError(
      absl::StrCat("at bit ", bits_ - ones_, ": this variable is free: its index is more than the ",
                   depth_.depth(), depth_.depth() == 1 ? " λ" : " λs", " around it"));
}

absl::Status BinaryReader::StopsShort() const {
  return absl::InvalidArgumentError(
      absl::StrCat("at bit ", bits_, ": the program stops short, before its term is complete"));
}

std::pmr::string WriteBinary(const LambdaTerm& term, Packing packing) {
  std::pmr::string bytes(term.memory());
  size_t count = 0;
  const auto put = [&](bool one) {
    if (packing == Packing::kText) return bytes.push_back(one ? '1' : '0');
    if (count % 8 == 0) bytes.push_back(0);
    if (one) bytes.back() = static_cast<char>(bytes.back() | 0x80 >> count % 8);
    ++count;
  };
  for (const LambdaNode node : term.nodes()) {
    assert(node.kind() <= LambdaNode::kVariable);
    if (node.is_leaf()) {
      for (uint32_t i = 0; i <= node.value(); ++i) put(true);
    }
    put(false);
    if (!node.is_leaf()) put(node.kind() == LambdaNode::kApply);
  }
  return bytes;
}

}  // namespace lnf
