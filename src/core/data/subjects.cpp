#include "core/data/subjects.h"

#include <algorithm>
#include <utility>

namespace sccatest {

Subjects::Subjects(std::vector<int> of_rows)
    : of_rows_(std::move(of_rows)),
      members_(rows()),
      places_(rows()),
      starts_(*std::max_element(of_rows_.begin(), of_rows_.end()) + 2),
      offsets_(starts_.size()) {
  for (Index row = 0; row < rows(); ++row) {
    places_[row] = static_cast<int>(starts_[of(row) + 1]++);
  }
  for (Index g = 0; g < count(); ++g) {
    offsets_[g + 1] = offsets_[g] + starts_[g + 1] * starts_[g + 1];
    starts_[g + 1] += starts_[g];
  }
  for (int row = 0; row < rows(); ++row) {
    members_[starts_[of(row)] + places_[row]] = row;
  }
  in_order_ =
      count() == rows() && std::is_sorted(of_rows_.begin(), of_rows_.end());
}

Matrix Subjects::multiply(const Vector& entries,
                          const Eigen::Ref<const Matrix>& columns) const {
  if (in_order_) return entries.asDiagonal() * columns;
  Matrix result = Matrix::Zero(rows(), columns.cols());
  for (Index c = 0; c < columns.cols(); ++c) {
    for_each_entry([&](const int i, const int j, const Index entry) {
      result(i, c) += entries[entry] * columns(j, c);
    });
  }
  return result;
}

Vector Flip::apply(const Eigen::Ref<const Vector>& values) const {
  Vector result = subjects->multiply(*weights, values);
  result.array() *= Array::Map(signs, values.size());
  result.array() -= result.mean();
  return result;
}

}  // namespace sccatest
