#include "core/inference/resampling.h"

#include <utility>

#include "core/scan/walsh_scan.h"
#include "core/search/greedy.h"

namespace sccatest {
namespace {

// A search that stops short keeps its last trace.
Matrix greedy_traces(const Problem& problem, const Resamples& resamples,
                     const Tally& tally, const Sparsity& sparsity,
                     const double share) {
  const Index first = resamples.bundle.first;
  const std::vector<View> views(resamples.views().begin() + first,
                                resamples.views().end());
  Rankings starts;
  for (Index t = first; t < kBundleSize; ++t) starts.push_back({tally.best[t]});
  Matrix traces(sparsity[kX] + sparsity[kY] - 1, kBundleSize - first);
  const auto record = [&](const Index view, Index /*sparsity*/,
                          const Fit& fit) {
    double pillai = 0;
    for (Index step = 0; step < traces.rows(); ++step) {
      if (step < static_cast<Index>(fit.steps().size())) {
        pillai += fit.steps()[step].increment;
      }
      traces(step, view) = std::sqrt(pillai);
    }
  };
  search_greedily(problem, {views, {sparsity}, 0, starts, record}, share);
  return traces * resamples.tables.inflation.scale;
}

}  // namespace

Resampler::Resampler(const Problem& problem, const Inflation& inflation,
                     const DenseSettings& settings)
    : problem_(problem),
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
  Tally tally(rule);
  Vector dense;
  if (screens_) {
    tally = screen_resamples(problem_, resamples, rule, scan_share);
    dense = dense_.from_grams(bundle);
  } else {
    ExactScan found =
        scan_exactly(problem_, resamples, dense_.extra(), rule, scan_share);
    tally = std::move(found.tally);
    dense = dense_.from_squares(resamples, found.squares);
  }
  return {
      greedy_traces(problem_, resamples, tally, sparsity, share - scan_share),
      dense.tail(kBundleSize - bundle.first), tally.counts};
}

}  // namespace sccatest
