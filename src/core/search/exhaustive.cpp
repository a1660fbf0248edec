#include "core/search/exhaustive.h"

#include <algorithm>

#include "core/data/probes.h"
#include "core/search/greedy.h"

namespace sccatest {
namespace {

constexpr Index kWorkPerPulse = 1 << 20;

using Mask = Eigen::Array<bool, Eigen::Dynamic, 1>;

Mask varying_columns(const Problem& problem, const View& view,
                     const Side side) {
  return problem.tables[side]
             .sums_of_squares(0, problem.width(side), view.rows[side],
                              {view.size})
             .array() > 0;
}

double binomial(const Index total, const Index chosen) {
  double count = 1;
  for (Index k = 0; k < std::min(chosen, total - chosen); ++k) {
    count = count * static_cast<double>(total - k) / static_cast<double>(k + 1);
  }
  return count;
}

// Visits the subsets of one table depth first, and grows the Cholesky factor of
// their correlations on the way down.
class SubsetWalk {
 public:
  SubsetWalk(const Problem& problem, const View& view, const Side side,
             const Index size)
      : team_(problem.team),
        usable_(varying_columns(problem, view, side)),
        subset_(size),
        traces_(size),
        factor_(size, size) {
    const ColumnRange all = {side, 0, problem.width(side)};
    if (size > 1) correlations_ = correlations(problem, view, all, all);
  }

  // `signal` has a column of products for each variable. For each subset,
  // visit(trace) gets the sum of squares of its whitened signal.
  template <typename Visit>
  void run(const Matrix& signal, const Visit& visit) {
    whitened_.resize(signal.rows(), factor_.cols());
    const Index size = factor_.cols();
    Index depth = 0;
    for (Index column = 0;; ++column) {
      // Back up until enough columns are left to complete a subset.
      while (column + size - depth > usable_.size()) {
        if (depth == 0) return;
        column = subset_[--depth] + 1;
      }
      count_work((depth + 1) * (depth + signal.rows()));
      if (!usable_[column] || !factorise(depth, column)) continue;
      const double trace = traces_[depth] + whiten(signal, depth);
      if (depth + 1 == size) {
        visit(trace);
      } else {
        traces_[++depth] = trace;
      }
    }
  }

  const std::vector<Index>& subset() const { return subset_; }
  const Matrix& whitened() const { return whitened_; }

  double subset_count() const {
    return binomial(usable_.size(), factor_.cols());
  }

 private:
  void count_work(const Index work) {
    work_ += work;
    if (work_ <= kWorkPerPulse) return;
    work_ = 0;
    team_.pulse();
  }

  // The diagonal holds inverses. Returns false for a collinear column.
  bool factorise(const Index depth, const Index column) {
    double left = 1;
    for (Index k = 0; k < depth; ++k) {
      double entry = correlations_(column, subset_[k]);
      for (Index t = 0; t < k; ++t) entry -= factor_(t, k) * factor_(t, depth);
      entry *= factor_(k, k);
      factor_(k, depth) = entry;
      left -= entry * entry;
    }
    if (left <= kCollinearTolerance) return false;
    factor_(depth, depth) = 1 / std::sqrt(left);
    subset_[depth] = column;
    return true;
  }

  // Returns what the subset's newest column adds to the trace.
  double whiten(const Matrix& signal, const Index depth) {
    double increment = 0;
    for (Index i = 0; i < signal.rows(); ++i) {
      double entry = signal(i, subset_[depth]);
      for (Index k = 0; k < depth; ++k) {
        entry -= factor_(k, depth) * whitened_(i, k);
      }
      entry *= factor_(depth, depth);
      whitened_(i, depth) = entry;
      increment += entry * entry;
    }
    return increment;
  }

  Team& team_;
  Mask usable_;
  std::vector<Index> subset_;
  std::vector<double> traces_;  // of the columns before each depth
  Matrix correlations_;
  Matrix factor_;
  Matrix whitened_;
  Index work_ = 0;
};

template <typename Visit>
void visit_subsets(const Problem& problem, const View& view,
                   const Sparsity& sparsity, const double share,
                   const Visit& visit) {
  SubsetWalk x(problem, view, kX, sparsity[kX]);
  SubsetWalk y(problem, view, kY, sparsity[kY]);
  const double share_per_subset = share / x.subset_count();
  constexpr double kSharePerPulse = 1e-4;
  double unreported = 0;
  Matrix y_signal;
  x.run(correlations(problem, view, {kY, 0, problem.width(kY)},
                     {kX, 0, problem.width(kX)}),
        [&](double /*trace*/) {
          y_signal = x.whitened().transpose();
          y.run(y_signal, [&](const double trace) {
            visit(x.subset(), y.subset(), trace);
          });
          unreported += share_per_subset;
          if (unreported >= kSharePerPulse * share) {
            problem.team.pulse(unreported);
            unreported = 0;
          }
        });
}

// The first columns of each table that are not collinear, up to the sparsity.
PerSide<std::vector<Index>> first_subsets(const Problem& problem,
                                          const View& view,
                                          const Sparsity& sparsity) {
  Fit fit(problem, view, sparsity);
  for (const Side side : kSides) {
    for (Index c = 0;
         c < problem.width(side) && fit.count(side) < sparsity[side]; ++c) {
      problem.team.pulse();
      fit.add(side, c);
    }
  }
  return {fit.columns(kX), fit.columns(kY)};
}

}  // namespace

Fit search_exhaustively(const Problem& problem, const View& view,
                        const Sparsity& sparsity, const double share) {
  PerSide<std::vector<Index>> best = first_subsets(problem, view, sparsity);
  if (best[kX].empty() || best[kY].empty()) return {problem, view, sparsity};
  const Sparsity sizes = {static_cast<Index>(best[kX].size()),
                          static_cast<Index>(best[kY].size())};
  double best_trace = -1;
  visit_subsets(problem, view, sizes, share,
                [&](const std::vector<Index>& x, const std::vector<Index>& y,
                    const double trace) {
                  if (trace <= best_trace + kTieTolerance) return;
                  best_trace = trace;
                  best = {x, y};
                });
  return fit_columns(problem, view, best);
}

double count_subsets(const Problem& problem, const View& view,
                     const std::vector<Sparsity>& sparsities) {
  const auto independent =
      first_subsets(problem, view, largest_sparsity(sparsities));
  Array counts = Array::Ones(static_cast<Index>(sparsities.size()));
  for (const Side side : kSides) {
    const Index varying = varying_columns(problem, view, side).count();
    const auto rank = static_cast<Index>(independent[side].size());
    for (Index k = 0; k < counts.size(); ++k) {
      counts[k] *= binomial(varying, std::min(sparsities[k][side], rank));
    }
  }
  return counts.sum();
}

std::vector<double> all_traces(const Problem& problem, const View& view,
                               const Sparsity& sparsity) {
  std::vector<double> traces;
  visit_subsets(
      problem, view, sparsity, 1,
      [&](const std::vector<Index>& /*x*/, const std::vector<Index>& /*y*/,
          const double trace) { traces.push_back(trace); });
  return traces;
}

}  // namespace sccatest
