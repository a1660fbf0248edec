// Runs the chosen search on every view, at every level.
#pragma once

#include <vector>

#include "core/greedy.h"

namespace sccatest {

enum class Method { kGreedy, kExhaustive, kWindow };

struct SearchSettings {
  Method method;
  std::vector<Level> levels;
  double tolerance;
};

// The views are the full sample, then shrinking prefixes of each ordering.
void search_views(const Problem& problem, const std::vector<View>& views,
                  const SearchSettings& settings, const FitHandler& handle);

}  // namespace sccatest
