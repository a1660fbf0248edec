#include "core/inference/gram.h"

#include <algorithm>

#include "core/data/probes.h"
#include "core/inference/smearing.h"

namespace sccatest {
namespace {

// Calls use(panel) with a few columns at a time, transposed.
template <typename Use>
void for_each_panel(const Problem& problem, const Side side, const Use& use) {
  const Index n = problem.rows();
  const Index most = std::clamp<Index>((1 << 20) / n, kOctet, 504);
  Matrix panel;
  for (Index first = 0; first < problem.width(side); first += most) {
    problem.team.pulse();
    panel.resize(std::min(most, problem.width(side) - first), n);
    for (Index start = 0; start < panel.rows(); start += kOctet) {
      const Index end = std::min(panel.rows(), start + kOctet);
      for (Index i = 0; i < n; ++i) {
        for (Index c = start; c < end; ++c) {
          panel(c, i) = problem.tables[side].column(first + c).values[i];
        }
      }
    }
    use(panel);
  }
}

// The diagonal of X X'.
Array squared_rows(const Problem& problem, const Side side) {
  Array squares = Array::Zero(problem.rows());
  for (Index c = 0; c < problem.width(side); ++c) {
    const double* const values = problem.tables[side].column(c).values;
    squares += Array::Map(values, squares.size()).square();
  }
  return squares;
}

}  // namespace

Matrix gram_matrix(const Problem& problem, const Side side) {
  constexpr Index kColumnsPerTask = 48;
  const Index n = problem.rows();
  Matrix gram = Matrix::Zero(n, n);
  for_each_panel(problem, side, [&](const Matrix& panel) {
    problem.team.for_each(
        ceil_div(n, kColumnsPerTask), [&](const Index task, int) {
          const Index first = task * kColumnsPerTask;
          const Index count = std::min(kColumnsPerTask, n - first);
          gram.block(first, first, n - first, count) +=
              cross_product(problem.kernel, panel.rightCols(n - first),
                            panel.middleCols(first, count));
        });
  });
  return gram.selfadjointView<Eigen::Lower>();
}

CleanGram::CleanGram(const Problem& problem, const Side side,
                     const Subjects& subjects, const Matrix& basis,
                     const Matrix& stand_ins) {
  Vector target = Vector::Zero(subjects.entries());
  const auto add_panel = [&](const Matrix& panel) {
    subjects.for_each_entry([&](const int i, const int j, const Index entry) {
      if (i == j) problem.team.pulse();
      target[entry] += panel.col(i).dot(panel.col(j));
    });
  };
  if (subjects.count() < subjects.rows()) {
    for_each_panel(problem, side, add_panel);
  } else {
    const Array squares = squared_rows(problem, side);
    for (int i = 0; i < squares.size(); ++i) {
      target[subjects.entry(i, i)] = squares[i];
    }
  }
  add_panel(stand_ins.transpose());
  const Smearing smearing = {subjects, basis};
  const Vector solution = smearing.undo(target, problem.team);
  within = target + solution - smearing.apply(solution);

  // Q B' + B Q' is a difference of squares, which like sizes keep accurate.
  const Matrix b = smearing.correction(solution);
  const double balance = std::sqrt(std::max(b.norm(), 1e-100));
  const Index k = basis.cols();
  const Index count = stand_ins.cols() + 2 * k;
  extra = {Matrix(basis.rows(), count), Vector::Ones(count)};
  extra.values.leftCols(stand_ins.cols()) = stand_ins;
  extra.values.middleCols(stand_ins.cols(), k) =
      (basis * balance + b / balance) * std::sqrt(0.5);
  extra.values.rightCols(k) = (basis * balance - b / balance) * std::sqrt(0.5);
  extra.signs.tail(k).setConstant(-1);
}

void CleanGram::weigh(const Subjects& subjects, const Vector& weights) {
  extra.values = subjects.multiply(weights, extra.values);
  for (Index g = 0, offset = 0; g < subjects.count(); ++g) {
    const Index size = subjects.size(g);
    const auto weight = Matrix::Map(&weights[offset], size, size);
    auto own = Matrix::Map(&within[offset], size, size);
    own = weight * Matrix(own * weight);
    offset += size * size;
  }
}

Matrix clean_matrix(const Problem& problem, Matrix gram,
                    const SignedColumns& extra, const Subjects& subjects) {
  const Matrix rows = extra.values.transpose();
  gram += cross_product(problem.kernel, rows, extra.signs.asDiagonal() * rows);
  subjects.for_each_entry(
      [&](const int i, const int j, Index) { gram(i, j) = 0; });
  return gram;
}

}  // namespace sccatest
