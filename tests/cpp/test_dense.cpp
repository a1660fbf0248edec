// The dense statistic, from the n x n side and from the p x q side.
#include "core/inference/dense.h"
#include "plain.h"
#include "test.h"

namespace sccatest::test {
namespace {

// X X', in turn made zero within subjects and orthogonal to the basis.
PlainTable plain_gram(const PlainTable& table, const PlainTable& basis,
                      const std::vector<int>& subjects) {
  const auto n = static_cast<Index>(subjects.size());
  PlainTable gram(n, Values(n));
  for (const Values& column : table) {
    for (Index j = 0; j < n; ++j) {
      for (Index i = 0; i < n; ++i) gram[j][i] += column[i] * column[j];
    }
  }
  for (double left = 1; left > 1e-11;) {
    left = 0;
    for (Index j = 0; j < n; ++j) {
      for (Index i = 0; i < n; ++i) {
        if (subjects[i] != subjects[j]) continue;
        left += std::abs(gram[j][i]);
        gram[j][i] = 0;
      }
    }
    gram = adjusted_twice(gram, basis);
  }
  return gram;
}

// The inner product of K with T L T', where `map` multiplies by T.
template <typename Map>
double plain_dense(const PerSide<PlainTable>& grams, const Map& map) {
  PlainTable half;
  for (const Values& column : grams[kY]) half.push_back(map(column));
  double sum = 0;
  for (std::size_t i = 0; i < half.size(); ++i) {
    Values row;
    for (const Values& column : half) row.push_back(column[i]);
    sum += dot(grams[kX][i], map(row));
  }
  return sum;
}

// Flips get subjects of two rows, and weights that mix those rows.
void expect_dense(const Case& data, const PlainTable& basis, const bool flips,
                  const kernels::Kernel& kernel) {
  const Engine engine(data, kernel);
  const Problem& problem = engine.problem;
  const Index n = problem.rows();
  Bundle bundle = draw_bundle(n, flips);
  std::vector<int> of_rows = natural_order(n);
  for (int i = 0; flips && i < n; ++i) {
    of_rows[i] = i / 2;
    bundle.labels[i] = bundle.labels[i - i % 2];
    bundle.signs[i] = bundle.signs[i - i % 2];
  }
  const Subjects subjects(of_rows);
  const Inflation inflation = {
      subjects,
      Eigen::Vector4d(1.2, 0.3, 0.3, 1.2).replicate(flips ? n / 2 : 0, 1),
      flips ? 1 : 1.1};
  const InflatedTables tables(problem, inflation);
  const Resamples resamples(tables, bundle);

  const Machine machine = {kernel, problem.team};
  const PerSide<Matrix> values = {as_matrix(data.tables[kX], n),
                                  as_matrix(data.tables[kY], n)};
  const auto gram_of = [&](const Side side) {
    return Gram{columns_of(values[side]), &subjects, {}, {Matrix(n, 0), {}}};
  };
  DenseSettings settings = {{gram_of(kX), gram_of(kY)},
                            {as_matrix(basis, n), as_matrix(basis, n)},
                            false};
  Dense by_pairs(machine, subjects, settings);
  by_pairs.inflate(tables);
  const Studentiser studentiser = studentiser_for(problem, 1);
  // Another statistic's extra columns come first, and must change nothing.
  const SignedColumns others = {values[kX], -Vector::Ones(values[kX].cols())};
  const ExactScan scan = scan_exactly({problem, resamples, studentiser, {}},
                                      {{others, others}, by_pairs.extra()}, 1);
  const Vector from_squares =
      by_pairs.from_squares(resamples, scan.squares.col(1));
  settings.by_grams = true;
  Dense by_rows(machine, subjects, settings);
  by_rows.inflate(tables);
  const Vector from_grams = by_rows.resampled(resamples, 1);
  const Vector alone = by_pairs.resampled(resamples, 1);

  const PerSide<PlainTable> grams = {
      plain_gram(data.tables[kX], basis, of_rows),
      plain_gram(data.tables[kY], basis, of_rows)};
  const double observed = plain_dense(grams, [](const Values& y) { return y; });
  expect_near(by_pairs.observed(), observed, data.name + ": observed, p x q");
  expect_near(by_rows.observed(), observed, data.name + ": observed, n x n");
  for (int t = 0; t < kBundleSize; t += n < kBundleSize ? 51 : 255) {
    const double expected = plain_dense(grams, [&](const Values& y) {
      Values inflated(n);
      for (Index i = 0; i < n; ++i) {
        inflated[i] = flips ? 1.2 * y[i] + 0.3 * y[i ^ 1] : 1.1 * y[i];
      }
      return resampled(inflated, bundle, t);
    });
    expect_near(from_squares[t], expected, data.name + ": resampled, p x q");
    expect_near(alone[t], expected, data.name + ": without the pairs");
    expect_near(from_grams[t], expected, data.name + ": resampled, n x n");
  }
}

const Test kDense(
    "both ways give the dense statistic of the clean Gram matrices",
    [](const kernels::Kernel& kernel) {
      // With 270 rows, the n x n matrices are taken in two parts.
      for (const auto& [k, n] : {std::pair(0, 22), {3, 22}, {5, 270}}) {
        Case data = corner(cases()[k], n, {k == 0 ? 17 : 5, 9});
        const PlainTable basis = {Values(n, 1 / std::sqrt(n)),
                                  even_covariate(n)};
        for (PlainTable& table : data.tables) {
          for (Values& column : table) column = direction(column, basis);
        }
        for (const bool flips : {true, false})
          expect_dense(data, basis, flips, kernel);
      }
    });

}  // namespace
}  // namespace sccatest::test
