#include "core/relations/components.h"

#include <algorithm>

#include "core/data/probes.h"
#include "core/data/products.h"
#include "core/relations/ridge.h"

namespace sccatest {
namespace {

// More rounds sharpen only the weak components, which the ridge shrinks anyway.
constexpr int kRounds = 3;
// A component explains a column by half if it has this share of the largest
// one's variance. So only the strong ones lower a column's uniqueness.
constexpr double kStrongShare = 0.5;

constexpr Index kColumnsPerPanel = 504;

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

Array uniqueness_of(const Problem& problem, const Columns& columns,
                    Matrix scores) {
  const Matrix gram = gram_of(problem, scores);
  const double penalty = kStrongShare * largest_eigenvalue(gram);
  multiply_in_place(
      problem, scores,
      ridge_whitener(gram, Vector::Constant(gram.rows(), penalty)));
  const Matrix products =
      column_products({problem.kernel, problem.team}, columns, scores);
  return 1 - products.array().square().rowwise().sum();
}

}  // namespace

Components leading_components(const Problem& problem, const Side side,
                              const Matrix& start, const double share) {
  const Machine machine = {problem.kernel, problem.team};
  Columns columns(problem.width(side));
  for (Index c = 0; c < problem.width(side); ++c)
    columns[c] = problem.tables[side].column(c).values;
  Components found = {{}, start, {}};
  for (int round = 0; round < kRounds; ++round) {
    found.weights = column_products(machine, columns, found.scores);
    multiply_in_place(problem, found.weights,
                      whitener(gram_of(problem, found.weights)));
    found.scores =
        combine_columns(machine, columns, problem.rows(), found.weights);
    problem.team.pulse(share / kRounds);
  }
  found.uniqueness = uniqueness_of(problem, columns, found.scores);
  return found;
}

}  // namespace sccatest
