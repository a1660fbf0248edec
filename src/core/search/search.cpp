#include "core/search/search.h"

#include "core/scan/pair_scan.h"
#include "core/search/exhaustive.h"
#include "core/search/window.h"

namespace sccatest {
namespace {

std::vector<Pair> scan_and_step(const Problem& problem,
                                const std::vector<View>& views,
                                const SearchSettings& settings,
                                const Shortlist& shortlist,
                                const FitHandler& handle) {
  const double scan = scan_cost(problem, rows_scanned(views));
  const double steps =
      greedy_cost(problem, settings.levels) * static_cast<double>(views.size());

  Rankings first_pairs =
      scan_prefixes(problem, views, shortlist, scan / (scan + steps));
  std::vector<Pair> strongest = first_pairs.front();
  if (!strongest.empty()) first_pairs.front() = {strongest.front()};
  search_greedily(
      problem,
      {views, settings.levels, settings.tolerance, first_pairs, handle},
      steps / (scan + steps));
  return strongest;
}

}  // namespace

std::vector<Pair> search_views(const Problem& problem,
                               const std::vector<View>& views,
                               const SearchSettings& settings,
                               const Shortlist& shortlist,
                               const FitHandler& handle) {
  // For a single pair, all three searches are the pair scan.
  const bool single_pair = settings.levels == std::vector<Level>{{1, 1}};
  if (settings.method == Method::kGreedy || single_pair) {
    return scan_and_step(problem, views, settings, shortlist, handle);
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
  return {};
}

}  // namespace sccatest
