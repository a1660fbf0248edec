// The searches of the permutation test.
#include "core/inference/permutation.h"
#include "plain.h"
#include "test.h"

namespace sccatest::test {
namespace {

const Test kPermutations(
    "each permutation gets the greedy path of its own pairing of rows",
    [](const kernels::Kernel& kernel) {
      const Sparsity sparsity = {3, 2};
      for (const Case& data : cases()) {
        const Engine engine(data, kernel);
        const auto orders = draw_orders(data.rows(), 11);
        std::vector<const int*> permutations;
        permutations.reserve(orders.size());
        for (const auto& order : orders) permutations.push_back(order.data());
        const auto paths =
            permuted_paths(engine.problem, sparsity, permutations);
        expect(paths.size() == orders.size(), "the number of paths");
        for (std::size_t k = 0; k < paths.size(); ++k) {
          const View view = {
              {permutations[0], permutations[k]}, data.rows(), data.rows()};
          expect_greedy_path(paths[k], standardized(data, view), sparsity,
                             data.name);
        }
      }
    });

}  // namespace
}  // namespace sccatest::test
