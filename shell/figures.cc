#include "shell/figures.h"

#include <vector>

#include "shell/strings.h"

namespace lnf {
namespace {

// Native code fires no rules, so time spent there would make any rate a fiction.
bool HasRate(const Statistics& s) { return s.native_calls == 0 && s.seconds > 0; }

}  // namespace

std::string Figures::Text() const {
  const Statistics& s = machine;
  std::vector<std::string> lines;
  const auto add = [&](std::string_view name, std::string_view value, std::string_view note = {}) {
    lines.push_back(Concat("  ", PadRight(name, 20), PadLeft(value, 15), note));
  };
  const bool native = s.native_calls > 0;
  add("engine", fused ? "fused" : "plain");
  add("reductions", WithCommas(s.reductions), native ? "  outside native code" : "");
  if (fused) {
    add("native calls", WithCommas(s.native_calls),
        native ? "  calls and loop turns, not rules" : "");
    if (native) {
      add("native share", Fixed(100.0 * s.native_calls / (s.native_calls + s.reductions), 1) + "%",
          "  of the steps");
      add("native exits", WithCommas(s.native_exits), "  to the plain engine; :fused says why");
    }
    add("graphs fused", WithCommas(s.fused_graphs),
        s.fused_graphs == 0 ? ""
                            : Concat("  ", ByteSize(s.native_bytes), " of code in ",
                                     Fixed(s.fusing_seconds, 6), " s"));
  }
  add("elapsed time", Fixed(s.seconds, 6) + " s");
  if (HasRate(s)) add("reduction rate", Rounded(s.reductions / s.seconds) + "/s");
  add("size of result", WithCommas(result_size));
  add("combinations built", WithCommas(s.combinations), native ? "  outside native code" : "");
  add("allocated", ByteSize(s.words * sizeof(Term)));
  add("collections", WithCommas(s.collections));
  add("peak heap", ByteSize(s.peak_heap_bytes));
  add("maximum concurrency", WithCommas(s.max_concurrency));
  add("average concurrency", Fixed(s.average_concurrency, 2));
  return Join(lines, "\n");
}

std::string Figures::Json() const {
  const Statistics& s = machine;
  std::vector<std::string> members;
  const auto add = [&](std::string_view name, std::string_view value) {
    members.push_back(Concat(JsonString(name), ":", value));
  };
  add("engine", JsonString(fused ? "fused" : "plain"));
  add("reductions", std::to_string(s.reductions));
  add("native_calls", std::to_string(s.native_calls));
  add("native_exits", std::to_string(s.native_exits));
  add("fused_graphs", std::to_string(s.fused_graphs));
  add("native_bytes", std::to_string(s.native_bytes));
  add("fusing_seconds", Fixed(s.fusing_seconds, 6));
  add("seconds", Fixed(s.seconds, 6));
  add("reduction_rate", HasRate(s) ? Fixed(s.reductions / s.seconds, 0) : "null");
  add("result_size", std::to_string(result_size));
  add("combinations", std::to_string(s.combinations));
  add("allocated_bytes", std::to_string(s.words * sizeof(Term)));
  add("collections", std::to_string(s.collections));
  add("peak_heap_bytes", std::to_string(s.peak_heap_bytes));
  add("max_concurrency", std::to_string(s.max_concurrency));
  add("average_concurrency", Fixed(s.average_concurrency, 2));
  return Concat("{", Join(members, ","), "}");
}

}  // namespace lnf
