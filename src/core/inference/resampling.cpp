#include "core/inference/resampling.h"

#include <utility>

#include "core/scan/walsh_scan.h"
#include "core/search/greedy.h"

namespace sccatest {
namespace {

// A search that stops short keeps its last trace.
Matrix greedy_traces(const Problem& problem, const std::vector<View>& views,
                     const Pair* const best, const Sparsity& sparsity,
                     const double share) {
  Matrix traces(sparsity[kX] + sparsity[kY] - 1, views.size());
  Rankings starts;
  for (Index view = 0; view < traces.cols(); ++view)
    starts.push_back({best[view]});
  const auto record = [&](const Index view, Index /*sparsity*/,
                          const Fit& fit) {
    double pillai = best[view].score * best[view].score;
    for (Index step = 0; step < traces.rows(); ++step) {
      if (step > 0 && step < static_cast<Index>(fit.steps().size())) {
        pillai += fit.steps()[step].increment;
      }
      traces(step, view) = std::sqrt(pillai);
    }
  };
  search_greedily(problem, {views, {sparsity}, 0, starts, record}, share);
  return traces;
}

}  // namespace

Vector sparse_path(const Problem& problem, const Pair& best,
                   const Sparsity& sparsity) {
  const Index n = problem.rows();
  const std::vector<int> rows = natural_order(n);
  return greedy_traces(problem, {{{rows.data(), rows.data()}, n, n}}, &best,
                       sparsity, 0);
}

Resampler::Resampler(const Problem& problem, const Studentiser& studentiser,
                     const Inflation& inflation, const DenseSettings& settings)
    : problem_(problem),
      studentiser_(studentiser),
      screens_(settings.grams.has_value()),
      tables_(problem, inflation),
      dense_(problem, tables_, settings) {}

BundleStatistics Resampler::run(const Bundle& bundle, const Sparsity& sparsity,
                                const CountRule& rule,
                                const double share) const {
  // In multiply-adds for each resample, roughly.
  const double scan = problem_.pairs() * (screens_ ? 1 : 30);
  const double scan_share =
      share * scan / (scan + greedy_cost(problem_, {sparsity}));

  const Resamples resamples(tables_, bundle);
  const ScanJob job = {problem_, resamples, studentiser_, rule};
  Tally tally;
  Vector dense;
  if (screens_) {
    tally = screen_resamples(job, scan_share);
    dense = dense_.from_grams(bundle);
  } else {
    ExactScan found = scan_exactly(job, dense_.extra(), scan_share);
    tally = std::move(found.tally);
    dense = dense_.from_squares(resamples, found.squares);
  }
  const Matrix traces = greedy_traces(
      problem_,
      {resamples.views().begin() + bundle.first, resamples.views().end()},
      &tally.best[bundle.first], sparsity, share - scan_share);
  return {traces * tables_.inflation.scale,
          dense.tail(kBundleSize - bundle.first), std::move(tally.counts)};
}

}  // namespace sccatest
