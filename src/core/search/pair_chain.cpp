#include "core/search/pair_chain.h"

#include <algorithm>
#include <map>

#include "core/data/probes.h"
#include "core/scan/contenders.h"

namespace sccatest {
namespace {

constexpr Index kShortlisted = 200;

Index room_for_pairs(const Sparsity& sparsity) {
  return std::min(sparsity[kX], sparsity[kY]);
}

// Bounds what each pair of a shortlist adds to a fit, from its columns'
// products with the two bases. Adding every pair to the fit takes ten times as
// long.
class Prospects {
 public:
  Prospects(const Problem& problem, const View& view,
            const std::vector<Pair>& pairs)
      : problem_(problem), pairs_(pairs) {
    for (const Pair& pair : pairs) {
      problem.team.pulse();
      correlations_.push_back(pair_correlation(problem, view, pair.columns));
      for (const Side side : kSides) {
        const Index column = pair.columns[side];
        if (!places_[side].emplace(column, columns_[side].size()).second)
          continue;
        columns_[side].push_back(problem.tables[side].column(column));
        lengths_[side].push_back(std::sqrt(problem.tables[side].sums_of_squares(
            column, 1, view.rows[side], {view.size})(0)));
      }
    }
  }

  // The pairs whose residuals may correlate by `least`, with those bounds as
  // their scores, highest first.
  std::vector<Pair> rank(const Fit& fit, const double least) const {
    // Products alone lose digits near collinearity, so there the fit decides.
    constexpr double kLeastLeft = 1e-3;
    constexpr double kMargin = 1e-6;
    const Index count = fit.count(kX);
    const PerSide<Matrix> found = {coordinates(fit, kX), coordinates(fit, kY)};
    std::vector<Pair> ranked;
    for (std::size_t k = 0; k < pairs_.size(); ++k) {
      const PerSide<Index>& pair = pairs_[k].columns;
      const auto x = found[kX].col(places_[kX].at(pair[kX]));
      const auto y = found[kY].col(places_[kY].at(pair[kY]));
      const double left_x = 1 - x.head(count).squaredNorm();
      const double left_y = 1 - y.head(count).squaredNorm();
      if (!(left_x > kLeastLeft && left_y > kLeastLeft)) {
        ranked.push_back({pair, HUGE_VAL});
        continue;
      }
      const double product = correlations_[k] -
                             x.head(count).dot(y.segment(count, count)) -
                             x.tail(count).dot(y.head(count));
      const double square = product * product / (left_x * left_y);
      if (square + kMargin < least * least) continue;
      ranked.push_back({pair, square + x.tail(count).squaredNorm() / left_x +
                                  y.tail(count).squaredNorm() / left_y +
                                  kMargin});
    }
    std::sort(ranked.begin(), ranked.end(),
              [](const Pair& a, const Pair& b) { return a.score > b.score; });
    return ranked;
  }

 private:
  // For each column, at unit length: its products with its own table's basis
  // and with the other's, and then those of its residual with the other's.
  Matrix coordinates(const Fit& fit, const Side side) const {
    const Index count = fit.count(side);
    Matrix bases = Matrix::Zero(problem_.rows(), 2 * count);
    Matrix coherence(count, count);
    for (Index k = 0; k < count; ++k) {
      const auto own = fit.basis(side);
      const auto theirs = fit.basis(other(side));
      for (Index i = 0; i < own.rows(); ++i) {
        bases(fit.view().rows[side][i], k) = own(i, k);
        bases(fit.view().rows[side][i], count + k) = theirs(i, k);
      }
      for (Index t = 0; t < count; ++t)
        coherence(t, k) = fit.coherence(side, k, t);
    }
    const Matrix products =
        PackedProbes(problem_.kernel, bases).multiply(columns_[side]);
    Matrix result(3 * count, products.rows());
    for (Index c = 0; c < result.cols(); ++c) {
      auto one = result.col(c);
      one.head(2 * count) = products.row(c).transpose() / lengths_[side][c];
      one.tail(count) =
          one.segment(count, count) - coherence.lazyProduct(one.head(count));
    }
    return result;
  }

  const Problem& problem_;
  const std::vector<Pair>& pairs_;
  std::vector<double> correlations_;
  PerSide<std::map<Index, Index>> places_;  // of the columns, in the next two
  PerSide<std::vector<kernels::Column>> columns_;
  PerSide<std::vector<double>> lengths_;
};

// From the best pair on, each next one is that which adds most to the trace.
std::vector<Pair> chain_pairs(const Problem& problem, View view,
                              const SearchSettings& settings,
                              const double significant,
                              const std::vector<Pair>& pairs) {
  if (pairs.size() < 2 ||
      pairs[0].score * pairs[0].score < settings.tolerance) {
    return {};
  }
  const Index most = room_for_pairs(largest_sparsity(settings.sparsities));
  view.horizon = view.size;
  Fit fit(problem, view, {most, most});
  if (!fit.add(pairs[0])) return {};
  std::vector<Pair> chain = {pairs[0]};
  const Prospects prospects(problem, view, pairs);
  for (Index k = 1; k < most; ++k) {
    const double before = fit.pillai();
    Pair best;
    for (const Pair& pair : prospects.rank(fit, significant)) {
      problem.team.pulse();
      if (pair.score < best.score) break;
      if (!fit.add(kX, pair.columns[kX])) continue;
      if (fit.add(kY, pair.columns[kY])) {
        if (std::abs(fit.coherence(kX, k, k)) >= significant) {
          best.keep_better({pair.columns, fit.pillai() - before});
        }
        fit.undo();
      }
      fit.undo();
    }
    if (best.score < settings.tolerance) break;
    fit.add(best);
    chain.push_back(best);
  }
  return chain;
}

}  // namespace

Shortlist chain_shortlist(const SearchSettings& settings, const View& view) {
  if (room_for_pairs(largest_sparsity(settings.sparsities)) < 2) return {};
  return {kShortlisted, settings.significant(view.size)};
}

void search_by_pairs(const Problem& problem, const std::vector<View>& views,
                     const SearchSettings& settings, const Rankings& shortlists,
                     const FitHandler& handle) {
  std::vector<double> significant(views.size());
  for (std::size_t k = 0; k < views.size(); ++k) {
    significant[k] = settings.significant(views[k].size);
  }
  Rankings chains(views.size());
  problem.team.for_each(static_cast<Index>(views.size()), [&](Index view, int) {
    chains[view] = chain_pairs(problem, views[view], settings,
                               significant[view], shortlists[view]);
  });

  // Searches share a job where the same sparsities take the same number of
  // pairs.
  std::map<std::pair<Index, std::vector<Index>>, std::vector<Index>> jobs;
  for (Index view = 0; view < static_cast<Index>(views.size()); ++view) {
    const auto length = static_cast<Index>(chains[view].size());
    std::map<Index, std::vector<Index>> takers;
    for (Index k = 0; k < static_cast<Index>(settings.sparsities.size()); ++k) {
      const Index taken =
          std::min(room_for_pairs(settings.sparsities[k]), length);
      if (taken >= 2) takers[taken].push_back(k);
    }
    for (const auto& key : takers) jobs[key].push_back(view);
  }
  for (const auto& job : jobs) {
    const std::vector<Index>& positions = job.first.second;
    const std::vector<Index>& members = job.second;
    std::vector<Sparsity> sparsities(positions.size());
    for (std::size_t k = 0; k < sparsities.size(); ++k) {
      sparsities[k] = settings.sparsities[positions[k]];
    }
    std::vector<View> some_views;
    Rankings starts;
    for (const Index view : members) {
      some_views.push_back(views[view]);
      starts.emplace_back(chains[view].begin(),
                          chains[view].begin() + job.first.first);
    }
    search_greedily(
        problem,
        {some_views, sparsities, settings.tolerance, starts,
         [&](const Index view, const Index sparsity, const Fit& fit) {
           handle(members[view], positions[sparsity], fit);
         }},
        0);
  }
}

}  // namespace sccatest
