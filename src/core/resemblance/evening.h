// Evens a table's samples, and caps its own factors.
//
// The dense statistic weighs each direction of a table by its variance. So
// noisy samples, the subjects' means and strong factors set its null, and hide
// a relation. Here each subject's rows are weighted so that their products over
// the columns become those of independent, equally noisy samples. The table is
// adjusted again for the covariates, weighted alike, and its leading
// eigenvalues are cut down to a little above what chance gives.
#pragma once

#include <optional>

#include "core/data/products.h"

namespace sccatest {

struct EveningSettings {
  Matrix basis;             // orthonormal, of what the table is adjusted for
  std::vector<int> blocks;  // within subjects, whose means are removed; or none
  Index spare;  // components beyond the factors that the `rest` lacks; or 0
};

// A Gram matrix that is orthogonal to `basis`.
struct MeasuredGram {
  Gram gram;
  Matrix basis;
  double level;   // its mean eigenvalue
  double chance;  // the mean square between subjects, at a level of 1
};

struct Evening {
  MeasuredGram plain;
  std::optional<MeasuredGram> evened;  // unless it would hardly differ
  // The evened matrix with its leading components at the mean level.
  std::optional<MeasuredGram> rest;
  Vector half_weights;  // the root of the evened matrix's weights, or none
};

// `plain` has no weights, and its extra columns are stand-ins for missing
// values.
Evening even_table(const Machine& machine, const Gram& plain,
                   const EveningSettings& settings);

// Weighs each column, adjusts it for the weighted `basis`, and gives it the
// mean 0 and the length 1.
void weigh_columns(const Machine& machine, const Gram& gram,
                   const Matrix& basis, Eigen::Ref<Matrix> out);

}  // namespace sccatest
