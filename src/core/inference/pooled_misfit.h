// Whether further directions, such as a covariate's curves, fit a whole table
// better than chance. It is the dense statistic of the table and the
// directions, so its mean is 0 under any noise and any likeness within
// subjects.
#pragma once

#include "core/data/misfit.h"
#include "core/inference/gram.h"

namespace sccatest {

struct PooledMisfit {
  // Of the fit over chance. Unless the columns are weighted, it lacks their own
  // fit, which measure_misfit() has taken.
  double excess;
  double chance;
  double spread;  // half of the excess's variance, for a table of one column
};

// `level` is the Gram matrix's mean eigenvalue. Sets that start alike are
// fastest side by side, in the order of their size.
std::vector<PooledMisfit> pool_misfit(const Machine& machine, const Gram& gram,
                                      const Matrix& basis, double level,
                                      const Matrix& directions,
                                      const std::vector<DirectionSet>& sets);

}  // namespace sccatest
