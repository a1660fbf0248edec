// How well further directions, such as a covariate's curves, fit each column.
#pragma once

#include <vector>

#include "core/data/subjects.h"
#include "core/data/team.h"
#include "kernels/kernel.h"

namespace sccatest {

// A run of adjacent directions.
struct DirectionSet {
  Index first;
  Index end;
};

struct MisfitSettings {
  Matrix directions;
  std::vector<DirectionSet> sets;
  // A column for each set, which weighs the squares of a table's column. With
  // repeated rows those are the squares of the subjects' sums, and then of the
  // rows' differences from their subject's mean.
  Matrix weights;
  Subjects subjects;
  double freedom;  // that is left in a column
};

// For each set. The table's columns are taken at length 1.
struct Misfit {
  Array fit;     // the sum of their squared products with the set's directions
  Array chance;  // the weighted sum of their squares
  // The largest fit of one column. It is scaled down where its chance is above
  // that of even noise.
  Array largest;
};

// No column may be zero.
Misfit measure_misfit(const std::vector<const double*>& columns,
                      const MisfitSettings& settings,
                      const kernels::Kernel& kernel, Team& team);

}  // namespace sccatest
