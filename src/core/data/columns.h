// Column-by-column work for the entry layer.
#pragma once

#include "core/data/team.h"
#include "core/data/types.h"

namespace sccatest {

// The values are those that R/input-values.R names.
enum class ColumnState : int { kUsable, kConstant, kNotFinite };

// Fills `states` with one value for each column.
void inspect_columns(const Eigen::Map<const Matrix>& table, Team& team,
                     int* states);

// Replaces each value by the score of its rank, with ties at their mean rank.
// `scores` has one for each of the ranks 1, 1.5, 2, ..., n.
void score_ranks(const Eigen::Map<const Matrix>& table, const double* scores,
                 Team& team, double* out);

}  // namespace sccatest
