// The search over windows of adjacent columns.
#pragma once

#include "core/search/fit.h"

namespace sccatest {

// A column that is constant, or collinear with those before it in a window, is
// left out of that window. `share` is this work's part of the whole job.
Fit search_windows(const Problem& problem, const View& view,
                   const Sparsity& sparsity, double share);

}  // namespace sccatest
