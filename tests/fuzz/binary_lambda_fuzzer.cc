// Any bytes as Binary Lambda Calculus, which must read the same in one piece and in two.
#include <cstdint>
#include <string_view>

#include "tests/fuzz/lambda_round_trip.h"

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  const std::string_view bytes(reinterpret_cast<const char*>(data), size);
  const lnf::Packing packing = lnf::PackingOf(bytes).value_or(lnf::Packing::kBytes);
  lnf::BinaryReader whole(packing, lnf::UsualMemory()), halves(packing, lnf::UsualMemory());
  std::string_view rest = bytes, first = bytes.substr(0, size / 2), second = bytes.substr(size / 2);
  const absl::Status status = whole.Read(rest);
  absl::Status other = halves.Read(first);
  if (other.ok()) other = halves.Read(second);
  if (status != other || whole.done() != halves.done()) std::abort();
  if (!status.ok() || !whole.done()) return 0;
  if (rest.size() != first.size() + second.size()) std::abort();
  const lnf::LambdaTerm term = std::move(whole).Take();
  lnf::RequireAlphaEqual(term, std::move(halves).Take());
  lnf::CheckRoundTrips(term, lnf::Dialect::kWords);
  return 0;
}
