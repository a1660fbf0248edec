// The sparse and the dense statistic, and counts of strong pairs, under bundles
// of permutations or of sign flips.
#pragma once

#include <memory>
#include <vector>

#include "core/inference/dense.h"
#include "core/search/screened_steps.h"

namespace sccatest {

struct BundleStatistics {
  // A row for each step of sparse_path(), and a column for each resample from
  // the bundle's first.
  Matrix traces;
  Matrix dense;  // a row for each of the dense statistics
  Counts counts;
};

// The root-Pillai traces of the greedy search from the pair with the best
// score, in which that score stands for the pair's correlation.
Vector sparse_path(const Problem& problem, const Pair& best,
                   const Sparsity& sparsity);

// Runs one kind of resampling after another, and keeps what they share. The
// tables' columns must be of unit length, and centred.
class Resampler {
 public:
  // There is a dense statistic for each of the `settings`. The first one's way
  // is also that of the pairs.
  Resampler(const Problem& problem, const Studentiser& studentiser,
            const ScreenedSteps& steps, std::vector<DenseSettings> settings);

  // The `inflation` must last as long as its kind's bundles are run.
  void start_kind(const Inflation& inflation);
  std::vector<double> observed_dense() const;

  // `share` is this work's part of the whole job, for progress.
  BundleStatistics run(const Bundle& bundle, const CountRule& rule,
                       double share);

 private:
  const Problem& problem_;
  const Studentiser& studentiser_;
  const ScreenedSteps& steps_;
  std::vector<DenseSettings> settings_;
  std::unique_ptr<InflatedTables> tables_;
  std::vector<std::unique_ptr<Dense>> dense_;
  std::unique_ptr<KeptProducts> kept_;  // or null
};

}  // namespace sccatest
