#include "core/inference/held_out.h"

#include <algorithm>

namespace sccatest {
namespace {

// The sums of a and of b over one subject's rows.
struct Score {
  double rows = 0;
  double a = 0;
  double b = 0;
};

struct Checkpoint {
  std::vector<Score> scores;
  PerSide<std::vector<Index>> columns;
};

// The view lists each unfitted subject's rows together.
Checkpoint score_checkpoint(const Problem& problem, const Fit& found,
                            const HeldOutSettings& settings) {
  const Subjects& subjects = settings.subjects;
  const View& view = found.view();
  Checkpoint point = {{}, {found.columns(kX), found.columns(kY)}};
  const Index n = problem.rows();
  const Fit fit =
      fit_columns(problem, {view.rows, view.size, n}, point.columns);
  const Index unfitted = n - view.size;
  // A row's a is the inner product of its x and y.
  Matrix x = Matrix::Zero(unfitted, fit.count(kY));
  const Matrix y =
      fit.extended_basis(kY).bottomRows(unfitted) * std::sqrt(view.size);
  if (std::sqrt(fit.pillai()) > kZeroTrace) {
    x = fit.extended_basis(kX).bottomRows(unfitted) *
        (fit.basis(kX).transpose() * fit.basis(kY)) *
        std::sqrt(static_cast<double>(view.size) / fit.pillai());
  }
  const Matrix all_x = x.transpose() * x;
  const Matrix all_y = y.transpose() * y;

  for (Index first = 0; view.size + first < view.horizon;) {
    const Index size =
        subjects.size(subjects.of(view.rows[kX][view.size + first]));
    const Matrix own_x =
        x.middleRows(first, size).transpose() * x.middleRows(first, size);
    const Matrix own_y =
        y.middleRows(first, size).transpose() * y.middleRows(first, size);
    const double squares = own_x.cwiseProduct(all_y - own_y).sum() +
                           own_y.cwiseProduct(all_x - own_x).sum();
    point.scores.push_back(
        {static_cast<double>(size),
         x.middleRows(first, size)
             .cwiseProduct(y.middleRows(first, size))
             .sum(),
         std::max(squares, 0.0) / static_cast<double>(2 * (unfitted - size))});
    first += size;
  }
  return point;
}

// The standard error of a mean over `rows`, from each subject's influence.
double standard_error(const Array& influence, const double rows) {
  const auto count = static_cast<double>(influence.size());
  return std::sqrt(influence.square().sum() * count / (count - 1)) / rows;
}

void combine(const std::vector<Score>& scores, HeldOut& result) {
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

// Lists the rows of an ordering in `rows`, and adds its checkpoints, last
// first.
void add_views(const HeldOutSettings& settings, const int* const ordering,
               int* const rows, std::vector<View>& views) {
  const Subjects& subjects = settings.subjects;
  std::vector<Index> ends = {0};
  for (Index k = 0; k < subjects.count(); ++k) {
    std::copy_n(subjects.members(ordering[k]), subjects.size(ordering[k]),
                rows + ends.back());
    ends.push_back(ends.back() + subjects.size(ordering[k]));
  }
  // Rows that are sorted are read faster.
  std::sort(rows, rows + ends[settings.fitted.front()]);
  Index horizon = subjects.rows();
  for (auto count = settings.fitted.rbegin(); count != settings.fitted.rend();
       ++count) {
    views.push_back({{rows, rows}, ends[*count], horizon});
    horizon = ends[*count];
  }
}

}  // namespace

HeldOut estimate_held_out(const Problem& problem, const SearchSettings& search,
                          const HeldOutSettings& settings) {
  const Index n = problem.rows();
  const std::vector<int> all_rows = natural_order(n);
  std::vector<View> views = {{{all_rows.data(), all_rows.data()}, n, n}};
  std::vector<int> rows(settings.orderings.size() * n);
  for (std::size_t k = 0; k < settings.orderings.size(); ++k) {
    add_views(settings, settings.orderings[k], &rows[k * n], views);
  }

  HeldOut result;
  std::vector<Checkpoint> checkpoints(views.size() - 1);
  search_views(problem, views, search,
               [&](const Index view, Index /*level*/, const Fit& fit) {
                 if (view > 0) {
                   checkpoints[view - 1] =
                       score_checkpoint(problem, fit, settings);
                   return;
                 }
                 result.steps = fit.steps();
                 result.sample_standard_error =
                     sample_standard_error(fit, settings.subjects);
               });

  std::vector<Score> scores;
  for (std::size_t k = 0; k < checkpoints.size(); ++k) {
    const Checkpoint& point = checkpoints[k];
    scores.insert(scores.end(), point.scores.begin(), point.scores.end());
    if ((k + 1) % settings.fitted.size() == 0) {
      combine(scores, result);
      scores.clear();
    }
    for (const Side side : kSides) {
      std::vector<Index>& all = result.selections[side];
      all.insert(all.end(), point.columns[side].begin(),
                 point.columns[side].end());
    }
  }
  return result;
}

}  // namespace sccatest
