#include "core/inference/one_step.h"

#include <algorithm>
#include <limits>
#include <utility>

namespace sccatest {
namespace {

// A fit on the first j rows, and what it makes of the rows up to the next fit.
struct Checkpoint {
  double rows_scored;
  double score;  // the sum over those rows of trace plus gradient
  double sigma;
  double leverage;
  Index selected;
};

Checkpoint score_checkpoint(const Fit& fit, const bool root) {
  const View& view = fit.view();
  const auto rows_scored = static_cast<double>(view.horizon - view.size);
  if (fit.count(kX) == 0 || fit.count(kY) == 0) {
    // With nothing to select, the rows score zero at the null's sigma of one.
    return {rows_scored, 0, 1, 0, 0};
  }
  const Array gradient = fit.gradient(root);
  const auto fitted = gradient.head(view.size);
  const double trace = root ? std::sqrt(fit.pillai()) : fit.pillai();
  return {rows_scored,
          rows_scored * trace + gradient.tail(view.horizon - view.size).sum(),
          std::sqrt((fitted - fitted.mean()).square().mean()),
          fit.joint_leverage(), fit.count(kX) + fit.count(kY)};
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
    result.most_selected = std::max(result.most_selected, point.selected);
  }
  result.estimate = weighted_scores / weights;
  result.standard_error = std::sqrt(rows) / weights;
  return result;
}

Ordering cut_ordering(const int* const order, const Index n,
                      const OneStepSettings& settings) {
  Ordering ordering = {{order, order + n}, {}};
  int* const rows = ordering.rows.data();
  for (Index size = settings.burn_in; size < n; size += settings.stride) {
    ordering.fitted.push_back(size);
    // The order up to the next checkpoint is of no account, and sorted is
    // faster.
    std::sort(rows + size, rows + std::min(n, size + settings.stride));
  }
  return ordering;
}

}  // namespace

std::vector<OneStepEstimate> estimate_one_step(
    const Problem& problem, const SearchSettings& search,
    const OneStepSettings& settings) {
  std::vector<Ordering> orderings;
  for (const int* const order : settings.orderings) {
    problem.team.pulse();
    orderings.push_back(cut_ordering(order, problem.rows(), settings));
  }
  const std::size_t each = orderings.empty() ? 0 : orderings[0].fitted.size();
  std::vector<std::vector<Checkpoint>> checkpoints(
      search.sparsities.size(),
      std::vector<Checkpoint>(orderings.size() * each));
  std::vector<Selected> selected = run_checkpoints(
      problem, search, std::move(orderings),
      [&](const Index point, const Index sparsity, const Fit& fit) {
        checkpoints[sparsity][point] = score_checkpoint(fit, settings.root);
      });

  std::vector<OneStepEstimate> results(selected.size());
  for (std::size_t sparsity = 0; sparsity < results.size(); ++sparsity) {
    results[sparsity].selected = std::move(selected[sparsity]);
    for (std::size_t k = 0; k < settings.orderings.size(); ++k) {
      results[sparsity].orderings.push_back(
          combine(&checkpoints[sparsity][k * each], static_cast<Index>(each)));
    }
  }
  return results;
}

}  // namespace sccatest
