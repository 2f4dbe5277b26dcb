// For the verifiers, which tests can turn on in any build. Elsewhere, use assert.
#pragma once

#include <cstdio>
#include <cstdlib>

namespace lnf {

// Ends the process unless the invariant holds.
inline void Verify(bool holds, const char* invariant) {
  if (holds) [[likely]]
    return;
  std::fprintf(stderr, "lnf: internal error: it should hold that %s\n", invariant);
  std::abort();
}

}  // namespace lnf
