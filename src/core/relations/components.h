// A table's leading principal components, by a few rounds of subspace
// iteration. They use that table alone, so all rows may go into them.
//
// Ridge regression is the same under any rotation of its columns. So it is
// enough to span the components, and they are never separated.
#pragma once

#include "core/data/table.h"

namespace sccatest {

struct Components {
  Matrix weights;  // of the table's columns, orthonormal
  Matrix scores;   // the table times those
  // The share of each column's variance that the strongest components leave.
  Array uniqueness;
};

// `start` is random, with a row for each of the table's and a column for each
// component. `share` is this work's part of the whole job, for progress.
Components leading_components(const Problem& problem, Side side,
                              const Matrix& start, double share);

}  // namespace sccatest
