// How columns were prepared, in few numbers, so that a result can prepare new
// samples without holding the tables.
#pragma once

#include <vector>

#include "core/data/ranks.h"
#include "core/data/team.h"

namespace sccatest {

// A column's normal scores are interpolated between at most so many of its
// values. They are spread evenly over the scores, and include both ends.
inline constexpr Index kKnots = 20;

struct RawColumn {
  const double* values;  // NaN where missing
  bool ranked;
};

// Each has a column, or an entry, for each of the table's.
struct Transforms {
  Matrix knot_values;  // rising, and NaN where there is no knot
  Matrix knot_scores;
  // The regression of the ranked column over its observed rows.
  Vector origins;
  Matrix coordinates;  // on the basis
  Vector lengths;      // of the residuals
  // The residuals at unit length, times the weights. It has the table's rows.
  Matrix scores;
};

// `weights` has a row for each column. `blocks` and `basis` are as Adjustment
// takes them.
Transforms describe_transforms(const std::vector<RawColumn>& columns,
                               const Matrix& weights,
                               const std::vector<int>& blocks,
                               const Matrix& basis, Quantile quantile,
                               Team& team);

}  // namespace sccatest
