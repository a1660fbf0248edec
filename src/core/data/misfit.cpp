#include "core/data/misfit.h"

#include <algorithm>

#include "core/data/probes.h"

namespace sccatest {
namespace {

constexpr Index kMisfitColumnsPerPass = 16;
constexpr Index kMisfitParts = 32;

// Dividing by the largest value first keeps the squares finite.
void scale_to_unit(const double* const data, Eigen::Ref<Vector> out) {
  const auto values = Vector::Map(data, out.size());
  out = values / values.cwiseAbs().maxCoeff();
  out *= 1 / out.norm();
}

Matrix subject_squares(const Matrix& values, const Subjects& subjects) {
  const Index count = subjects.count();
  if (count == values.rows()) return values.cwiseAbs2();
  Matrix parts(count + values.rows(), values.cols());
  for (Index c = 0; c < values.cols(); ++c) {
    subjects.sum_each(values.col(c), parts.col(c).head(count));
    for (Index i = 0; i < values.rows(); ++i) {
      const int subject = subjects.of(i);
      const auto size = static_cast<double>(subjects.size(subject));
      parts(count + i, c) = values(i, c) - parts(subject, c) / size;
    }
  }
  return parts.cwiseAbs2();
}

// Both matrices have a row for each of some columns.
void add_misfit(const Matrix& squares, const Matrix& chances,
                const MisfitSettings& settings, Misfit& misfit) {
  Array fits(squares.rows());
  for (Index k = 0; k < chances.cols(); ++k) {
    const auto [first, end] = settings.sets[k];
    fits.setZero();
    for (Index d = first; d < end; ++d) fits += squares.col(d).array();
    const double scale = settings.freedom / static_cast<double>(end - first);
    misfit.fit[k] += fits.sum();
    misfit.chance[k] += chances.col(k).sum();
    misfit.largest[k] =
        std::max(misfit.largest[k],
                 (fits / (chances.col(k).array() * scale).max(1)).maxCoeff());
  }
}

}  // namespace

Misfit measure_misfit(const std::vector<const double*>& columns,
                      const MisfitSettings& settings,
                      const kernels::Kernel& kernel, Team& team) {
  const auto width = static_cast<Index>(columns.size());
  const Index sets = settings.weights.cols();
  const PackedProbes directions(kernel, settings.directions);
  const PackedProbes weights(kernel, settings.weights);
  // Each part has its own sums, so that threads change no rounding.
  const Misfit none = {Array::Zero(sets), Array::Zero(sets), Array::Zero(sets)};
  const Index step = kMisfitColumnsPerPass;
  std::vector<Misfit> parts(std::min(kMisfitParts, ceil_div(width, step)),
                            none);
  const auto part_count = static_cast<Index>(parts.size());
  team.for_each(part_count, [&](const Index part, int) {
    Matrix values;
    for (Index first = part * step; first < width; first += part_count * step) {
      team.pulse();
      values.resize(settings.subjects.rows(), std::min(step, width - first));
      for (Index c = 0; c < values.cols(); ++c) {
        scale_to_unit(columns[first + c], values.col(c));
      }
      add_misfit(directions.multiply(values).cwiseAbs2(),
                 weights.multiply(subject_squares(values, settings.subjects)),
                 settings, parts[part]);
    }
  });
  Misfit misfit = none;
  for (const Misfit& part : parts) {
    misfit = {misfit.fit + part.fit, misfit.chance + part.chance,
              misfit.largest.max(part.largest)};
  }
  return misfit;
}

}  // namespace sccatest
