#include "core/inference/held_out.h"

#include <algorithm>
#include <utility>

#include "core/inference/smearing.h"

namespace sccatest {
namespace {

// The sums of a and of b over one subject's rows.
struct Score {
  double rows = 0;
  double a = 0;
  double b = 0;
};

// Two matrices with a row for each of the table's. The form between rows i and
// k is the inner product of row i of the first with row k of the second.
PerSide<Matrix> scoring_factors(const Problem& problem, const Fit& found) {
  const View& view = found.view();
  const Index n = problem.rows();
  const Fit fit = fit_columns(problem, {view.rows, view.size, n},
                              {found.columns(kX), found.columns(kY)});
  const double trace = std::sqrt(fit.pillai());
  const Matrix coherence = fit.basis(kX).transpose() * fit.basis(kY);
  const Matrix x =
      fit.extended_basis(kX) * coherence *
      (trace > kZeroTrace ? static_cast<double>(view.size) / trace : 0);
  PerSide<Matrix> factors = {x, x};
  for (Index i = 0; i < n; ++i) {
    factors[kX].row(view.rows[kX][i]) = x.row(i);
    factors[kY].row(view.rows[kY][i]) = fit.extended_basis(kY).row(i);
  }
  return factors;
}

// Each row's a, less what adjusting has smeared into it from other subjects.
Vector unsmeared_scores(const PerSide<Matrix>& factors,
                        const HeldOutSettings& settings,
                        const Smearing& smearing, Team& team) {
  const Subjects& subjects = settings.subjects;
  const Matrix& x = factors[kX];
  const Matrix& y = factors[kY];
  if (settings.basis.cols() == 0) return x.cwiseProduct(y).rowwise().sum();
  const Vector forms =
      smearing.undo(subjects.symmetric_product(x, y) / 2, team);
  Vector scores(subjects.rows());
  for (int i = 0; i < scores.size(); ++i)
    scores[i] = forms[subjects.entry(i, i)];
  return scores * settings.freedom;
}

// Of `count` rows, in the memory of `sums`.
void second_moments(const Matrix& factor, const int* const rows,
                    const Index count, Matrix& sums) {
  sums.setZero(factor.cols(), factor.cols());
  for (const int* row = rows; row < rows + count; ++row) {
    for (Index j = 0; j < sums.cols(); ++j) {
      for (Index i = 0; i < sums.rows(); ++i)
        sums(i, j) += factor(*row, i) * factor(*row, j);
    }
  }
}

// The view lists each unfitted subject's rows together.
std::vector<Score> score_held_out(const Problem& problem, const Fit& fit,
                                  const HeldOutSettings& settings,
                                  const Smearing& smearing) {
  const View& view = fit.view();
  const PerSide<Matrix> factors = scoring_factors(problem, fit);
  const Vector scores =
      unsmeared_scores(factors, settings, smearing, problem.team);
  const int* rows = view.rows[kX] + view.size;
  const Index unfitted = problem.rows() - view.size;
  PerSide<Matrix> all;
  for (const Side side : kSides)
    second_moments(factors[side], rows, unfitted, all[side]);

  std::vector<Score> scored;
  PerSide<Matrix> own;
  while (rows < view.rows[kX] + view.horizon) {
    const Index size = settings.subjects.size(settings.subjects.of(*rows));
    for (const Side side : kSides)
      second_moments(factors[side], rows, size, own[side]);
    const double squares = own[kX].cwiseProduct(all[kY] - own[kY]).sum() +
                           own[kY].cwiseProduct(all[kX] - own[kX]).sum();
    Score score = {
        static_cast<double>(size), 0,
        std::max(squares, 0.0) / static_cast<double>(2 * (unfitted - size))};
    for (Index i = 0; i < size; ++i) score.a += scores[*rows++];
    scored.push_back(score);
  }
  return scored;
}

// In multiply-adds, roughly. Undoing the smearing takes about eight steps.
double scoring_cost(const HeldOutSettings& settings) {
  const Index k = settings.basis.cols();
  return static_cast<double>(settings.subjects.rows() * (1000 + 16 * k * k) +
                             settings.subjects.entries() * 100 * k);
}

// The standard error of a mean over `rows`, from each subject's influence.
double standard_error(const Array& influence, const double rows) {
  const auto count = static_cast<double>(influence.size());
  return std::sqrt(influence.square().sum() * count / (count - 1)) / rows;
}

void combine_held_out(const std::vector<Score>& scores, HeldOut& result) {
  Score total;
  for (const Score& score : scores) {
    total = {total.rows + score.rows, total.a + score.a, total.b + score.b};
  }
  const double spread = std::sqrt(total.b / total.rows);
  if (!(spread > kZeroTrace)) {
    // Nothing varies among the scored rows, so they tell as little as noise.
    result.estimates.push_back(0);
    result.standard_errors.push_back(1 / std::sqrt(scores.size()));
    return;
  }
  const double estimate = total.a / total.rows / spread;
  Array influence(scores.size());
  for (Index g = 0; g < influence.size(); ++g) {
    influence[g] = (scores[g].a - estimate * scores[g].b / spread) / spread;
  }
  result.estimates.push_back(estimate);
  result.standard_errors.push_back(standard_error(influence, total.rows));
}

double sample_standard_error(const Fit& fit, const Subjects& subjects) {
  const Array gradient = fit.gradient(true);
  Array influence = Array::Zero(subjects.count());
  for (Index i = 0; i < gradient.size(); ++i)
    influence[subjects.of(i)] += gradient[i];
  return standard_error(influence, static_cast<double>(gradient.size()));
}

// From an order of the subjects to one of their rows.
Ordering cut_by_subject(const int* const order,
                        const HeldOutSettings& settings) {
  const Subjects& subjects = settings.subjects;
  Ordering ordering;
  std::vector<Index> ends = {0};
  for (Index k = 0; k < subjects.count(); ++k) {
    const int* const members = subjects.members(order[k]);
    ordering.rows.insert(ordering.rows.end(), members,
                         members + subjects.size(order[k]));
    ends.push_back(static_cast<Index>(ordering.rows.size()));
  }
  for (const int count : settings.fitted)
    ordering.fitted.push_back(ends[count]);
  return ordering;
}

}  // namespace

HeldOut estimate_held_out(const Problem& problem, const SearchSettings& search,
                          const HeldOutSettings& settings) {
  std::vector<Ordering> orderings(settings.orderings.size());
  for (std::size_t k = 0; k < orderings.size(); ++k) {
    orderings[k] = cut_by_subject(settings.orderings[k], settings);
  }
  HeldOut result;
  std::vector<std::vector<Score>> checkpoints(orderings.size() *
                                              settings.fitted.size());
  const Smearing smearing(problem.kernel, settings.subjects, settings.basis);
  const auto score = [&](const Index point, Index /*sparsity*/,
                         const Fit& fit) {
    checkpoints[point] = score_held_out(problem, fit, settings, smearing);
  };
  const auto whole = [&](const Fit& fit) {
    result.sample_standard_error =
        sample_standard_error(fit, settings.subjects);
  };
  SearchSettings scored = search;
  scored.handling_cost = scoring_cost(settings);
  result.selected =
      run_checkpoints(problem, scored, std::move(orderings), score, whole)
          .front();

  std::vector<Score> scores;
  for (std::size_t k = 0; k < checkpoints.size(); ++k) {
    scores.insert(scores.end(), checkpoints[k].begin(), checkpoints[k].end());
    if ((k + 1) % settings.fitted.size() == 0) {
      combine_held_out(scores, result);
      scores.clear();
    }
  }
  return result;
}

}  // namespace sccatest
