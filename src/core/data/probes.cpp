#include "core/data/probes.h"

#include <algorithm>

namespace sccatest {
namespace {

constexpr Index kColumnsPerPulse = 1200;
constexpr Index kProbesPerProduct = 64;

Index pad(const Index rows) {
  return ceil_div(rows, kernels::kProbePadding) * kernels::kProbePadding;
}

Array inverse_norms(const Problem& problem, const View& view,
                    const ColumnRange& range) {
  const Array squares = problem.tables[range.side].sums_of_squares(
      range.first, range.count, view.rows[range.side], {view.size});
  return (squares > 0).select(squares.sqrt().inverse(), 0.0);
}

}  // namespace

Probes::Probes(const Problem& problem)
    : problem_(problem),
      per_vector_(problem.kernel.products.probes_per_vector),
      padded_rows_(pad(problem.rows())) {}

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
  const Table& table = problem_.tables[side_];
  products_.clear();
  products_.resize(width * count());
  for (Index done = 0; done < width && count() > 0; done += kColumnsPerPulse) {
    problem_.team.pulse();
    problem_.kernel.products.run(
        {&table.column(first + done), std::min(kColumnsPerPulse, width - done),
         table.rows(), data_.data(), count(), padded_rows_,
         products_.data() + done, width});
  }
  return {products_.data(), width, count()};
}

PackedProbes::PackedProbes(const kernels::Kernel& kernel,
                           const Eigen::Ref<const Matrix>& b)
    : kernel_(kernel), rows_(b.rows()), count_(b.cols()) {
  const Index lanes = kernel.products.probes_per_vector;
  const Index stride = lanes * pad(rows_);
  allocate();
  for (Index c = 0; c < count_ && rows_ > 0; ++c) {
    double* const probe = &data_[c / lanes * stride + c % lanes];
    for (Index i = 0; i < rows_; ++i) probe[i * lanes] = b(i, c);
  }
}

PackedProbes::PackedProbes(const kernels::Kernel& kernel,
                           const std::vector<const double*>& rows,
                           const Index count)
    : kernel_(kernel), rows_(static_cast<Index>(rows.size())), count_(count) {
  const Index lanes = kernel.products.probes_per_vector;
  const Index stride = lanes * pad(rows_);
  allocate();
  for (Index i = 0; i < rows_; ++i) {
    double* out = &data_[i * lanes];
    for (Index c = 0; c < count_; c += lanes, out += stride) {
      for (Index k = 0; k < std::min(lanes, count_ - c); ++k)
        out[k] = rows[i][c + k];
    }
  }
}

// Only the padding is set: the rows after the last, and the last vector's
// lanes.
void PackedProbes::allocate() {
  const Index lanes = kernel_.products.probes_per_vector;
  const Index stride = lanes * pad(rows_);
  data_.resize(ceil_div(count_, lanes) * stride);
  for (Index c = 0; c < count_; c += lanes) {
    double* const vector = data_.data() + c / lanes * stride;
    std::fill(vector + (c + lanes > count_ ? 0 : lanes * rows_),
              vector + stride, 0.0);
  }
}

Matrix PackedProbes::multiply(const Eigen::Ref<const Matrix>& a) const {
  if (rows_ == 0) return Matrix::Zero(a.cols(), count_);
  std::vector<kernels::Column> columns(a.cols());
  for (Index c = 0; c < a.cols(); ++c) columns[c] = {a.col(c).data(), 1, 0};
  return multiply(columns);
}

Matrix PackedProbes::multiply(const std::vector<kernels::Column>& a) const {
  Matrix result(a.size(), count_);
  kernel_.products.run({a.data(), result.rows(), rows_, data_.data(), count_,
                        pad(rows_), result.data(), result.rows()});
  return result;
}

Matrix cross_product(const kernels::Kernel& kernel,
                     const Eigen::Ref<const Matrix>& a,
                     const Eigen::Ref<const Matrix>& b) {
  return PackedProbes(kernel, b).multiply(a);
}

Matrix own_product(const kernels::Kernel& kernel,
                   const Eigen::Ref<const Matrix>& a) {
  constexpr Index kStep = 24;
  const Index width = a.cols();
  Matrix lower(width, width);
  for (Index first = 0; first < width; first += kStep) {
    const Index count = std::min(kStep, width - first);
    lower.block(first, first, width - first, count) = cross_product(
        kernel, a.rightCols(width - first), a.middleCols(first, count));
  }
  return lower.selfadjointView<Eigen::Lower>();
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
      problem.tables[columns.side].gather(columns.first + c,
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
