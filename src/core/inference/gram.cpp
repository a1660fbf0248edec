#include "core/inference/gram.h"

#include <algorithm>

#include "core/data/aligned.h"
#include "core/data/probes.h"
#include "core/inference/smearing.h"

namespace sccatest {
namespace {

constexpr Index kGramColumnsPerTask = 48;

// Calls use(panel) with a few weighted columns at a time, transposed.
template <typename Use>
void for_each_panel(Team& team, const Gram& gram, const Use& use) {
  const Index n = gram.rows();
  const auto width = static_cast<Index>(gram.columns.size());
  const Index most = std::clamp<Index>((1 << 20) / n, kernels::kOctet, 504);
  Matrix panel;
  for (Index first = 0; first < width; first += most) {
    panel.resize(std::min(most, width - first), n);
    team.for_runs(
        panel.rows(), kGramColumnsPerTask,
        [&](const Index start, const Index count) {
          Matrix some(n, count);
          for (Index c = 0; c < count; ++c) {
            some.col(c) = Vector::Map(gram.columns[first + start + c], n);
          }
          panel.middleRows(start, count) = gram.weigh(some).transpose();
        });
    use(panel);
  }
}

}  // namespace

CleanGram::CleanGram(const Machine& machine, const Gram& given,
                     const Subjects& subjects, const Matrix& basis)
    : gram(given), given_within(given.within(machine.team, subjects)) {
  const Smearing smearing(machine.kernel, subjects, basis);
  const Vector solution = smearing.undo(given_within, machine.team);
  within = given_within + solution - smearing.apply(solution);
  gram.extra.subtract_symmetric(basis, -smearing.correction(solution));
}

// The lower triangle is summed, and then mirrored.
Matrix CleanGram::whole(const Machine& machine,
                        const Subjects& subjects) const {
  const Index n = gram.rows();
  Matrix matrix = large_matrix(n, n);
  const auto for_runs = [&](const auto& body) {
    machine.team.for_runs(n, kGramColumnsPerTask, body);
  };
  const Matrix extras = gram.extra.values.transpose();
  for_runs([&](const Index first, const Index count) {
    matrix.block(first, first, n - first, count) = cross_product(
        machine.kernel, extras.rightCols(n - first),
        gram.extra.signs.asDiagonal() * extras.middleCols(first, count));
  });
  for_each_panel(machine.team, gram, [&](const Matrix& panel) {
    for_runs([&](const Index first, const Index count) {
      matrix.block(first, first, n - first, count) +=
          cross_product(machine.kernel, panel.rightCols(n - first),
                        panel.middleCols(first, count));
    });
  });
  for_runs([&](const Index first, const Index count) {
    for (Index i = 0; i < first; i += kGramColumnsPerTask) {
      matrix.block(i, first, kGramColumnsPerTask, count) =
          matrix.block(first, i, count, kGramColumnsPerTask).transpose();
    }
  });
  subjects.for_each_entry(
      [&](const int i, const int j, Index) { matrix(i, j) = 0; });
  return matrix;
}

Vector CleanGram::corrections(const Machine& machine, const Subjects& subjects,
                              const Matrix& directions) const {
  const Matrix more = gram.extra.signs.asDiagonal() *
                      inner(machine, gram.extra.values, directions).cwiseAbs2();
  const Matrix left_out =
      directions.cwiseProduct(subjects.multiply(within, directions));
  return more.colwise().sum() - left_out.colwise().sum();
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
