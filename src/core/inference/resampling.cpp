#include "core/inference/resampling.h"

#include <algorithm>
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

bool is_of_tables(const DenseSettings& settings, const Problem& problem) {
  return std::all_of(kSides.begin(), kSides.end(), [&](const Side side) {
    const Gram& gram = settings.grams[side];
    return gram.weights.size() == 0 &&
           static_cast<Index>(gram.columns.size()) == problem.width(side) &&
           gram.columns.front() == problem.tables[side].column(0).values;
  });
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
                     const ScreenedSteps& steps,
                     std::vector<DenseSettings> settings)
    : problem_(problem),
      studentiser_(studentiser),
      steps_(steps),
      settings_(std::move(settings)),
      dense_(settings_.size()) {
  if (!settings_.front().by_grams && KeptProducts::are_worth_keeping(problem)) {
    kept_ = std::make_unique<KeptProducts>(problem);
  }
}

void Resampler::start_kind(const Inflation& inflation) {
  tables_ = std::make_unique<InflatedTables>(problem_, inflation);
  for (std::size_t k = 0; k < dense_.size(); ++k) {
    if (dense_[k] == nullptr || !dense_[k]->suits(inflation)) {
      // The old matrices go before the new ones come.
      dense_[k].reset();
      dense_[k] =
          std::make_unique<Dense>(Machine{problem_.kernel, problem_.team},
                                  inflation.subjects, settings_[k]);
    }
    dense_[k]->inflate(*tables_);
  }
  if (kept_ != nullptr) kept_->start_kind(*tables_);
}

std::vector<double> Resampler::observed_dense() const {
  std::vector<double> observed(dense_.size());
  for (std::size_t k = 0; k < dense_.size(); ++k)
    observed[k] = dense_[k]->observed();
  return observed;
}

BundleStatistics Resampler::run(const Bundle& bundle, const CountRule& rule,
                                const double share) {
  const DenseSettings& first = settings_.front();
  const auto count = static_cast<Index>(dense_.size());
  // The scan of the pairs gives the statistics that are of its very columns.
  Extras extras;
  Index shared = 0;
  while (!first.by_grams && shared < count &&
         is_of_tables(settings_[shared], problem_)) {
    extras.push_back(dense_[shared++]->extra());
  }
  // In multiply-adds of the steps for each resample, roughly.
  const double scan = problem_.pairs() * (first.by_grams ? 5 : 50);
  const double scans =
      first.by_grams ? 1 : static_cast<double>(1 + count - shared);
  const double scan_share =
      share * scan /
      (scans * scan + greedy_cost(problem_, {steps_.sparsity()}));

  const Resamples resamples(*tables_, bundle);
  const ScanJob job = {problem_, resamples, studentiser_, rule};
  Tally tally;
  Matrix dense(count, kBundleSize);
  if (first.by_grams) {
    tally = screen_resamples(job, scan_share);
  } else {
    ExactScan found = scan_exactly(job, extras, scan_share, kept_.get());
    tally = std::move(found.tally);
    for (Index k = 0; k < shared; ++k)
      dense.row(k) = dense_[k]->from_squares(resamples, found.squares.col(k));
  }
  for (Index k = shared; k < count; ++k) {
    dense.row(k) =
        dense_[k]->resampled(resamples, first.by_grams ? 0 : scan_share);
  }
  const Pair* const best = &tally.best[bundle.first];
  const std::vector<View> views(resamples.views().begin() + bundle.first,
                                resamples.views().end());
  const Matrix traces = as_traces(
      steps_.increments(views, best, share - scans * scan_share, kept_.get()),
      best);
  return {traces * tables_->inflation.scale,
          dense.rightCols(kBundleSize - bundle.first), std::move(tally.counts)};
}

}  // namespace sccatest
