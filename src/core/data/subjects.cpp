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
  Matrix result(rows(), columns.cols());
  Vector sorted(rows());
  for (Index c = 0; c < columns.cols(); ++c) {
    for (Index k = 0; k < rows(); ++k) sorted[k] = columns(members_[k], c);
    for (Index g = 0; g < count(); ++g) {
      for (Index k = 0; k < size(g); ++k) {
        result(members(g)[k], c) =
            part(entries, g).col(k).dot(sorted.segment(starts_[g], size(g)));
      }
    }
  }
  return result;
}

void Subjects::multiply(const Vector& entries,
                        const Eigen::Ref<const Vector>& column,
                        const double* const signs, Vector& out) const {
  const auto factors = Array::Map(signs, rows());
  if (in_order_) {
    out = entries.array() * column.array() * factors;
  } else {
    out = multiply(entries, column).array() * factors;
  }
}

Vector Subjects::sandwich(const Vector& outer, const Vector& middle) const {
  if (count() == rows()) return outer.cwiseAbs2().cwiseProduct(middle);
  Vector result(entries());
  for (Index g = 0; g < count(); ++g) {
    Matrix::Map(&result[offsets_[g]], size(g), size(g)).noalias() =
        part(outer, g) * Matrix(part(middle, g) * part(outer, g));
  }
  return result;
}

Vector Subjects::identity() const {
  Vector result = Vector::Zero(entries());
  for (int i = 0; i < rows(); ++i) result[entry(i, i)] = 1;
  return result;
}

Vector Subjects::symmetric_product(const Matrix& a, const Matrix& b) const {
  Vector result = Vector::Zero(entries());
  for (Index c = 0; c < a.cols(); ++c) {
    if (in_order_) {
      result += 2 * a.col(c).cwiseProduct(b.col(c));
      continue;
    }
    for_each_entry([&](const int i, const int j, const Index entry) {
      result[entry] += a(i, c) * b(j, c) + b(i, c) * a(j, c);
    });
  }
  return result;
}

Vector Flip::apply(const Eigen::Ref<const Vector>& values) const {
  Vector result;
  subjects->multiply(*weights, values, signs, result);
  result.array() -= result.mean();
  return result;
}

}  // namespace sccatest
