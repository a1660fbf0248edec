// How well further directions, such as a covariate's curves, fit each column.
#pragma once

#include <vector>

#include "core/data/subjects.h"
#include "core/data/team.h"
#include "kernels/kernel.h"

namespace sccatest {

struct MisfitSettings {
  Matrix directions;
  std::vector<int> sets;  // of the directions, counted from 0
  // A column for each set, which weighs the squares of a table's column. With
  // repeated rows those are the squares of the subjects' sums, and then of the
  // rows' differences from their subject's mean.
  Matrix weights;
  Subjects subjects;
};

// A row for each set, and a column for each of the table's, taken at length 1.
struct Misfit {
  Matrix fit;     // the sum of its squared products with the set's directions
  Matrix chance;  // the weighted sum of its squares
};

// No column may be zero.
Misfit measure_misfit(const std::vector<const double*>& columns,
                      const MisfitSettings& settings,
                      const kernels::Kernel& kernel, Team& team);

}  // namespace sccatest
