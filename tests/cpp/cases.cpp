#include "cases.h"

#include <algorithm>
#include <random>

namespace sccatest::test {
namespace {

// The standard fixes this generator's values, but not those of distributions.
using Random = std::mt19937;
using Draw = double (*)(Random&);

double uniform(Random& random) {
  return (static_cast<double>(random()) + 0.5) * 0x1p-32;
}
double skewed(Random& random) { return -std::log(uniform(random)); }
double offset(Random& random) { return 1e4 + uniform(random); }
double heavy(Random& random) { return 1 / uniform(random); }
double sparse(Random& random) { return random() % 3 == 0 ? skewed(random) : 0; }
// Every value is near the largest, so integer sums come nearest to overflow.
double extreme(Random& random) {
  return (random() % 2 == 0 ? 1 : -1) + uniform(random) / 100;
}

Case draw_case(const char* const name, const Draw draw, const Index rows,
               const PerSide<Index>& widths) {
  Random random(rows);
  Case data = {name, {}};
  for (const Side side : kSides) {
    data.tables[side].assign(widths[side], Values(rows));
    for (Values& column : data.tables[side]) {
      for (double& value : column) value = draw(random);
    }
  }
  return data;
}

// The last columns, at the edge of their tiles, correlate by nearly -1.
Case with_strong_pair(Case data) {
  Values& y = data.tables[kY].back();
  for (Index i = 0; i < data.rows(); ++i) {
    y[i] = y[i] / 100 - data.tables[kX].back()[i];
  }
  return data;
}

Table as_table(const PlainTable& table, Team& team) {
  std::vector<const double*> columns;
  for (const Values& column : table) columns.push_back(column.data());
  return {columns, static_cast<Index>(table.front().size()), team};
}

}  // namespace

const std::vector<Case>& cases() {
  static const std::vector<Case> all = {
      draw_case("uniform", uniform, 61, {101, 67}),
      draw_case("skewed, y wider", skewed, 47, {35, 70}),
      draw_case("offset", offset, 40, {9, 5}),
      draw_case("heavy tails", heavy, 83, {41, 37}),
      draw_case("mostly zero", sparse, 90, {33, 50}),
      with_strong_pair(draw_case("tall, extreme", extreme, 531, {19, 17}))};
  return all;
}

Case tall_case() {
  Case data = draw_case("many rows and visits", uniform, 843, {5, 17});
  for (PlainTable& table : data.tables) {
    for (Values& column : table) {
      for (Index i = data.rows() - 1; i >= 0; --i)
        column[i] += column[i - i % kTallVisits];
    }
  }
  return with_strong_pair(data);
}

Case corner(Case data, const Index rows, const PerSide<Index>& widths) {
  for (const Side side : kSides) {
    PlainTable& table = data.tables[side];
    table.resize(std::min<std::size_t>(table.size(), widths[side]));
    for (Values& column : table) column.resize(rows);
  }
  return data;
}

Values even_covariate(const Index rows) {
  const auto count = static_cast<double>(rows);
  Values values(rows);
  for (Index i = 0; i < rows; ++i) {
    values[i] = std::sqrt(2 / count) *
                std::cos(10 * std::acos(-1) * static_cast<double>(i) / count);
  }
  return values;
}

Engine::Engine(const Case& data, const kernels::Kernel& kernel)
    : team(2, [](double /*done*/) {}),
      problem{
          {as_table(data.tables[kX], team), as_table(data.tables[kY], team)},
          kernel,
          team} {}

std::vector<std::vector<int>> draw_orders(const Index rows, const Index count) {
  Random random(count);
  std::vector<std::vector<int>> orders(count, natural_order(rows));
  for (Index k = 1; k < count; ++k) {
    for (Index i = 1; i < rows; ++i) {
      std::swap(orders[k][i], orders[k][random() % (i + 1)]);
    }
  }
  return orders;
}

std::vector<View> checkpoints(const std::vector<std::vector<int>>& orders) {
  const auto rows = static_cast<Index>(orders.front().size());
  std::vector<View> views = {
      {{orders[0].data(), orders[0].data()}, rows, rows}};
  for (std::size_t k = 1; k < orders.size(); ++k) {
    Index horizon = rows;
    for (const Index size : {rows - 1, rows * 3 / 4, rows / 2}) {
      views.push_back({{orders[k].data(), orders[k].data()}, size, horizon});
      horizon = size;
    }
  }
  return views;
}

Bundle draw_bundle(const Index rows, const bool flips) {
  Random random(1);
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

}  // namespace sccatest::test
