#include "core/inference/gram.h"

#include <algorithm>

#include "core/data/aligned.h"
#include "core/data/probes.h"
#include "core/inference/smearing.h"

namespace sccatest {
namespace {

constexpr Index kGramColumnsPerTask = 48;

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
  const Smearing smearing(problem.kernel, subjects, basis);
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
    const auto weight = subjects.part(weights, g);
    auto own = Matrix::Map(&within[offset], weight.rows(), weight.cols());
    own = weight * Matrix(own * weight);
    offset += weight.size();
  }
}

// The lower triangle is summed, and then mirrored.
Matrix clean_matrix(const Problem& problem, const Side side,
                    const SignedColumns& extra, const Subjects& subjects) {
  const Index n = problem.rows();
  Matrix gram = large_matrix(n, n);
  const auto for_runs = [&](const auto& body) {
    problem.team.for_runs(n, kGramColumnsPerTask, body);
  };
  const Matrix extras = extra.values.transpose();
  for_runs([&](const Index first, const Index count) {
    gram.block(first, first, n - first, count) = cross_product(
        problem.kernel, extras.rightCols(n - first),
        extra.signs.asDiagonal() * extras.middleCols(first, count));
  });
  for_each_panel(problem, side, [&](const Matrix& panel) {
    for_runs([&](const Index first, const Index count) {
      gram.block(first, first, n - first, count) +=
          cross_product(problem.kernel, panel.rightCols(n - first),
                        panel.middleCols(first, count));
    });
  });
  for_runs([&](const Index first, const Index count) {
    for (Index i = 0; i < first; i += kGramColumnsPerTask) {
      gram.block(i, first, kGramColumnsPerTask, count) =
          gram.block(first, i, count, kGramColumnsPerTask).transpose();
    }
  });
  subjects.for_each_entry(
      [&](const int i, const int j, Index) { gram(i, j) = 0; });
  return gram;
}

void weigh_matrix(Team& team, const Subjects& subjects, const Vector& weights,
                  Matrix& matrix) {
  team.for_each(subjects.count(), [&](const Index g, int) {
    const int* const members = subjects.members(g);
    Matrix own(matrix.rows(), subjects.size(g));
    for (Index k = 0; k < own.cols(); ++k) own.col(k) = matrix.col(members[k]);
    own = subjects.multiply(weights, own);
    for (Index k = 0; k < own.cols(); ++k) {
      matrix.col(members[k]).noalias() = own * subjects.part(weights, g).col(k);
    }
  });
}

}  // namespace sccatest
