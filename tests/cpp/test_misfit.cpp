// How well further directions fit each column.
#include "core/data/misfit.h"
#include "plain.h"
#include "test.h"

namespace sccatest::test {
namespace {

// Each subject has `visits` adjacent rows.
Values plain_squares(const Values& column, const Index visits) {
  const auto n = static_cast<Index>(column.size());
  Values parts(n / visits);
  for (Index i = 0; i < n; ++i) parts[i / visits] += column[i];
  for (Index i = 0; visits > 1 && i < n; ++i) {
    parts.push_back(column[i] -
                    parts[i / visits] / static_cast<double>(visits));
  }
  for (double& part : parts) part *= part;
  return parts;
}

void expect_misfit(const Case& data, const Index visits,
                   const kernels::Kernel& kernel) {
  const Index n = data.rows();
  const PlainTable& directions = data.tables[kY];
  std::vector<int> of_rows = natural_order(n);
  for (int& subject : of_rows) subject /= static_cast<int>(visits);
  const Index count = visits > 1 ? n / visits + n : n;
  const PlainTable weights = {Values(count, 1), even_covariate(count)};
  const MisfitSettings settings = {as_matrix(directions, n),
                                   {{0, 1}, {0, 3}},
                                   as_matrix(weights, count),
                                   Subjects(of_rows),
                                   2};
  // Their squares would overflow.
  const Matrix huge = as_matrix(data.tables[kX], n) * 1e200;
  Engine engine(data, kernel);
  const Misfit found =
      measure_misfit(columns_of(huge), settings, kernel, engine.team);
  for (const int set : {0, 1}) {
    const Index size = settings.sets[set].end;
    double fits = 0;
    double chances = 0;
    double largest = 0;
    for (const Values& column : data.tables[kX]) {
      double fit = 0;
      for (Index k = 0; k < size; ++k)
        fit += std::pow(dot(column, directions[k]), 2);
      const double chance = dot(plain_squares(column, visits), weights[set]);
      fits += fit;
      chances += chance;
      largest = std::max(
          largest, fit / std::max(2 * chance / static_cast<double>(size), 1.0));
    }
    expect_near(found.fit[set], fits, data.name + ": the fit");
    expect_near(found.chance[set], chances, data.name + ": by chance");
    expect_near(found.largest[set], largest, data.name + ": the largest");
  }
}

const Test kMisfit("the misfit sums each set's squares, at any scale",
                   [](const kernels::Kernel& kernel) {
                     for (const Index visits : {1, 3}) {
                       expect_misfit(
                           standardized(corner(cases()[0], 21, {18, 3})),
                           visits, kernel);
                     }
                   });

}  // namespace
}  // namespace sccatest::test
