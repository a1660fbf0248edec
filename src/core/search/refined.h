// The refined search: the greedy search and the search by pairs, each improved
// by swaps. The better set wins, and the greedy one wins a tie.
#pragma once

#include <vector>

#include "core/search/search.h"

namespace sccatest {

// `shortlists` has each view's chain_shortlist(). The first view's variables
// enter in the order in which the greedy search would take them from the set.
// `share` is this work's part of the whole job, for progress.
void search_refined(const Problem& problem, const std::vector<View>& views,
                    const SearchSettings& settings, const Rankings& shortlists,
                    const FitHandler& handle, double share);

// For one view, in the units of greedy_cost().
double refined_cost(const Problem& problem, const SearchSettings& settings);

}  // namespace sccatest
