// One-sided tests of pairs that were chosen on other samples.
#pragma once

#include <vector>

#include "core/scan/resamples.h"
#include "core/scan/studentiser.h"

namespace sccatest {

struct DirectedPair {
  PerSide<Index> columns;
  double direction;  // the sign that its correlation is expected to have
};

// For each of the rising `thresholds`, how many scores of all pairs under all
// resamples of the bundle reach it. A score is that of the Studentiser, and is
// positive in the pair's direction. `share` is this work's part of the whole
// job, for progress.
std::vector<double> count_directed_scores(
    const Problem& problem, const Studentiser& studentiser,
    const Resamples& resamples, const std::vector<DirectedPair>& pairs,
    const std::vector<double>& thresholds, double share);

}  // namespace sccatest
