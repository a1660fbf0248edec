#include "core/search/search.h"

#include "core/scan/pair_scan.h"
#include "core/search/exhaustive.h"
#include "core/search/pair_chain.h"
#include "core/search/refined.h"
#include "core/search/window.h"

namespace sccatest {
namespace {

void scan_and_step(const Problem& problem, const std::vector<View>& views,
                   const SearchSettings& settings, const FitHandler& handle,
                   const FitHandler& handle_pairs) {
  const bool refines = settings.method == Method::kRefined;
  const double scan = scan_cost(problem, rows_scanned(views));
  const double steps = static_cast<double>(views.size()) *
                       (refines ? refined_cost(problem, settings)
                                : greedy_cost(problem, settings.sparsities));
  const double share = steps / (scan + steps);

  std::vector<Shortlist> keep(views.size());
  const std::size_t chained = refines ? views.size() : handle_pairs ? 1 : 0;
  for (std::size_t k = 0; k < chained; ++k) {
    keep[k] = chain_shortlist(settings, views[k]);
  }
  const Rankings lists = scan_prefixes(problem, views, keep, 1 - share);
  if (refines) {
    return search_refined(problem, views, settings, lists, handle, share);
  }
  search_greedily(problem,
                  {views, settings.sparsities, settings.tolerance,
                   best_pairs(lists), handle},
                  share);
  if (handle_pairs) {
    search_by_pairs(problem, {views.front()}, settings, lists, handle_pairs);
  }
}

}  // namespace

Rankings best_pairs(Rankings lists) {
  for (std::vector<Pair>& list : lists) {
    if (!list.empty()) list.resize(1);
  }
  return lists;
}

void search_views(const Problem& problem, const std::vector<View>& views,
                  const SearchSettings& settings, const FitHandler& handle,
                  const FitHandler& handle_pairs) {
  // For a single pair, all searches are the pair scan.
  const bool single_pair = settings.sparsities == std::vector<Sparsity>{{1, 1}};
  if (settings.method == Method::kGreedy ||
      settings.method == Method::kRefined || single_pair) {
    return scan_and_step(problem, views, settings, handle, handle_pairs);
  }
  const auto search =
      settings.method == Method::kWindow ? search_windows : search_exhaustively;
  const auto sparsities = static_cast<Index>(settings.sparsities.size());
  const Index tasks = static_cast<Index>(views.size()) * sparsities;
  problem.team.for_each(tasks, [&](const Index task, int) {
    const Index view = task / sparsities;
    const Index sparsity = task % sparsities;
    handle(view, sparsity,
           search(problem, views[view], settings.sparsities[sparsity],
                  1 / static_cast<double>(tasks)));
  });
}

}  // namespace sccatest
