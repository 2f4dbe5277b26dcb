// Descriptors: graphs and their parts as lists. They are lazy, and reduce a value only as far as it
// takes to tell it from [].
#pragma once

#include "stdlib/graph/operation.h"

namespace lnf::graph {

// The descriptor of the whole graph under these switches, and a call that gives it.
Term Descriptor(Heap& heap, Term graph, Switches switches);
Term LazyDescriptor(Heap& heap, Term graph, Switches switches);

// The operators DESCRIBE-GRAPH, DESCRIBE-SPACE and DESCRIBE-NODE.
Term DescribeGraph(Operation& op);
Term DescribeSpace(Operation& op);
Term DescribeNode(Operation& op);

}  // namespace lnf::graph
