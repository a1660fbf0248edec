// The greedy search, Algorithm 1 of the paper, on many views in step.
#pragma once

#include <functional>
#include <vector>

#include "core/search/fit.h"

namespace sccatest {

// Receives the final fit of one view at one sparsity, on any thread.
using FitHandler =
    std::function<void(Index view, Index sparsity, const Fit& fit)>;

struct GreedyJob {
  const std::vector<View>& views;
  const std::vector<Sparsity>& sparsities;
  // A search stops before a step, after the first, that adds less than this.
  double tolerance;
  // For each view, the pairs that its search starts from.
  const Rankings& starts;
  FitHandler handle;
};

// `share` is this work's part of the whole job, for progress.
void search_greedily(const Problem& problem, const GreedyJob& job,
                     double share);

// The most variables that any sparsity takes from each table.
Sparsity largest_sparsity(const std::vector<Sparsity>& sparsities);

// The multiply-adds of one view's steps, roughly.
double greedy_cost(const Problem& problem,
                   const std::vector<Sparsity>& sparsities);

}  // namespace sccatest
