#include "core/inference/gram.h"

#include <algorithm>
#include <utility>

#include "core/data/probes.h"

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
          panel(c, i) = problem.blocks[side].column(first + c).values[i];
        }
      }
    }
    use(panel);
  }
}

// B of the header.
Matrix half_correction(const Subjects& subjects, const Matrix& basis,
                       const Vector& entries) {
  const Matrix product = subjects.multiply(entries, basis);
  return product - basis * (basis.transpose() * product) / 2;
}

// The entries of P D P within subjects.
Vector projected(const Subjects& subjects, const Matrix& basis,
                 Vector entries) {
  const Matrix q = basis.transpose();
  const Matrix b = half_correction(subjects, basis, entries).transpose();
  subjects.for_each_entry([&](const int i, const int j, const Index entry) {
    entries[entry] -= q.col(i).dot(b.col(j)) + b.col(i).dot(q.col(j));
  });
  return entries;
}

// D, by conjugate gradients. It may not be unique, but P D P is.
Vector solve_within(const Subjects& subjects, const Matrix& basis,
                    const Vector& target, Team& team) {
  constexpr int kMostSteps = 2000;
  const double enough = kGramTolerance * kGramTolerance * target.squaredNorm();
  Vector solution = Vector::Zero(target.size());
  Vector residual = target;
  Vector direction = target;
  double left = residual.squaredNorm();
  for (int step = 0; step < kMostSteps && left > enough; ++step) {
    team.pulse();
    const Vector image = projected(subjects, basis, direction);
    const double curvature = direction.dot(image);
    if (curvature <= kGramTolerance * direction.squaredNorm()) break;
    solution += left / curvature * direction;
    residual -= left / curvature * image;
    const double before = std::exchange(left, residual.squaredNorm());
    direction = residual + left / before * direction;
  }
  return solution;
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
                     const Subjects& subjects, const Matrix& basis) {
  Vector target = Vector::Zero(subjects.entries());
  for_each_panel(problem, side, [&](const Matrix& panel) {
    subjects.for_each_entry([&](const int i, const int j, const Index entry) {
      if (i == j) problem.team.pulse();
      target[entry] += panel.col(i).dot(panel.col(j));
    });
  });
  const Vector solution = solve_within(subjects, basis, target, problem.team);
  within = target + solution - projected(subjects, basis, solution);

  // Q B' + B Q' is a difference of squares, which like sizes keep accurate.
  const Matrix b = half_correction(subjects, basis, solution);
  const double balance = std::sqrt(std::max(b.norm(), 1e-100));
  const Index k = basis.cols();
  extra = {Matrix(basis.rows(), 2 * k), Vector::Ones(2 * k)};
  extra.values.leftCols(k) = (basis * balance + b / balance) * std::sqrt(0.5);
  extra.values.rightCols(k) = (basis * balance - b / balance) * std::sqrt(0.5);
  extra.signs.tail(k).setConstant(-1);
}

void CleanGram::weigh(const Subjects& subjects, const Vector& weights) {
  extra.values = subjects.multiply(weights, extra.values);
  for (Index g = 0, offset = 0; g < subjects.count(); ++g) {
    const Index size = subjects.size(g);
    const auto weight = Matrix::Map(&weights[offset], size, size);
    auto block = Matrix::Map(&within[offset], size, size);
    block = weight * Matrix(block * weight);
    offset += size * size;
  }
}

Matrix clean_matrix(Matrix gram, const SignedColumns& extra,
                    const Subjects& subjects) {
  gram.noalias() += Matrix(extra.values * extra.signs.asDiagonal()) *
                    extra.values.transpose();
  subjects.for_each_entry(
      [&](const int i, const int j, Index) { gram(i, j) = 0; });
  return gram;
}

}  // namespace sccatest
