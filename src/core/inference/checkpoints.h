// The driver of both estimators. A checkpoint searches the first rows of an
// ordering, and its fit then scores the rows up to the next checkpoint.
#pragma once

#include <vector>

#include "core/search/search.h"

namespace sccatest {

struct Ordering {
  std::vector<int> rows;
  std::vector<Index> fitted;  // rows at each checkpoint, rising
};

// What the searches select at one sparsity.
struct Selected {
  std::vector<Step> steps;             // on all rows
  std::vector<Step> second_steps;      // of the search by pairs there, if any
  PerSide<std::vector<Index>> chosen;  // at all checkpoints, end to end
};

// One result for each sparsity. `score` gets the fit of each checkpoint, and
// they are numbered ordering by ordering, from its last to its first. `whole`,
// if given, gets the fit of all rows. Both are called on any thread.
std::vector<Selected> run_checkpoints(
    const Problem& problem, const SearchSettings& search,
    std::vector<Ordering> orderings, const FitHandler& score,
    const std::function<void(const Fit& fit)>& whole = {});

}  // namespace sccatest
