// The held-out estimate.
#include "core/inference/held_out.h"
#include "plain.h"
#include "test.h"

namespace sccatest::test {
namespace {

// Subject g has the rows 2 g and 2 g + 1.
constexpr int kSubjects = 15;
constexpr int kRows = 2 * kSubjects;
constexpr Sparsity kSparsity = {2, 2};
constexpr double kFreedom = 0.9;

// The columns on all rows, made centred and orthonormal on the fitted ones.
PlainTable whitened(const PlainTable& table, const std::vector<Index>& columns,
                    const View& view) {
  const auto mean_product = [&](const Values& a, const Values& b) {
    double sum = 0;
    for (Index k = 0; k < view.size; ++k)
      sum += a[view.rows[kX][k]] * b[view.rows[kX][k]];
    return sum / static_cast<double>(view.size);
  };
  PlainTable basis = {Values(kRows, 1)};
  for (const Index column : columns) {
    Values values = table[column];
    for (const Values& vector : basis) {
      const double along = mean_product(values, vector);
      for (int i = 0; i < kRows; ++i) values[i] -= along * vector[i];
    }
    const double spread = std::sqrt(mean_product(values, values));
    for (double& value : values) value /= spread;
    basis.push_back(values);
  }
  return {basis.begin() + 1, basis.end()};
}

// u'Mv, between each row of x and each row of y.
PlainTable plain_forms(const Case& data, const View& view) {
  const PerSide<PlainTable> fitted = standardized(data, view);
  const ColumnSet set = plain_refined(fitted, kSparsity, 1);
  const double trace = std::sqrt(plain_pillai(fitted, set));
  PlainTable forms(kRows, Values(kRows));
  for (const Values& u : whitened(data.tables[kX], set[kX], view)) {
    for (const Values& v : whitened(data.tables[kY], set[kY], view)) {
      double weight = 0;
      for (Index k = 0; k < view.size; ++k) {
        weight += u[view.rows[kX][k]] * v[view.rows[kX][k]] /
                  static_cast<double>(view.size) / trace;
      }
      for (int i = 0; i < kRows; ++i) {
        for (int j = 0; j < kRows; ++j) forms[i][j] += u[i] * weight * v[j];
      }
    }
  }
  return forms;
}

// The matrix, zero between subjects, that adjusting turns into the forms there.
PlainTable unsmeared(const PlainTable& forms, const PlainTable& basis) {
  PlainTable undone(kRows, Values(kRows));
  for (double left = 1; left > 1e-11;) {
    const PlainTable smeared = adjusted_twice(undone, basis);
    left = 0;
    for (int i = 0; i < kRows; ++i) {
      for (const int j : {i, i ^ 1}) {
        const double lacking = (forms[i][j] + forms[j][i]) / 2 - smeared[i][j];
        undone[i][j] += lacking;
        left += std::abs(lacking);
      }
    }
  }
  return undone;
}

void expect_ordering(const Case& data, const PlainTable& basis,
                     const std::vector<int>& order, std::vector<int> ends,
                     const double estimate, const double standard_error) {
  std::vector<int> rows;
  for (const int subject : order)
    rows.insert(rows.end(), {2 * subject, 2 * subject + 1});
  ends.push_back(kSubjects);
  Values a(kSubjects);
  Values b(kSubjects);
  for (std::size_t point = 0; point + 1 < ends.size(); ++point) {
    const int size = 2 * ends[point];
    const PlainTable forms =
        plain_forms(data, {{rows.data(), rows.data()}, size, size});
    const PlainTable own = unsmeared(forms, basis);
    for (int k = size; k < 2 * ends[point + 1]; ++k) {
      const int i = rows[k];
      a[i / 2] += own[i][i] * (basis.empty() ? 1 : kFreedom);
      for (int later = size; later < kRows; ++later) {
        const int j = rows[later];
        if (j / 2 == i / 2) continue;
        b[i / 2] += (std::pow(forms[i][j], 2) + std::pow(forms[j][i], 2)) / 2 /
                    (kRows - size - 2);
      }
    }
  }
  const double scored = kSubjects - ends.front();
  const Values mean(kSubjects, 1 / (2 * scored));
  const double spread = std::sqrt(dot(b, mean));
  expect_near(estimate, dot(a, mean) / spread, data.name + ": the estimate");
  double squares = 0;
  for (int g = 0; g < kSubjects; ++g) {
    squares += std::pow(a[g] / spread - estimate * b[g] / spread / spread, 2);
  }
  expect_near(standard_error,
              std::sqrt(squares * scored / (scored - 1)) / (2 * scored),
              data.name + ": the standard error");
}

const Test kHeldOut(
    "each ordering scores subjects that its fits did not see",
    [](const kernels::Kernel& kernel) {
      std::vector<int> of_rows(kRows);
      for (int i = 0; i < kRows; ++i) of_rows[i] = i / 2;
      const auto orders = draw_orders(kSubjects, 2);
      const std::vector<int> fitted = {8, 12};
      for (const bool adjusts : {false, true}) {
        Case data =
            standardized(corner(cases()[adjusts ? 1 : 3], kRows, {6, 5}));
        const PlainTable basis(adjusts ? 1 : 0, even_covariate(kRows));
        for (PlainTable& table : data.tables) {
          for (Values& column : table) column = direction(column, basis);
        }
        const Engine engine(data, kernel);
        const HeldOut found = estimate_held_out(
            engine.problem,
            {Method::kRefined, {kSparsity}, 0, [](Index) { return 1.0; }},
            {Subjects(of_rows),
             {orders[0].data(), orders[1].data()},
             fitted,
             as_matrix(basis, kRows),
             kFreedom});
        for (std::size_t k = 0; k < orders.size(); ++k) {
          expect_ordering(data, basis, orders[k], fitted, found.estimates[k],
                          found.standard_errors[k]);
        }
      }
    });

}  // namespace
}  // namespace sccatest::test
