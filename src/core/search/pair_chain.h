// The search by pairs. The greedy search adds one variable at a time, so it
// misses a relation that needs a new variable in both tables at once. This one
// adds whole pairs while their residuals correlate beyond chance, and only then
// goes on greedily.
#pragma once

#include <vector>

#include "core/search/search.h"

namespace sccatest {

// The pairs of a view that it chooses among.
Shortlist chain_shortlist(const SearchSettings& settings, const View& view);

// `handle` gets no fit for a view and sparsity at which no second pair enters.
void search_by_pairs(const Problem& problem, const std::vector<View>& views,
                     const SearchSettings& settings, const Rankings& shortlists,
                     const FitHandler& handle);

}  // namespace sccatest
