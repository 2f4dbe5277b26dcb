// The order of a procedure's code: a loop's usual path should take no branch but the last.
#pragma once

#include <span>
#include <vector>

#include "reducer/fuse/ir.h"

namespace lnf::fuse {

// Operations that stand in a row. If the last does not end its block, it is a comparison of words
// that falls into the next run where it fails, and jumps to the rest of its block where it holds.
struct Run {
  std::span<const Op> ops;
};

// Every operation once, after all that come before it on a path. The exits are last.
std::vector<Run> LayOut(const Procedure& procedure, const Function& self);

}  // namespace lnf::fuse
