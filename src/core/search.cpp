#include "core/search.h"

#include "core/exhaustive.h"
#include "core/pair_scan.h"
#include "core/window.h"

namespace sccatest {
namespace {

void scan_and_step(const Problem& problem, const std::vector<View>& views,
                   const SearchSettings& settings, const FitHandler& handle) {
  const double scan = scan_cost(problem, rows_scanned(views));
  const double steps =
      greedy_cost(problem, settings.levels) * static_cast<double>(views.size());

  std::vector<Pair> first_pairs;
  for (const auto& best :
       scan_prefixes(problem, views, 1, scan / (scan + steps))) {
    first_pairs.push_back(best.empty() ? Pair() : best.front());
  }
  search_greedily(
      problem,
      {views, settings.levels, settings.tolerance, first_pairs, handle},
      steps / (scan + steps));
}

}  // namespace

void search_views(const Problem& problem, const std::vector<View>& views,
                  const SearchSettings& settings, const FitHandler& handle) {
  // For a single pair, all three searches are the pair scan.
  const bool single_pair = settings.levels == std::vector<Level>{{1, 1}};
  if (settings.method == Method::kGreedy || single_pair) {
    return scan_and_step(problem, views, settings, handle);
  }
  const auto search =
      settings.method == Method::kWindow ? search_windows : search_exhaustively;
  const auto levels = static_cast<Index>(settings.levels.size());
  const Index tasks = static_cast<Index>(views.size()) * levels;
  problem.team.for_each(tasks, [&](const Index task, int) {
    const Index view = task / levels;
    const Index level = task % levels;
    handle(view, level,
           search(problem, views[view], settings.levels[level],
                  1 / static_cast<double>(tasks)));
  });
}

}  // namespace sccatest
