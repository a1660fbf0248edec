#include "core/inference/checkpoints.h"

#include <algorithm>

namespace sccatest {
namespace {

void add_views(Ordering& ordering, std::vector<View>& views) {
  int* const rows = ordering.rows.data();
  // Rows that are sorted are read faster.
  std::sort(rows, rows + ordering.fitted.front());
  auto horizon = static_cast<Index>(ordering.rows.size());
  for (auto size = ordering.fitted.rbegin(); size != ordering.fitted.rend();
       ++size) {
    views.push_back({{rows, rows}, *size, horizon});
    horizon = *size;
  }
}

}  // namespace

std::vector<Selected> run_checkpoints(
    const Problem& problem, const SearchSettings& search,
    std::vector<Ordering> orderings, const FitHandler& score,
    const std::function<void(const Fit& fit)>& whole) {
  const Index n = problem.rows();
  const std::vector<int> all_rows = natural_order(n);
  std::vector<View> views = {{{all_rows.data(), all_rows.data()}, n, n}};
  for (Ordering& ordering : orderings) {
    problem.team.pulse();
    add_views(ordering, views);
  }

  using ByCheckpoint = std::vector<PerSide<std::vector<Index>>>;
  std::vector<Selected> results(search.sparsities.size());
  std::vector<ByCheckpoint> chosen(results.size(),
                                   ByCheckpoint(views.size() - 1));
  const FitHandler keep = [&](const Index view, const Index sparsity,
                              const Fit& fit) {
    if (view == 0) {
      results[sparsity].steps = fit.steps();
      if (whole) whole(fit);
      return;
    }
    score(view - 1, sparsity, fit);
    if (fit.count(kX) > 0 && fit.count(kY) > 0) {
      chosen[sparsity][view - 1] = {fit.columns(kX), fit.columns(kY)};
    }
  };
  const FitHandler keep_second = [&](Index /*view*/, const Index sparsity,
                                     const Fit& fit) {
    results[sparsity].second_steps = fit.steps();
  };
  search_views(problem, views, search, keep,
               orderings.empty() ? FitHandler() : keep_second);

  for (std::size_t sparsity = 0; sparsity < results.size(); ++sparsity) {
    for (const auto& columns : chosen[sparsity]) {
      for (const Side side : kSides) {
        std::vector<Index>& all = results[sparsity].chosen[side];
        all.insert(all.end(), columns[side].begin(), columns[side].end());
      }
    }
  }
  return results;
}

}  // namespace sccatest
