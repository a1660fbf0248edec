// The scans of bundles of resamples.
#include <cmath>
#include <random>

#include "core/scan/exact_scan.h"
#include "core/scan/walsh_scan.h"
#include "plain.h"
#include "test.h"

namespace sccatest::test {
namespace {

// The last column of x is a copy, which counts for nothing.
Tally plain_tally(const PerSide<PlainTable>& tables, const Bundle& bundle,
                  const CountRule& rule, const Index visits) {
  const bool x_wider = tables[kX].size() >= tables[kY].size();
  Tally tally;
  for (int t = 0; t < kBundleSize; ++t) {
    for (std::size_t j = 0; j < tables[kY].size(); ++j) {
      const Values y = resampled(tables[kY][j], bundle, t);
      for (std::size_t i = 0; i + 1 < tables[kX].size(); ++i) {
        const Values& x = tables[kX][i];
        const double score =
            std::abs(dot(x, y)) /
            plain_divisor(x, bundle.flips() ? tables[kY][j] : y, visits);
        tally.best[t].score = std::max(tally.best[t].score, score);
        const Index bin = bin_of(score);
        const auto turn =
            static_cast<int>(x_wider ? i : j) + rule.earlier_sets + t / 16 + 1;
        if (bin >= rule.strong_bin) ++tally.counts.strong[bin];
        if (bin >= rule.sampled_bin && turn % rule.thinning == 0)
          ++tally.counts.sampled[bin];
      }
    }
  }
  return tally;
}

void expect_tally(const Tally& found, const Tally& expected,
                  const std::string& what) {
  for (int t = 0; t < kBundleSize; ++t)
    expect_near(found.best[t].score, expected.best[t].score,
                what + ", a best pair");
  expect(found.counts.strong == expected.counts.strong,
         what + ", strong pairs");
  expect(found.counts.sampled == expected.counts.sampled,
         what + ", sampled pairs");
}

void expect_scans(const Case& whole, const Index visits,
                  const kernels::Kernel& kernel) {
  Case data = standardized(corner(whole, whole.rows(), {9, 17}));
  data.tables[kX].back() = data.tables[kX].front();
  const Engine engine(data, kernel);
  const Subjects subjects(natural_order(data.rows()));
  const Studentiser studentiser = studentiser_for(engine.problem, visits);
  const double spread = 1 / std::sqrt(data.rows());
  const CountRule rule = {bin_of(2.5 * spread), bin_of(1.5 * spread), 3, 16};
  for (const bool flips : {true, false}) {
    const Inflation inflation = {subjects,
                                 Vector::Ones(flips ? data.rows() : 0), 1};
    const InflatedTables tables(engine.problem, inflation);
    const Bundle bundle = draw_bundle(data.rows(), flips);
    const Resamples resamples(tables, bundle);
    const ScanJob job = {engine.problem, resamples, studentiser, rule};
    const Tally expected = plain_tally(data.tables, bundle, rule, visits);
    expect_tally(screen_resamples(job, 1), expected, data.name + ": screened");
    expect_tally(scan_exactly(job, {}, 1).tally, expected,
                 data.name + ": exact");
  }
}

const Test kResamples(
    "both scans find each resample's best pair, and count the strong ones",
    [](const kernels::Kernel& kernel) {
      for (const Case& data : cases())
        expect_scans(data, data.rows() % 3 == 2 ? 3 : 1, kernel);
      for (const Index visits : {Index{1}, kTallVisits})
        expect_scans(tall_case(), visits, kernel);
    });

// One word for each label, whose second row is empty. No floor holds back a
// result.
void expect_narrowing(const kernels::Walsh& walsh, const kernels::Rows rows) {
  using kernels::kWalshRadix;
  std::mt19937 random(1);
  const auto draw = [&](const Index count) {
    std::vector<std::int32_t> words(count);
    for (std::int32_t& word : words) word = static_cast<int>(random() % 2000);
    return words;
  };
  const std::vector<std::int32_t> scalar = draw(kBundleSize);
  const std::vector<std::int32_t> lanes = draw(kBundleSize * walsh.lane_width);
  const std::vector<std::int32_t> more_words(2 * kBundleSize);
  kernels::WalshFloors floors = {};
  std::fill_n(floors.of_resamples, kBundleSize, -1);
  std::fill_n(floors.of_sets, kWalshRadix, -1);
  std::vector<kernels::WalshHit> hits(lanes.size());
  const int count =
      walsh.run({scalar.data(), lanes.data(), more_words.data(), rows, &floors},
                hits.data());
  expect(count == static_cast<int>(hits.size()), "all results are listed");
  for (const kernels::WalshHit& hit : hits) {
    double sum = 0;
    for (int word = 0; word < kBundleSize; ++word) {
      const int label = word % kWalshRadix * kWalshRadix + word / kWalshRadix;
      const int sign = __builtin_parity(label & hit.resample) != 0 ? -1 : 1;
      sum += sign * scalar[word] * lanes[word * walsh.lane_width + hit.lane];
    }
    expect(std::abs(hit.size - std::abs(sum) / 0x1p16) <=
               kernels::narrowing_error(rows, hit.resample),
           "a result within its error");
  }
}

const Test kNarrowing(
    "the transform in 16 bits loses no more than the screen allows for",
    [](const kernels::Kernel& kernel) {
      expect_narrowing(kernel.walsh, kernels::Rows::kSome);
      expect_narrowing(kernel.walsh, kernels::Rows::kMany);
    });

}  // namespace
}  // namespace sccatest::test
