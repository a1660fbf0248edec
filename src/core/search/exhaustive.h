// The search over all subsets of a given size.
#pragma once

#include <vector>

#include "core/search/fit.h"

namespace sccatest {

// Ties go to the first subset of x, then of y, in lexicographic order. A table
// whose rank is below its sparsity gives subsets of that rank. `share` is this
// work's part of the whole job, for progress.
Fit search_exhaustively(const Problem& problem, const View& view,
                        const Sparsity& sparsity, double share);

// How many pairs of subsets that search would try, over all these sparsities.
double count_subsets(const Problem& problem, const View& view,
                     const std::vector<Sparsity>& sparsities);

// The Pillai trace of every pair of subsets that has no collinear column.
std::vector<double> all_traces(const Problem& problem, const View& view,
                               const Sparsity& sparsity);

}  // namespace sccatest
