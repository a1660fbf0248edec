// All pairs as observed, a tile at a time: how many have each strength, which
// are the strongest, and each column's partners.
#pragma once

#include <vector>

#include "core/scan/tally.h"

namespace sccatest {

struct CensusRule {
  Index least_bin;  // from which a pair is listed, and counts as a partner
  Index fewest;     // to list, however weak
  Index most;       // to list
};

struct Census {
  std::vector<double> counts;  // in each bin of tally.h
  std::vector<Pair> strongest;
  PerSide<std::vector<Pair>> best;  // of each column
  PerSide<std::vector<int>> partners;
};

Census take_census(const Problem& problem, const CensusRule& rule);

}  // namespace sccatest
