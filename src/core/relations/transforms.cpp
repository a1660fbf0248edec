#include "core/relations/transforms.h"

#include <limits>

#include "core/data/adjustment.h"
#include "core/relations/ridge.h"

namespace sccatest {
namespace {

// Each knot is the lowest value in its stretch of the scores, and the last
// stretch holds the highest score alone.
void place_knots(const Vector& values, const Vector& scores, const Index column,
                 Transforms& found) {
  const double lowest = scores.minCoeff();
  const double range = scores.maxCoeff() - lowest;
  for (Index i = 0; i < values.size(); ++i) {
    const auto knot = static_cast<Index>(
        range > 0 ? (scores[i] - lowest) / range * (kKnots - 1) : 0);
    if (values[i] >= found.knot_values(knot, column)) continue;
    found.knot_values(knot, column) = values[i];
    found.knot_scores(knot, column) = scores[i];
  }
}

// The rows of `basis` and of `blocks` are those of `scores`.
void regress(Vector scores, const Adjustment& blocks, const Matrix& basis,
             const bool orthonormal, const Index column, Transforms& found) {
  const double mean = scores.mean();
  blocks.centre(scores);
  auto coordinates = found.coordinates.col(column);
  found.origins[column] = mean;
  if (orthonormal || basis.cols() == 0) {
    coordinates = basis.transpose() * scores;
    scores -= basis * coordinates;
  } else {
    Matrix centred = basis;
    for (Index k = 0; k < basis.cols(); ++k) blocks.centre(centred.col(k));
    const Matrix turn = whitener(centred.transpose() * centred);
    coordinates =
        turn * Vector(turn.transpose() * Vector(centred.transpose() * scores));
    scores -= centred * coordinates;
    found.origins[column] -= Vector(basis * coordinates).mean();
  }
  found.lengths[column] = scores.stableNorm();
}

}  // namespace

Transforms describe_transforms(const std::vector<RawColumn>& columns,
                               const std::vector<int>& blocks,
                               const Matrix& basis, const Quantile quantile,
                               Team& team) {
  const Index n = basis.rows();
  const auto width = static_cast<Index>(columns.size());
  const Matrix none =
      Matrix::Constant(kKnots, width, std::numeric_limits<double>::quiet_NaN());
  Transforms found = {none, none, Vector(width), Matrix(basis.cols(), width),
                      Vector(width)};
  const Adjustment means(blocks, Matrix(n, 0));
  std::vector<Ranker> rankers(team.size(), Ranker(n, quantile));
  team.for_each(width, [&](const Index c, const int worker) {
    std::vector<int> rows;
    rows.reserve(n);
    for (int i = 0; i < n; ++i) {
      if (!std::isnan(columns[c].values[i])) rows.push_back(i);
    }
    const auto count = static_cast<Index>(rows.size());
    Vector values(count);
    for (Index i = 0; i < count; ++i) values[i] = columns[c].values[rows[i]];
    Vector scores = values;
    if (columns[c].ranked) {
      rankers[worker].score(scores);
      place_knots(values, scores, c, found);
    }
    if (count == n) return regress(scores, means, basis, true, c, found);
    Matrix observed(count, basis.cols());
    for (Index i = 0; i < count; ++i) observed.row(i) = basis.row(rows[i]);
    regress(scores, means.on_rows(rows), observed, false, c, found);
  });
  return found;
}

}  // namespace sccatest
