#include "core/search/refined.h"

#include <algorithm>

#include "core/scan/contenders.h"
#include "core/search/pair_chain.h"
#include "core/search/swaps.h"

namespace sccatest {
namespace {

Fit fit_in_greedy_order(const Problem& problem, const View& view,
                        PerSide<std::vector<Index>> columns) {
  Pair first;
  for (const Index x : columns[kX]) {
    for (const Index y : columns[kY]) {
      first.keep_better(
          {{x, y}, std::abs(pair_correlation(problem, view, {x, y}))});
    }
  }
  Fit fit(problem, view,
          {static_cast<Index>(columns[kX].size()),
           static_cast<Index>(columns[kY].size())});
  if (!first.found() || !fit.add(first)) return fit;
  for (const Side side : kSides) {
    std::vector<Index>& left = columns[side];
    std::sort(left.begin(), left.end());
    left.erase(std::find(left.begin(), left.end(), first.columns[side]));
  }
  while (true) {
    double most = -1;
    Side best_side = kX;
    Index best = 0;
    for (const Side side : kSides) {
      for (Index k = 0; k < static_cast<Index>(columns[side].size()); ++k) {
        problem.team.pulse();
        if (!fit.add(side, columns[side][k])) continue;
        const double increment = fit.steps().back().increment;
        fit.undo();
        if (increment <= most + kTieTolerance) continue;
        most = increment;
        best_side = side;
        best = k;
      }
    }
    if (most < 0) return fit;
    fit.add(best_side, columns[best_side][best]);
    columns[best_side].erase(columns[best_side].begin() + best);
  }
}

bool are_same_set(const Selection& a, const Selection& b) {
  return std::all_of(kSides.begin(), kSides.end(), [&](const Side side) {
    return std::is_permutation(a.columns[side].begin(), a.columns[side].end(),
                               b.columns[side].begin(), b.columns[side].end());
  });
}

}  // namespace

double refined_cost(const Problem& problem, const SearchSettings& settings) {
  return 4 * greedy_cost(problem, settings.sparsities) + settings.handling_cost;
}

void search_refined(const Problem& problem, const std::vector<View>& views,
                    const SearchSettings& settings, const Rankings& shortlists,
                    const FitHandler& handle, const double share) {
  const auto sparsities = static_cast<Index>(settings.sparsities.size());
  const Index tasks = static_cast<Index>(views.size()) * sparsities;
  const double greedy_share = share *
                              greedy_cost(problem, settings.sparsities) /
                              refined_cost(problem, settings);
  // For each view and sparsity, the greedy set and then that by pairs, if any.
  std::vector<Selection> found(2 * tasks);
  const auto keep_in = [&](const Index place) -> FitHandler {
    return [&, place](const Index view, const Index sparsity, const Fit& fit) {
      found[2 * (view * sparsities + sparsity) + place] = {
          view, {fit.columns(kX), fit.columns(kY)}, fit.pillai()};
    };
  };
  search_greedily(
      problem,
      {views, settings.sparsities, 0, best_pairs(shortlists), keep_in(0)},
      greedy_share);
  search_by_pairs(problem, views, settings, shortlists, keep_in(1));
  for (Index task = 0; task < tasks; ++task) {
    if (are_same_set(found[2 * task], found[2 * task + 1]))
      found[2 * task + 1] = {};
  }
  swap_variables(problem, views, found, 3 * greedy_share);

  problem.team.for_each(tasks, [&](const Index task, int) {
    const bool pairs_win =
        found[2 * task + 1].pillai > found[2 * task].pillai + kTieTolerance;
    const auto& columns = found[2 * task + (pairs_win ? 1 : 0)].columns;
    const Index view = task / sparsities;
    handle(view, task % sparsities,
           view == 0 ? fit_in_greedy_order(problem, views[view], columns)
                     : fit_columns(problem, views[view], columns));
    problem.team.pulse((share - 4 * greedy_share) / static_cast<double>(tasks));
  });
}

}  // namespace sccatest
