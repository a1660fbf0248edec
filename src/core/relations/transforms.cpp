#include "core/relations/transforms.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>

#include "core/data/adjustment.h"

namespace sccatest {
namespace {

// Each task sums its own columns, so threads do not change the rounding.
constexpr Index kTasks = 8;

// Each knot is the lowest value in its stretch of the scores, and the last
// stretch holds the highest score alone. The scores are then replaced by what
// the knots give, as they will for new samples.
void place_knots(const Eigen::Ref<const Vector>& values, Vector& scores,
                 const Index column, Transforms& found) {
  auto knot_values = found.knot_values.col(column);
  auto knot_scores = found.knot_scores.col(column);
  const double lowest = scores.minCoeff();
  const double range = scores.maxCoeff() - lowest;
  if (!(range > 0)) return;
  const Eigen::ArrayXi stretches =
      ((scores.array() - lowest) / range * (kKnots - 1)).cast<int>();
  for (Index i = 0; i < values.size(); ++i) {
    if (values[i] >= knot_values[stretches[i]]) continue;
    knot_values[stretches[i]] = values[i];
    knot_scores[stretches[i]] = scores[i];
  }
  std::array<double, kKnots> slopes = {};
  for (Index k = kKnots - 2, next = kKnots - 1; k >= 0; --k) {
    if (std::isnan(knot_values[k])) continue;
    slopes[k] = (knot_scores[next] - knot_scores[k]) /
                (knot_values[next] - knot_values[k]);
    next = k;
  }
  for (Index i = 0; i < values.size(); ++i) {
    const int k = stretches[i];
    scores[i] = knot_scores[k] + slopes[k] * (values[i] - knot_values[k]);
  }
}

Vector scores_of(const Eigen::Ref<const Vector>& values, const bool ranked,
                 Ranker& ranker, const Index column, Transforms& found) {
  Vector scores = values;
  if (!ranked) return scores;
  ranker.score(scores);
  place_knots(values, scores, column, found);
  return scores;
}

// Replaces the scores by their residuals. `means` are those of the whole's
// basis in the same rows.
void regress(Vector& scores, const Adjustment& adjustment, const Vector& means,
             const Index column, Transforms& found) {
  const double mean = scores.mean();
  adjustment.centre(scores);
  found.coordinates.col(column) = adjustment.slopes(scores);
  found.origins[column] = mean - means.dot(found.coordinates.col(column));
  adjustment.regress(scores);
  found.lengths[column] = scores.stableNorm();
}

// The column's residuals, which are zero where it is missing.
Vector describe(const RawColumn& raw, const Adjustment& adjustment,
                const Matrix& basis, Ranker& ranker, const Index column,
                Transforms& found) {
  const auto all = Vector::Map(raw.values, basis.rows());
  if (!all.hasNaN()) {
    Vector scores = scores_of(all, raw.ranked, ranker, column, found);
    regress(scores, adjustment, Vector::Zero(basis.cols()), column, found);
    return scores;
  }
  std::vector<int> rows;
  for (int i = 0; i < all.size(); ++i) {
    if (!std::isnan(all[i])) rows.push_back(i);
  }
  const auto count = static_cast<Index>(rows.size());
  Vector values(count);
  for (Index i = 0; i < count; ++i) values[i] = all[rows[i]];
  Vector scores = scores_of(values, raw.ranked, ranker, column, found);
  Vector means = Vector::Zero(basis.cols());
  for (const int row : rows) means += basis.row(row).transpose();
  means /= static_cast<double>(count);
  regress(scores, adjustment.on_rows(rows), means, column, found);
  Vector residuals = Vector::Zero(all.size());
  for (Index i = 0; i < count; ++i) residuals[rows[i]] = scores[i];
  return residuals;
}

}  // namespace

Transforms describe_transforms(const std::vector<RawColumn>& columns,
                               const Matrix& weights,
                               const std::vector<int>& blocks,
                               const Matrix& basis, const Quantile quantile,
                               Team& team) {
  const Index n = basis.rows();
  const Index width = weights.rows();
  const Matrix none =
      Matrix::Constant(kKnots, width, std::numeric_limits<double>::quiet_NaN());
  Transforms found = {none,          none,
                      Vector(width), Matrix(basis.cols(), width),
                      Vector(width), Matrix::Zero(n, weights.cols())};
  const Adjustment adjustment(blocks, basis);
  std::vector<Matrix> sums(kTasks, found.scores);
  team.for_each(kTasks, [&](const Index task, int) {
    Ranker ranker(n, quantile);
    for (Index c = task; c < width; c += kTasks) {
      team.pulse();
      const Vector residuals =
          describe(columns[c], adjustment, basis, ranker, c, found);
      found.lengths[c] = found.lengths[c] > 0 ? found.lengths[c] : 1;
      sums[task].noalias() += residuals * (weights.row(c) / found.lengths[c]);
    }
  });
  for (const Matrix& sum : sums) found.scores += sum;
  return found;
}

}  // namespace sccatest
