// The screened greedy steps of resamples.
#include <cmath>

#include "core/scan/exact_scan.h"
#include "core/search/screened_steps.h"
#include "plain.h"
#include "test.h"

namespace sccatest::test {
namespace {

constexpr Index kViews = 12;

// The last columns of x are a copy, a near copy and a mirror image of its
// first.
Case with_twins(Case data) {
  PlainTable& x = data.tables[kX];
  x.insert(x.end(), 3, x[0]);
  for (Index i = 0; i < data.rows(); ++i) {
    x[x.size() - 2][i] += x[1][i] / 1e4;
    x.back()[i] *= -1;
  }
  return data;
}

void expect_same_steps(const Case& data, const kernels::Kernel& kernel) {
  const Engine engine(data, kernel);
  const Subjects subjects(natural_order(data.rows()));
  std::vector<Pair> starts(kViews);
  for (Index k = 0; k < kViews; ++k) starts[k].columns = {k % 4, k % 5};
  for (const bool flips : {true, false}) {
    const Inflation inflation = {
        subjects, Vector::LinSpaced(flips ? data.rows() : 0, 1, 2), 1};
    const InflatedTables tables(engine.problem, inflation);
    const Bundle bundle = draw_bundle(data.rows(), flips);
    const Resamples resamples(tables, bundle);
    const std::vector<View> views(resamples.views().end() - kViews,
                                  resamples.views().end());
    KeptProducts kept(engine.problem);
    kept.start_kind(tables);
    const Studentiser studentiser = studentiser_for(engine.problem, 1);
    scan_exactly({engine.problem, resamples, studentiser, {}}, {}, 1, &kept);
    for (const Sparsity& sparsity : {Sparsity{3, 3}, {1, 5}, {6, 2}}) {
      // With many views to come, the tables keep their own products.
      const ScreenedSteps steps(engine.problem, sparsity, flips ? 1000 : 0);
      const Matrix found = steps.increments(views, starts.data(), 1);
      const Matrix looked_up = steps.increments(views, starts.data(), 1, &kept);
      const Matrix expected =
          greedy_increments(engine.problem, views, starts.data(), sparsity);
      for (Index k = 0; k < found.size(); ++k) {
        expect_near(found(k), expected(k), data.name);
        expect_near(looked_up(k), expected(k), data.name + ": kept products");
      }
    }
  }
}

const Test kSteps(
    "screened steps are those of the greedy search, also among twins",
    [](const kernels::Kernel& kernel) {
      for (const Case& data : cases()) {
        expect_same_steps(standardized(with_twins(data)), kernel);
      }
    });

const Test kRoundedProducts(
    "rounded products are within their error, which is small",
    [](const kernels::Kernel& kernel) {
      for (const Case& whole : cases()) {
        const Case data = standardized(whole);
        const Engine engine(data, kernel);
        const RoundedTable table(engine.problem, kX, 0);
        // A column times itself comes nearest to overflow.
        const Values& probe = data.tables[kX].front();
        std::vector<std::int32_t> words(table.words());
        const RoundedVector rounded =
            round_into(Vector::Map(probe.data(), data.rows()), words.data());
        const double error = table.error(rounded, 1);
        expect(error < 1e-3, data.name + ": the error");
        std::vector<float> found(kernels::kPanelWidth);
        for (Index panel = 0; panel < table.panels(); ++panel) {
          table.multiply(panel,
                         {{words.data(), static_cast<float>(rounded.tick), 0}},
                         found.data());
          for (Index k = 0; k < table.panel_width(panel); ++k) {
            const Values& x = data.tables[kX][panel * kernels::kPanelWidth + k];
            expect(std::abs(found[k] - dot(x, probe)) <= error,
                   data.name + ": a product");
          }
        }
      }
    });

}  // namespace
}  // namespace sccatest::test
