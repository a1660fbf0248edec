#include "core/data/columns.h"

#include <algorithm>
#include <limits>
#include <utility>
#include <vector>

namespace sccatest {
namespace {

// 0.1 + 0.2 and 0.3 are the same value.
constexpr double kRoundingError = 8 * std::numeric_limits<double>::epsilon();
constexpr Index kValuesPerTask = 1 << 16;

template <typename Body>
void for_each_column(const Eigen::Map<const Matrix>& table, Team& team,
                     const Body& body) {
  const Index per_task = 1 + kValuesPerTask / (table.rows() + 1);
  team.for_each(ceil_div(table.cols(), per_task), [&](const Index task, int) {
    const Index end = std::min(table.cols(), (task + 1) * per_task);
    for (Index column = task * per_task; column < end; ++column) body(column);
  });
}

ColumnState state_of(const Eigen::Map<const Array>& values) {
  // Zero times a value is NaN exactly where the value is not finite.
  if (std::isnan((values * 0.0).sum())) return ColumnState::kNotFinite;
  if (values.size() == 0) return ColumnState::kConstant;
  const double noise = kRoundingError * std::abs(values[0]);
  return ((values - values[0]).abs() > noise).any() ? ColumnState::kUsable
                                                    : ColumnState::kConstant;
}

}  // namespace

void inspect_columns(const Eigen::Map<const Matrix>& table, Team& team,
                     int* const states) {
  for_each_column(table, team, [&](const Index column) {
    states[column] = static_cast<int>(
        state_of({table.data() + column * table.rows(), table.rows()}));
  });
}

void score_ranks(const Eigen::Map<const Matrix>& table,
                 const double* const scores, Team& team, double* const out) {
  const Index n = table.rows();
  for_each_column(table, team, [&](const Index column) {
    std::vector<std::pair<double, Index>> sorted(n);
    for (Index i = 0; i < n; ++i) sorted[i] = {table(i, column), i};
    std::sort(sorted.begin(), sorted.end());
    for (Index first = 0, end = 0; first < n; first = end) {
      while (end < n && sorted[end].first == sorted[first].first) ++end;
      for (Index i = first; i < end; ++i) {
        out[column * n + sorted[i].second] = scores[first + end - 1];
      }
    }
  });
}

}  // namespace sccatest
