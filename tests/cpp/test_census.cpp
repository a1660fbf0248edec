// The census of the observed pairs.
#include <algorithm>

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
        Case data = standardized(whole);
        data.tables[kY][1] = data.tables[kY][0];
        const Index visits = data.rows() % 2 == 0 ? 1 : 3;
        const Engine engine(data, kernel);
        const Index least_bin = bin_of(1 / std::sqrt(data.rows()));
        const Census census =
            take_census(engine.problem, studentiser_for(engine.problem, visits),
                        {least_bin, kListed, kListed});

        std::vector<Pair> pairs = plain_pairs(data.tables);
        Census expected;
        for (Pair& pair : pairs) {
          const auto [x, y] = pair.columns;
          if (y != 1) ++expected.correlations[bin_of(pair.score)];
          pair.score /=
              plain_divisor(data.tables[kX][x], data.tables[kY][y], visits);
          if (bin_of(pair.score) < least_bin) continue;
          ++(y == 1 ? expected.copies : expected.scores)[bin_of(pair.score)];
        }
        std::sort(pairs.begin(), pairs.end(), [](const Pair& a, const Pair& b) {
          return a.score != b.score ? a.score > b.score : a.columns < b.columns;
        });
        expect(census.correlations == expected.correlations &&
                   census.scores == expected.scores &&
                   census.copies == expected.copies,
               data.name + ": the counts");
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
