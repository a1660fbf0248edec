// A second search of the full sample. The greedy one adds one variable at a
// time, so it misses a relation that needs a new variable in both blocks at
// once. This one adds whole pairs while their residuals correlate beyond
// chance, and only then goes on greedily.
#pragma once

#include <vector>

#include "core/search/search.h"

namespace sccatest {

// The steps at each level, or none where no second pair enters. `pairs` are the
// strongest on the view, best first.
std::vector<std::vector<Step>> search_by_pairs(const Problem& problem,
                                               const View& view,
                                               const SearchSettings& settings,
                                               const std::vector<Pair>& pairs);

}  // namespace sccatest
