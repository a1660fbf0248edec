// The greedy path on the data with the rows of y permuted.
#pragma once

#include <vector>

#include "core/search/fit.h"

namespace sccatest {

// The steps of the greedy search for each permutation. Under one, row i of x
// is paired with row permutation[i] of y.
std::vector<std::vector<Step>> permuted_paths(
    const Problem& problem, const Sparsity& sparsity,
    const std::vector<const int*>& permutations);

}  // namespace sccatest
