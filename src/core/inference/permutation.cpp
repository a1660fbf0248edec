#include "core/inference/permutation.h"

#include "core/scan/pair_scan.h"
#include "core/scan/scanner.h"
#include "core/search/greedy.h"

namespace sccatest {
namespace {

// Beyond this, rescoring costs more than 8 bits save.
constexpr Patience kPatience8 = {50, 1.0 / 500};

// Finds the best pair of each view that has none yet. The views differ in the
// order of the narrower table alone, so the wider one is packed once.
void scan_permutations(const Problem& problem, const View& unpermuted,
                       const std::vector<View>& views,
                       const kernels::Screen& screen, const Patience& patience,
                       const double share, Rankings& best) {
  const std::vector<Strip> scalars =
      pack_table(problem, {{unpermuted}, screen}, Role::kScalars);
  std::vector<RoundedStrip> rounded_lanes;
  for (Index s = 0; s < strip_count(problem, screen, Role::kLanes); ++s) {
    problem.team.pulse();
    rounded_lanes.emplace_back(problem, Role::kLanes, s, unpermuted, screen);
  }
  const double share_per_pass =
      share / static_cast<double>(views.size() * rounded_lanes.size());
  problem.team.for_each(static_cast<Index>(views.size()),
                        [&](const Index view, int) {
                          if (!best[view].empty()) return;
                          const std::vector<View> alone = {views[view]};
                          const Schedule schedule(alone, screen);
                          Scanner scanner(problem, schedule, {Shortlist()});
                          Strip lanes;
                          for (const RoundedStrip& rounded : rounded_lanes) {
                            scanner.check(patience);
                            lanes.pack(rounded, schedule);
                            for (const Strip& strip : scalars)
                              scanner.scan(strip, lanes);
                            problem.team.pulse(share_per_pass);
                          }
                          best[view] = scanner.contenders(0).settle();
                          scanner.check(patience);
                        });
}

Rankings first_pairs_of(const Problem& problem, const View& unpermuted,
                        const std::vector<View>& views, const double share) {
  const kernels::Kernel& kernel = problem.kernel;
  Rankings best(views.size());
  const auto scan8 = [&] {
    scan_permutations(problem, unpermuted, views, *kernel.screen8, kPatience8,
                      share, best);
  };
  if (!screens_in_8_bits(problem) || !is_fine_enough(scan8)) {
    scan_permutations(problem, unpermuted, views, *kernel.screen16,
                      kEndlessPatience, share, best);
  }
  return best;
}

}  // namespace

std::vector<std::vector<Step>> permuted_paths(
    const Problem& problem, const Sparsity& sparsity,
    const std::vector<const int*>& permutations) {
  const Index n = problem.rows();
  const std::vector<int> all_rows = natural_order(n);
  const View unpermuted = {{all_rows.data(), all_rows.data()}, n, n};

  // The narrower table is the cheaper to pack anew. If that is x, the inverse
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

  const std::vector<Sparsity> sparsities = {sparsity};
  const double scan_share =
      scan_cost(problem, n) /
      (scan_cost(problem, n) + greedy_cost(problem, sparsities));
  const Rankings first_pairs =
      first_pairs_of(problem, unpermuted, views, scan_share);
  std::vector<std::vector<Step>> paths(views.size());
  search_greedily(problem,
                  {views, sparsities, 0, first_pairs,
                   [&](const Index view, Index /*sparsity*/, const Fit& fit) {
                     paths[view] = fit.steps();
                   }},
                  1 - scan_share);
  return paths;
}

}  // namespace sccatest
