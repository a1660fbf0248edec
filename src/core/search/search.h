// Runs the chosen search on every view, at every level.
#pragma once

#include <vector>

#include "core/search/greedy.h"

namespace sccatest {

enum class Method { kGreedy, kExhaustive, kWindow };

struct SearchSettings {
  Method method;
  std::vector<Level> levels;
  double tolerance;
  double
      significant;  // a |correlation| that the best pair rarely has by chance
};

// The views are the full sample, then shrinking prefixes of each ordering.
// Returns the full sample's `shortlist` of pairs, if the search scans pairs.
std::vector<Pair> search_views(const Problem& problem,
                               const std::vector<View>& views,
                               const SearchSettings& settings,
                               const Shortlist& shortlist,
                               const FitHandler& handle);

}  // namespace sccatest
