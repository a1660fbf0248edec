// Whether further directions, such as a covariate's curves, fit a whole table
// better than chance. It is the dense statistic of the table and the
// directions, so its mean is 0 under any noise and any likeness within
// subjects.
#pragma once

#include "core/inference/gram.h"

namespace sccatest {

// The directions from `first` up to `end`.
struct DirectionSet {
  Index first;
  Index end;
  // Their squared products with the table's columns, summed. measure_misfit()
  // has taken those, and only weighted columns need them anew.
  double fit;
};

struct PooledMisfit {
  double excess;  // of the fit over chance
  double chance;
  double spread;  // half of the excess's variance, for a table of one column
};

// `level` is the Gram matrix's mean eigenvalue. Sets that start alike are
// fastest in the order of their size.
std::vector<PooledMisfit> pool_misfit(const Machine& machine, const Gram& gram,
                                      const Matrix& basis, double level,
                                      const Matrix& directions,
                                      const std::vector<DirectionSet>& sets);

}  // namespace sccatest
