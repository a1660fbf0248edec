// The scans of bundles of resamples.
#include <cmath>

#include "core/scan/exact_scan.h"
#include "core/scan/walsh_scan.h"
#include "plain.h"
#include "test.h"

namespace sccatest::test {
namespace {

void expect_resample(const Tally& found, const PerSide<PlainTable>& tables,
                     const Bundle& bundle, const int t,
                     std::vector<double>& counts, const std::string& what) {
  double best = 0;
  for (const Values& column : tables[kY]) {
    const Values y = resampled(column, bundle, t);
    for (const Values& x : tables[kX]) {
      const double size = std::abs(dot(x, y));
      best = std::max(best, size);
      if (t >= CountRule::kFirstResample &&
          bin_of(size) >= found.rule.least_bin) {
        ++counts[bin_of(size)];
      }
    }
  }
  expect_near(found.best[t].score, best, what + ": the best pair");
}

const Test kResamples(
    "both scans find each resample's best pair, and count the strong ones",
    [](const kernels::Kernel& kernel) {
      for (const Case& whole : cases()) {
        const Case data = standardized(corner(whole, whole.rows(), {11, 19}));
        const Engine engine(data, kernel);
        const Subjects subjects(natural_order(data.rows()));
        const CountRule rule = {bin_of(2 / std::sqrt(data.rows())), 1};
        for (const bool flips : {true, false}) {
          const Inflation inflation = {
              subjects, Vector::Ones(flips ? data.rows() : 0), 1};
          const InflatedTables tables(engine.problem, inflation);
          const Bundle bundle = draw_bundle(data.rows(), flips);
          const Resamples resamples(tables, bundle);
          const Tally screened =
              screen_resamples(engine.problem, resamples, rule, 1);
          const Tally exact =
              scan_exactly(engine.problem, resamples, {}, rule, 1).tally;
          std::vector<double> counts(kBins);
          for (int t = 0; t < kBundleSize; ++t) {
            expect_resample(screened, data.tables, bundle, t, counts,
                            data.name);
            expect_near(exact.best[t].score, screened.best[t].score, data.name);
          }
          expect(screened.counts == counts,
                 data.name + ": the screened counts");
          expect(exact.counts == counts, data.name + ": the exact counts");
        }
      }
    });

}  // namespace
}  // namespace sccatest::test
