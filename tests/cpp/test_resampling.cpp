// The scans of bundles of resamples.
#include <cmath>
#include <random>

#include "core/scan/exact_scan.h"
#include "core/scan/walsh_scan.h"
#include "plain.h"
#include "test.h"

namespace sccatest::test {
namespace {

// Flips, or permutations in chunks whose labels are their positions' own bits.
Bundle draw_bundle(const Index rows, const bool flips) {
  std::mt19937 random(1);
  const auto orders = draw_orders(rows, 3);
  Bundle bundle = {{orders[0], orders[0]}, {}, {}, {}, 0};
  for (Index i = 0; flips && i < rows; ++i) {
    bundle.labels.push_back(static_cast<int>(random() % kBundleSize));
    bundle.signs.push_back(random() % 2 == 0 ? 1 : -1);
  }
  if (flips) return bundle;
  bundle.rows = {orders[1], orders[2]};
  for (int size = kBundleSize; size > 0; size /= 2) {
    while (static_cast<Index>(bundle.labels.size()) + size <= rows) {
      bundle.chunks.push_back(size);
      for (int i = 0; i < size; ++i) bundle.labels.push_back(i);
    }
  }
  return bundle;
}

Values resampled(const Values& y, const Bundle& bundle, const int t) {
  Values result(y.size());
  for (std::size_t i = 0; i < bundle.signs.size(); ++i) {
    const int sign = __builtin_parity(bundle.labels[i] & t) != 0 ? -1 : 1;
    result[i] = y[i] * sign * bundle.signs[i];
  }
  int start = 0;
  for (const int size : bundle.chunks) {
    for (int i = 0; i < size; ++i) {
      result[bundle.rows[kX][start + i]] =
          y[bundle.rows[kY][start + (i ^ t % size)]];
    }
    start += size;
  }
  return result;
}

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

// A few columns of each table, standardized.
Case corner(const Case& data) {
  const std::vector<int> rows = natural_order(data.rows());
  Case part = {data.name, standardized(data, {{rows.data(), rows.data()},
                                              data.rows(),
                                              data.rows()})};
  for (const Side side : kSides) {
    PlainTable& table = part.tables[side];
    table.resize(std::min<std::size_t>(table.size(), side == kX ? 11 : 19));
  }
  return part;
}

const Test kResamples(
    "both scans find each resample's best pair, and count the strong ones",
    [](const kernels::Kernel& kernel) {
      for (const Case& whole : cases()) {
        const Case data = corner(whole);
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
