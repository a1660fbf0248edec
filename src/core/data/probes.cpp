#include "core/data/probes.h"

#include <algorithm>

namespace sccatest {
namespace {

constexpr Index kColumnsPerPulse = 1200;
constexpr Index kProbesPerProduct = 64;

Array inverse_norms(const Problem& problem, const View& view,
                    const ColumnRange& range) {
  const Array squares = problem.blocks[range.side].sums_of_squares(
      range.first, range.count, view.rows[range.side], {view.size});
  return (squares > 0).select(squares.sqrt().inverse(), 0.0);
}

}  // namespace

Probes::Probes(const Problem& problem)
    : problem_(problem),
      per_vector_(problem.kernel.products.probes_per_vector),
      padded_rows_(ceil_div(problem.rows(), kernels::kProbePadding) *
                   kernels::kProbePadding) {}

void Probes::add(const View& view, const Eigen::Ref<const Vector>& values) {
  const Index stride = per_vector_ * padded_rows_;
  if (count_ % per_vector_ == 0) data_.insert(data_.end(), stride, 0.0);
  double* const probe =
      &data_[count_ / per_vector_ * stride + count_ % per_vector_];
  const int* const rows = view.rows[side_];
  for (Index i = 0; i < values.size(); ++i)
    probe[rows[i] * per_vector_] = values[i];
  ++count_;
}

Eigen::Map<const Matrix> Probes::multiply(const Index first,
                                          const Index width) {
  const Block& block = problem_.blocks[side_];
  products_.clear();
  products_.resize(width * count());
  for (Index done = 0; done < width && count() > 0; done += kColumnsPerPulse) {
    problem_.team.pulse();
    problem_.kernel.products.run(
        {&block.column(first + done), std::min(kColumnsPerPulse, width - done),
         block.rows(), data_.data(), count(), padded_rows_,
         products_.data() + done, width});
  }
  return {products_.data(), width, count()};
}

Matrix correlations(const Problem& problem, const View& view,
                    const ColumnRange& rows, const ColumnRange& columns) {
  const Array row_weights = inverse_norms(problem, view, rows);
  const Array column_weights = inverse_norms(problem, view, columns);
  Matrix result(rows.count, columns.count);
  Probes probes(problem);
  Vector values(view.size);
  for (Index done = 0; done < columns.count; done += kProbesPerProduct) {
    const Index count = std::min(kProbesPerProduct, columns.count - done);
    probes.restart(rows.side, count);
    for (Index c = done; c < done + count; ++c) {
      problem.blocks[columns.side].gather(columns.first + c,
                                          view.rows[columns.side], values);
      const double origin = values[0];
      values.array() -= origin;
      probes.add(view, (values.array() - values.mean()) * column_weights[c]);
    }
    result.middleCols(done, count) =
        probes.multiply(rows.first, rows.count).array().colwise() * row_weights;
  }
  return result;
}

}  // namespace sccatest
