#include "core/relations/components.h"

#include <algorithm>

#include "core/data/probes.h"
#include "core/relations/ridge.h"

namespace sccatest {
namespace {

// More rounds sharpen only the weak components, which the ridge shrinks anyway.
constexpr int kRounds = 3;
// A component explains a column by half if it has this share of the largest
// one's variance. So only the strong ones lower a column's uniqueness.
constexpr double kStrongShare = 0.5;

constexpr Index kColumnsPerTask = 120;
constexpr Index kRowsPerTask = 48;
constexpr Index kColumnsPerPanel = 504;

// Calls use(first, products) with X' vectors, for a few columns of X at a time.
template <typename Use>
void for_each_product(const Problem& problem, const Side side,
                      const Matrix& vectors, const Use& use) {
  const PackedProbes probes(problem.kernel, vectors);
  problem.team.for_runs(
      problem.width(side), kColumnsPerTask,
      [&](const Index first, const Index count) {
        std::vector<kernels::Column> columns;
        for (Index c = first; c < first + count; ++c)
          columns.push_back({problem.tables[side].column(c).values, 1, 0});
        use(first, probes.multiply(columns));
      });
}

// X weights.
Matrix combine_columns(const Problem& problem, const Side side,
                       const Matrix& weights) {
  const Index rows = problem.rows();
  Matrix sums = Matrix::Zero(rows, weights.cols());
  for (Index first = 0; first < weights.rows(); first += 8 * kColumnsPerPanel) {
    const Index end = std::min(weights.rows(), first + 8 * kColumnsPerPanel);
    problem.team.for_runs(
        rows, kRowsPerTask, [&](const Index top, const Index height) {
          for (Index start = first; start < end; start += kColumnsPerPanel) {
            const Index count = std::min(kColumnsPerPanel, end - start);
            std::vector<const double*> parts(count);
            for (Index c = 0; c < count; ++c) {
              parts[c] = problem.tables[side].column(start + c).values + top;
            }
            sums.middleRows(top, height) +=
                PackedProbes(problem.kernel, parts, height)
                    .multiply(weights.middleRows(start, count))
                    .transpose();
          }
        });
  }
  return sums;
}

// Replaces `tall` by its product with `small`, which has no more columns.
void multiply_in_place(const Problem& problem, Matrix& tall,
                       const Matrix& small) {
  problem.team.for_runs(
      tall.rows(), kColumnsPerPanel, [&](const Index top, const Index height) {
        auto part = tall.middleRows(top, height);
        part.leftCols(small.cols()) =
            cross_product(problem.kernel, Matrix(part.transpose()), small);
      });
  tall.conservativeResize(tall.rows(), small.cols());
}

Matrix gram_of(const Problem& problem, const Matrix& tall) {
  Matrix gram = Matrix::Zero(tall.cols(), tall.cols());
  for (Index top = 0; top < tall.rows(); top += kColumnsPerPanel) {
    const auto part =
        tall.middleRows(top, std::min(kColumnsPerPanel, tall.rows() - top));
    gram += own_product(problem.kernel, part);
  }
  return gram;
}

Array uniqueness_of(const Problem& problem, const Side side, Matrix scores) {
  const Matrix gram = gram_of(problem, scores);
  const double penalty = kStrongShare * largest_eigenvalue(gram);
  multiply_in_place(
      problem, scores,
      ridge_whitener(gram, Vector::Constant(gram.rows(), penalty)));
  Array shares(problem.width(side));
  for_each_product(problem, side, scores,
                   [&](const Index first, const Matrix& products) {
                     shares.segment(first, products.rows()) =
                         1 - products.array().square().rowwise().sum();
                   });
  return shares;
}

}  // namespace

Components leading_components(const Problem& problem, const Side side,
                              const Matrix& start, const double share) {
  Components found = {{}, start, {}};
  for (int round = 0; round < kRounds; ++round) {
    found.weights.resize(problem.width(side), found.scores.cols());
    for_each_product(problem, side, found.scores,
                     [&](const Index first, const Matrix& products) {
                       found.weights.middleRows(first, products.rows()) =
                           products;
                     });
    multiply_in_place(problem, found.weights,
                      whitener(gram_of(problem, found.weights)));
    found.scores = combine_columns(problem, side, found.weights);
    problem.team.pulse(share / kRounds);
  }
  found.uniqueness = uniqueness_of(problem, side, found.scores);
  return found;
}

}  // namespace sccatest
