#include "core/data/misfit.h"

#include "core/data/probes.h"

namespace sccatest {
namespace {

constexpr Index kMisfitColumnsPerTask = 16;

// Dividing by the largest value first keeps the squares finite.
void scale_to_unit(const double* const data, Eigen::Ref<Vector> out) {
  const auto values = Vector::Map(data, out.size());
  out = values / values.cwiseAbs().maxCoeff();
  out *= 1 / out.norm();
}

Matrix subject_squares(const Matrix& values, const Subjects& subjects) {
  const Index count = subjects.count();
  if (count == values.rows()) return values.cwiseAbs2();
  Matrix parts = Matrix::Zero(count + values.rows(), values.cols());
  for (Index c = 0; c < values.cols(); ++c) {
    for (Index i = 0; i < values.rows(); ++i) {
      parts(subjects.of(i), c) += values(i, c);
    }
    for (Index i = 0; i < values.rows(); ++i) {
      const int subject = subjects.of(i);
      const auto size = static_cast<double>(subjects.size(subject));
      parts(count + i, c) = values(i, c) - parts(subject, c) / size;
    }
  }
  return parts.cwiseAbs2();
}

}  // namespace

Misfit measure_misfit(const std::vector<const double*>& columns,
                      const MisfitSettings& settings,
                      const kernels::Kernel& kernel, Team& team) {
  const auto width = static_cast<Index>(columns.size());
  const Index sets = settings.weights.cols();
  const PackedProbes directions(kernel, settings.directions);
  const PackedProbes weights(kernel, settings.weights);
  Misfit misfit = {Matrix::Zero(sets, width), Matrix(sets, width)};
  team.for_runs(
      width, kMisfitColumnsPerTask, [&](const Index first, const Index count) {
        Matrix values(settings.subjects.rows(), count);
        for (Index c = 0; c < count; ++c) {
          scale_to_unit(columns[first + c], values.col(c));
        }
        const Matrix products = directions.multiply(values);
        for (Index k = 0; k < products.cols(); ++k) {
          misfit.fit.row(settings.sets[k]).segment(first, count) +=
              products.col(k).cwiseAbs2().transpose();
        }
        misfit.chance.middleCols(first, count) =
            weights.multiply(subject_squares(values, settings.subjects))
                .transpose();
      });
  return misfit;
}

}  // namespace sccatest
