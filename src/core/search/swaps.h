// Swaps one selected variable at a time for another, while the trace grows.
#pragma once

#include <vector>

#include "core/search/fit.h"

namespace sccatest {

// Selected columns on one of several views.
struct Selection {
  Index view = 0;
  PerSide<std::vector<Index>> columns;
  double pillai = 0;
};

// Each swap is the best of all. Ties go to x, then to the lowest new column,
// and then to the earliest old one. `share` is this work's part of the whole
// job.
void swap_variables(const Problem& problem, const std::vector<View>& views,
                    std::vector<Selection>& selections, double share);

}  // namespace sccatest
