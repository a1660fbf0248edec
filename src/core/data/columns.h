// Column-by-column work for the entry layer, in one threaded pass.
#pragma once

#include <optional>
#include <vector>

#include "core/data/adjustment.h"
#include "core/data/ranks.h"
#include "core/data/team.h"

namespace sccatest {

// The values are those that R/prepare-columns.R names.
enum class ColumnState : int { kUsable, kConstant, kNotFinite };

// Fills `states` with one value for each column.
void inspect_columns(const Eigen::Map<const Matrix>& table, Team& team,
                     int* states);

// What happens to a column's observed values, in this order. A gap, which is a
// NaN, then gets the value 0.
struct Preparation {
  Quantile quantile;  // for normal scores, or null
  // A column stays unranked where less than this would be `left` of its scores.
  double unranked_below;
  std::optional<Adjustment> adjustment;
  Matrix mirror;          // orthonormal; the residuals are reflected along it
  std::vector<int> kept;  // the rows to return
  // With an adjustment, each row's subject may be given. Columns then get unit
  // length, and a support.
  std::vector<int> subjects;
};

struct ColumnReport {
  ColumnState state = ColumnState::kConstant;
  bool ranked = false;
  Index gaps = 0;
  double freedom = 1;  // that of the Adjustment on the observed rows
  double left =
      1;  // the share of the variance after adjusting, per degree of freedom
  double support = 0;  // about how many subjects carry the sum of squares
};

// `out` gets the kept rows of every column.
std::vector<ColumnReport> prepare_columns(const Eigen::Map<const Matrix>& table,
                                          const Preparation& plan, Team& team,
                                          double* out);

}  // namespace sccatest
