// The pair scan and the searches, on all rows and at checkpoints.
#include "core/scan/pair_scan.h"
#include "core/search/search.h"
#include "plain.h"
#include "test.h"

namespace sccatest::test {
namespace {

const Test kPairs(
    "the scan finds the best pairs of every view",
    [](const kernels::Kernel& kernel) {
      constexpr Index kShortlisted = 25;
      for (const Case& data : cases()) {
        const Engine engine(data, kernel);
        const auto orders = draw_orders(data.rows(), 3);
        const std::vector<View> views = checkpoints(orders);
        const Rankings found = scan_prefixes(
            engine.problem, views,
            std::vector<Shortlist>(views.size(), {kShortlisted, 0}), 1);
        for (std::size_t v = 0; v < views.size(); ++v) {
          const auto expected = plain_pairs(standardized(data, views[v]));
          const std::string what = data.name + ", view " + std::to_string(v);
          expect(found[v].size() == kShortlisted,
                 what + ": the number of pairs");
          for (std::size_t k = 0; k < found[v].size(); ++k) {
            expect(found[v][k].columns == expected[k].columns,
                   what + ": a pair's columns");
            expect_near(found[v][k].score, expected[k].score, what);
          }
        }
      }
    });

const Test kGreedy(
    "the greedy search takes the best step on every view, at every sparsity",
    [](const kernels::Kernel& kernel) {
      const std::vector<Sparsity> sparsities = {{2, 1}, {3, 4}};
      for (const Case& data : cases()) {
        const Engine engine(data, kernel);
        const auto orders = draw_orders(data.rows(), 3);
        const std::vector<View> views = checkpoints(orders);
        std::vector<std::vector<Step>> paths(views.size() * sparsities.size());
        search_views(
            engine.problem, views, {Method::kGreedy, sparsities, 0, {}},
            [&](const Index view, const Index sparsity, const Fit& fit) {
              paths[view * sparsities.size() + sparsity] = fit.steps();
            });
        for (std::size_t k = 0; k < paths.size(); ++k) {
          expect_greedy_path(paths[k],
                             standardized(data, views[k / sparsities.size()]),
                             sparsities[k % sparsities.size()], data.name);
        }
      }
    });

const Test kRefined(
    "the refined search swaps from the greedy set and from that by pairs",
    [](const kernels::Kernel& kernel) {
      constexpr double kSignificant = 0.25;
      const Sparsity sparsity = {3, 2};
      const auto significant = [](Index /*rows*/) { return kSignificant; };
      int won_by_pairs = 0;
      for (const Case& whole : cases()) {
        const Case data = corner(whole, 30, {11, 9});
        const Engine engine(data, kernel);
        const auto orders = draw_orders(data.rows(), 2);
        const std::vector<View> views = checkpoints(orders);
        std::vector<double> found(views.size());
        search_views(engine.problem, views,
                     {Method::kRefined, {sparsity}, 0, significant},
                     [&](const Index view, Index /*sparsity*/, const Fit& fit) {
                       found[view] = fit.pillai();
                     });
        for (std::size_t v = 0; v < views.size(); ++v) {
          const auto tables = standardized(data, views[v]);
          const auto expected = [&](const double least) {
            return plain_pillai(tables, plain_refined(tables, sparsity, least));
          };
          expect_near(found[v], expected(kSignificant), data.name);
          won_by_pairs += found[v] > expected(1) + 1e-6 ? 1 : 0;
        }
      }
      expect(won_by_pairs > 0, "a case that needs the search by pairs");
    });

}  // namespace
}  // namespace sccatest::test
