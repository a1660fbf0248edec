#include "core/relations/members.h"

#include <algorithm>
#include <cmath>
#include <limits>

namespace sccatest {
namespace {

constexpr Index kValuesPerRun = 1 << 16;

}  // namespace

ScoreProducts multiply_scores(const std::vector<const double*>& columns,
                              const Eigen::Ref<const Matrix>& scores,
                              const Subjects& subjects, Team& team) {
  const Index n = scores.rows();
  const auto width = static_cast<Index>(columns.size());
  ScoreProducts found = {Matrix(width, scores.cols()),
                         Matrix(width, scores.cols())};
  Matrix shares(subjects.count(), scores.cols());
  for (Index k = 0; k < scores.cols(); ++k)
    subjects.sum_each(scores.col(k).cwiseAbs2(), shares.col(k));
  team.for_runs(
      width, 1 + kValuesPerRun / n, [&](const Index first, const Index count) {
        Vector parts(subjects.count());
        for (Index c = first; c < first + count; ++c) {
          const auto column = Vector::Map(columns[c], n);
          for (Index k = 0; k < scores.cols(); ++k) {
            subjects.sum_each(column.cwiseProduct(scores.col(k)), parts);
            const double sum = parts.sum();
            found.sums(c, k) = sum;
            found.squares(c, k) = (parts - sum * shares.col(k)).squaredNorm();
          }
        }
        team.pulse();
      });
  return found;
}

Overlap observed_overlap(const Eigen::Ref<const Vector>& x,
                         const Eigen::Ref<const Vector>& y) {
  Index rows = 0;
  Eigen::Array2d sums = Eigen::Array2d::Zero();
  Eigen::Array2d squares = Eigen::Array2d::Zero();
  double product = 0;
  for (Index i = 0; i < x.size(); ++i) {
    if (std::isnan(x[i] + y[i])) continue;
    const Eigen::Array2d both(x[i], y[i]);
    ++rows;
    sums += both;
    squares += both.square();
    product += both.prod();
  }
  const auto count = static_cast<double>(std::max<Index>(rows, 1));
  const Eigen::Array2d spreads = squares - sums.square() / count;
  if ((spreads <= kExplainedTolerance * squares).any())
    return {rows, std::numeric_limits<double>::quiet_NaN()};
  const double covariance = product - sums.prod() / count;
  return {rows, std::clamp(covariance / std::sqrt(spreads.prod()), -1.0, 1.0)};
}

}  // namespace sccatest
