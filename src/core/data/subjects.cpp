#include "core/data/subjects.h"

#include <algorithm>
#include <utility>

namespace sccatest {
namespace {

// So many columns go side by side, which makes each entry's work a vector's.
constexpr Index kAbreast = 8;
using Abreast = Eigen::Array<double, kAbreast, Eigen::Dynamic>;

// The columns from `first` on, transposed. Any beyond the last are zero.
void lay_abreast(const Eigen::Ref<const Matrix>& columns, const Index first,
                 const std::vector<int>& rows, Abreast& out) {
  out.setZero(kAbreast, columns.rows());
  for (Index c = 0; c < std::min(kAbreast, columns.cols() - first); ++c) {
    for (Index k = 0; k < out.cols(); ++k)
      out(c, k) = columns(rows[k], first + c);
  }
}

}  // namespace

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
  if (columns.cols() == 1) {
    Vector sorted(rows());
    for (Index k = 0; k < rows(); ++k) sorted[k] = columns(members_[k], 0);
    for (Index g = 0; g < count(); ++g) {
      for (Index k = 0; k < size(g); ++k) {
        result(members(g)[k], 0) =
            part(entries, g).col(k).dot(sorted.segment(starts_[g], size(g)));
      }
    }
    return result;
  }
  Abreast sorted;
  for (Index first = 0; first < columns.cols(); first += kAbreast) {
    lay_abreast(columns, first, members_, sorted);
    const Index width = std::min(kAbreast, columns.cols() - first);
    const double* entry = entries.data();
    for (Index g = 0; g < count(); ++g) {
      for (Index k = starts_[g]; k < starts_[g + 1]; ++k) {
        Eigen::Array<double, kAbreast, 1> sum =
            *entry++ * sorted.col(starts_[g]);
        for (Index j = starts_[g] + 1; j < starts_[g + 1]; ++j)
          sum += *entry++ * sorted.col(j);
        for (Index c = 0; c < width; ++c)
          result(members_[k], first + c) = sum[c];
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
  if (in_order_) {
    for (Index c = 0; c < a.cols(); ++c)
      result += a.col(c).cwiseProduct(b.col(c));
    return 2 * result;
  }
  Abreast left;
  Abreast right;
  for (Index first = 0; first < a.cols(); first += kAbreast) {
    lay_abreast(a, first, members_, left);
    lay_abreast(b, first, members_, right);
    double* entry = result.data();
    for (Index g = 0; g < count(); ++g) {
      for (Index j = starts_[g]; j < starts_[g + 1]; ++j) {
        for (Index i = starts_[g]; i < starts_[g + 1]; ++i) {
          *entry++ += (left.col(i) * right.col(j)).sum();
        }
      }
    }
  }
  for (Index g = 0; g < count(); ++g) {
    auto own = Matrix::Map(&result[offsets_[g]], size(g), size(g));
    for (Index j = 0; j < own.cols(); ++j) {
      for (Index i = 0; i <= j; ++i)
        own(i, j) = own(j, i) = own(i, j) + own(j, i);
    }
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
