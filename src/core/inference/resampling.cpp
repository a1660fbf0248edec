#include "core/inference/resampling.h"

#include <utility>

#include "core/scan/walsh_scan.h"
#include "core/search/greedy.h"

namespace sccatest {
namespace {

// Each view's first increment becomes the square of its best pair's score.
Matrix as_traces(Matrix increments, const Pair* const best) {
  for (Index view = 0; view < increments.cols(); ++view) {
    increments(0, view) = best[view].score * best[view].score;
  }
  for (Index step = 1; step < increments.rows(); ++step) {
    increments.row(step) += increments.row(step - 1);
  }
  return increments.cwiseSqrt();
}

}  // namespace

Vector sparse_path(const Problem& problem, const Pair& best,
                   const Sparsity& sparsity) {
  const Index n = problem.rows();
  const std::vector<int> rows = natural_order(n);
  const View view = {{rows.data(), rows.data()}, n, n};
  return as_traces(greedy_increments(problem, {view}, &best, sparsity), &best);
}

Resampler::Resampler(const Problem& problem, const Studentiser& studentiser,
                     const ScreenedSteps& steps, DenseSettings settings)
    : problem_(problem),
      studentiser_(studentiser),
      steps_(steps),
      settings_(std::move(settings)) {
  if (!settings_.by_grams && KeptProducts::are_worth_keeping(problem)) {
    kept_ = std::make_unique<KeptProducts>(problem);
  }
}

void Resampler::start_kind(const Inflation& inflation) {
  if (dense_ == nullptr || !dense_->suits(inflation)) {
    // The old matrices go before the new ones come.
    dense_.reset();
    dense_ = std::make_unique<Dense>(problem_, inflation.subjects, settings_);
  }
  tables_ = std::make_unique<InflatedTables>(problem_, inflation);
  dense_->inflate(*tables_);
  if (kept_ != nullptr) kept_->start_kind(*tables_);
}

BundleStatistics Resampler::run(const Bundle& bundle, const CountRule& rule,
                                const double share) {
  // In multiply-adds of the steps for each resample, roughly.
  const double scan = problem_.pairs() * (settings_.by_grams ? 5 : 50);
  const double scan_share =
      share * scan / (scan + greedy_cost(problem_, {steps_.sparsity()}));

  const Resamples resamples(*tables_, bundle);
  const ScanJob job = {problem_, resamples, studentiser_, rule};
  Tally tally;
  Vector dense;
  if (settings_.by_grams) {
    tally = screen_resamples(job, scan_share);
    dense = dense_->from_grams(bundle);
  } else {
    ExactScan found =
        scan_exactly(job, dense_->extra(), scan_share, kept_.get());
    tally = std::move(found.tally);
    dense = dense_->from_squares(resamples, found.squares);
  }
  const Pair* const best = &tally.best[bundle.first];
  const std::vector<View> views(resamples.views().begin() + bundle.first,
                                resamples.views().end());
  const Matrix traces = as_traces(
      steps_.increments(views, best, share - scan_share, kept_.get()), best);
  return {traces * tables_->inflation.scale,
          dense.tail(kBundleSize - bundle.first), std::move(tally.counts)};
}

}  // namespace sccatest
