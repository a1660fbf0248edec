// The greedy search, Algorithm 1 of the paper, on many views in step.
#pragma once

#include <functional>
#include <vector>

#include "core/search/fit.h"

namespace sccatest {

// Receives the final fit of one view at one level, on any thread.
using FitHandler = std::function<void(Index view, Index level, const Fit& fit)>;

struct GreedyJob {
  const std::vector<View>& views;
  const std::vector<Level>& levels;
  // A search stops before a step, after the first, that adds less than this.
  double tolerance;
  // For each view, the pairs that its search starts from.
  const Rankings& starts;
  FitHandler handle;
};

// `share` is this work's part of the whole job, for progress.
void search_greedily(const Problem& problem, const GreedyJob& job,
                     double share);

// The most variables that any level takes from each block.
Level largest_level(const std::vector<Level>& levels);

// The multiply-adds of one view's steps, roughly.
double greedy_cost(const Problem& problem, const std::vector<Level>& levels);

}  // namespace sccatest
