// The stabilized one-step estimator of McKeague and Zhang.
#pragma once

#include <vector>

#include "core/inference/checkpoints.h"

namespace sccatest {

struct OneStepSettings {
  std::vector<const int*> orderings;
  Index burn_in;
  Index stride;
  bool root;  // whether the target is the root-Pillai trace or its square
};

struct OrderingEstimate {
  double estimate;
  double standard_error;
  double leverage;        // the mean joint leverage over checkpoints
  double smallest_sigma;  // over checkpoints
  Index most_selected;    // in both tables together, over checkpoints
};

struct OneStepEstimate {
  Selected selected;
  std::vector<OrderingEstimate> orderings;
};

// One result for each sparsity. With no orderings, this is the full-sample
// search.
std::vector<OneStepEstimate> estimate_one_step(const Problem& problem,
                                               const SearchSettings& search,
                                               const OneStepSettings& settings);

}  // namespace sccatest
