// Runs the chosen search on every view, at every sparsity.
#pragma once

#include <functional>
#include <vector>

#include "core/search/greedy.h"

namespace sccatest {

enum class Method { kGreedy, kExhaustive, kWindow, kRefined };

struct SearchSettings {
  Method method;
  std::vector<Sparsity> sparsities;
  double tolerance;
  // A |correlation| that the best pair rarely has by chance on so many rows. It
  // is called on the calling thread alone.
  std::function<double(Index rows)> significant;
  // The multiply-adds that handling a refined fit takes, for progress.
  double handling_cost = 0;
};

// The views are the full sample, then shrinking prefixes of each ordering.
// Beside a greedy search, `handle_pairs` gets the full sample's search by
// pairs.
void search_views(const Problem& problem, const std::vector<View>& views,
                  const SearchSettings& settings, const FitHandler& handle,
                  const FitHandler& handle_pairs = {});

// The first pair of each list.
Rankings best_pairs(Rankings lists);

}  // namespace sccatest
