#include "core/inference/one_step.h"

#include <algorithm>
#include <limits>

namespace sccatest {
namespace {

// A fit on the first j rows, and what it makes of the rows up to the next fit.
struct Checkpoint {
  double rows_scored;
  double score;  // the sum over those rows of trace plus gradient
  double sigma;
  double leverage;
  PerSide<std::vector<Index>> columns;
};

Checkpoint score_checkpoint(const Fit& fit, const bool root) {
  const View& view = fit.view();
  const auto rows_scored = static_cast<double>(view.horizon - view.size);
  if (fit.count(kX) == 0 || fit.count(kY) == 0) {
    // With nothing to select, the rows score zero at the null's sigma of one.
    return {rows_scored, 0, 1, 0, {}};
  }
  const Array gradient = fit.gradient(root);
  const auto fitted = gradient.head(view.size);
  const double trace = root ? std::sqrt(fit.pillai()) : fit.pillai();
  return {rows_scored,
          rows_scored * trace + gradient.tail(view.horizon - view.size).sum(),
          std::sqrt((fitted - fitted.mean()).square().mean()),
          fit.joint_leverage(),
          {fit.columns(kX), fit.columns(kY)}};
}

// The running sums of the paper's recursion.
OrderingEstimate combine(const Checkpoint* const checkpoints,
                         const Index count) {
  OrderingEstimate result = {0, 0, 0, std::numeric_limits<double>::max(), 0};
  double rows = 0;
  double weights = 0;
  double weighted_scores = 0;
  for (Index k = 0; k < count; ++k) {
    const Checkpoint& point = checkpoints[k];
    const double weight = 1 / std::max(point.sigma, kSmallestSigma);
    rows += point.rows_scored;
    weights += weight * point.rows_scored;
    weighted_scores += weight * point.score;
    result.leverage += point.leverage / static_cast<double>(count);
    result.smallest_sigma = std::min(result.smallest_sigma, point.sigma);
    result.most_selected = std::max(
        result.most_selected, static_cast<Index>(point.columns[kX].size() +
                                                 point.columns[kY].size()));
  }
  result.estimate = weighted_scores / weights;
  result.standard_error = std::sqrt(rows) / weights;
  return result;
}

}  // namespace

std::vector<OneStepEstimate> estimate_one_step(
    const Problem& problem, const SearchSettings& search,
    const OneStepSettings& settings) {
  const Index n = problem.rows();
  const Index per_ordering = ceil_div(n - settings.burn_in, settings.stride);
  const std::vector<int> all_rows = natural_order(n);
  std::vector<View> views = {{{all_rows.data(), all_rows.data()}, n, n}};
  // The order between two checkpoints is of no account, and rows that are
  // sorted are read faster.
  std::vector<int> sorted(settings.orderings.size() * n);
  int* rows = sorted.data();
  for (const int* const ordering : settings.orderings) {
    problem.team.pulse();
    std::copy_n(ordering, n, rows);
    std::sort(rows, rows + settings.burn_in);
    for (Index k = per_ordering - 1; k >= 0; --k) {
      const Index size = settings.burn_in + k * settings.stride;
      const Index horizon = std::min(n, size + settings.stride);
      std::sort(rows + size, rows + horizon);
      views.push_back({{rows, rows}, size, horizon});
    }
    rows += n;
  }

  std::vector<OneStepEstimate> results(search.sparsities.size());
  std::vector<std::vector<Checkpoint>> checkpoints(
      results.size(), std::vector<Checkpoint>(views.size() - 1));
  const FitHandler keep_second = [&](Index /*view*/, const Index sparsity,
                                     const Fit& fit) {
    results[sparsity].second_steps = fit.steps();
  };
  search_views(
      problem, views, search,
      [&](const Index view, const Index sparsity, const Fit& fit) {
        if (view == 0) {
          results[sparsity].steps = fit.steps();
        } else {
          checkpoints[sparsity][view - 1] =
              score_checkpoint(fit, settings.root);
        }
      },
      views.size() > 1 ? keep_second : FitHandler());

  for (std::size_t sparsity = 0; sparsity < results.size(); ++sparsity) {
    OneStepEstimate& result = results[sparsity];
    for (std::size_t k = 0; k < settings.orderings.size(); ++k) {
      result.orderings.push_back(
          combine(&checkpoints[sparsity][k * per_ordering], per_ordering));
    }
    for (const Checkpoint& point : checkpoints[sparsity]) {
      for (const Side side : kSides) {
        std::vector<Index>& all = result.selections[side];
        all.insert(all.end(), point.columns[side].begin(),
                   point.columns[side].end());
      }
    }
  }
  return results;
}

}  // namespace sccatest
