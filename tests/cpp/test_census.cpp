// The census of the observed pairs.
#include "core/scan/census.h"
#include "plain.h"
#include "test.h"

namespace sccatest::test {
namespace {

const Test kCensus(
    "the census counts all pairs, lists the strongest, and finds partners",
    [](const kernels::Kernel& kernel) {
      constexpr Index kListed = 12;
      for (const Case& whole : cases()) {
        const Case data = standardized(whole);
        const Engine engine(data, kernel);
        const Index least_bin = bin_of(1 / std::sqrt(data.rows()));
        const Census census =
            take_census(engine.problem, {least_bin, kListed, kListed});

        const std::vector<Pair> pairs = plain_pairs(data.tables);
        std::vector<double> counts(kBins);
        for (const Pair& pair : pairs) ++counts[bin_of(pair.score)];
        expect(census.counts == counts, data.name + ": the counts");
        expect(census.strongest.size() == kListed, data.name + ": the list");
        for (Index k = 0; k < kListed; ++k) {
          expect(census.strongest[k].columns == pairs[k].columns,
                 data.name + ": a listed pair");
          expect_near(census.strongest[k].score, pairs[k].score, data.name);
        }
        for (const Side side : kSides) {
          std::vector<int> partners(data.tables[side].size());
          std::vector<bool> met(partners.size());
          for (const Pair& pair : pairs) {
            const Index column = pair.columns[side];
            partners[column] += bin_of(pair.score) >= least_bin ? 1 : 0;
            if (met[column]) continue;
            met[column] = true;
            expect(census.best[side][column].columns == pair.columns,
                   data.name + ": a best partner");
          }
          expect(census.partners[side] == partners, data.name + ": partners");
        }
      }
    });

}  // namespace
}  // namespace sccatest::test
