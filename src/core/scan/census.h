// All pairs as observed, a tile at a time: how many have each score, which
// are the strongest, and each column's partners.
#pragma once

#include <vector>

#include "core/scan/tally.h"

namespace sccatest {

struct CensusRule {
  Index least_bin;  // from which a pair is counted, listed, and a partner
  Index fewest;     // to list, however weak
  Index most;       // to list
};

struct Census {
  // Pairs in each bin of tally.h. The first two leave out those with a column
  // that is a copy, and the last two those below the rule's bin.
  std::vector<double> correlations = std::vector<double>(kBins);
  std::vector<double> scores = std::vector<double>(kBins);
  std::vector<double> copies = std::vector<double>(kBins);  // by their scores
  std::vector<Pair> strongest;
  PerSide<std::vector<Pair>> best;  // of each column
  PerSide<std::vector<int>> partners;
};

// The columns must be centred, and of unit length.
Census take_census(const Problem& problem, const Studentiser& studentiser,
                   const CensusRule& rule);

}  // namespace sccatest
