#include "core/permutation.h"

#include "core/greedy.h"
#include "core/pair_scan.h"

namespace sccatest {

std::vector<std::vector<Step>> permuted_paths(
    const Problem& problem, const Level& level,
    const std::vector<const int*>& permutations) {
  const Index n = problem.rows();
  const std::vector<int> all_rows = natural_order(n);
  const View unpermuted = {{all_rows.data(), all_rows.data()}, n, n};

  // The narrower block is the cheaper to pack anew. If that is x, the inverse
  // permutation of its rows gives the same pairing.
  const bool moves_x = problem.wider_side() == kY;
  std::vector<int> inverses(moves_x ? permutations.size() * n : 0);
  std::vector<View> views(permutations.size(), unpermuted);
  for (std::size_t k = 0; k < views.size(); ++k) {
    if (moves_x) {
      int* const inverse = &inverses[k * n];
      for (int i = 0; i < n; ++i) inverse[permutations[k][i]] = i;
      views[k].rows[kX] = inverse;
    } else {
      views[k].rows[kY] = permutations[k];
    }
  }

  const std::vector<Level> levels = {level};
  const double scan_share =
      scan_cost(problem, n) /
      (scan_cost(problem, n) + greedy_cost(problem, levels));
  const PermutationScan scan(problem, unpermuted);
  std::vector<Pair> first_pairs(views.size());
  std::vector<std::vector<Step>> paths(views.size());
  const auto count = static_cast<Index>(views.size());
  problem.team.for_each(count, [&](const Index view, int) {
    first_pairs[view] =
        scan.best_pair(views[view], scan_share / static_cast<double>(count));
  });
  search_greedily(problem,
                  {views, levels, 0, first_pairs,
                   [&](const Index view, Index /*level*/, const Fit& fit) {
                     paths[view] = fit.steps();
                   }},
                  1 - scan_share);
  return paths;
}

}  // namespace sccatest
