// The held-out estimate of the root-Pillai trace. Each checkpoint selects and
// fits on the first subjects of an ordering, and scores the next ones.
//
// With a row whitened by the fit to u and v, and M the coherence over its norm,
// the row scores a = u'Mv. Its spread b is the mean square of the same form
// between it and the unfitted rows of other subjects. The estimate is
// mean(a) / sqrt(mean(b)), whose target is at most the true maximum.
//
// Residuals on covariates are not independent: a chance relation among the
// fitted rows leaks into the others. So a is taken with that smearing undone.
#pragma once

#include <vector>

#include "core/data/subjects.h"
#include "core/inference/checkpoints.h"

namespace sccatest {

struct HeldOutSettings {
  Subjects subjects;
  std::vector<const int*> orderings;  // of the subjects
  std::vector<int>
      fitted;    // subjects at each checkpoint, rising; two must be left
  Matrix basis;  // of the covariates that the tables are adjusted for, centred
  double freedom;  // the share of the degrees of freedom that they leave
};

struct HeldOut {
  Selected selected;
  double sample_standard_error = 0;  // of the root-Pillai trace on all rows
  std::vector<double> estimates;     // of each ordering
  std::vector<double> standard_errors;
};

// The search has one sparsity.
HeldOut estimate_held_out(const Problem& problem, const SearchSettings& search,
                          const HeldOutSettings& settings);

}  // namespace sccatest
