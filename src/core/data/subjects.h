// Rows that belong together, and matrices that are zero between subjects.
#pragma once

#include <vector>

#include "core/data/types.h"

namespace sccatest {

// A matrix that is zero between subjects is held as the vector of its other
// entries: subject by subject, and column by column within each.
class Subjects {
 public:
  // Each row's subject, counted from 0.
  explicit Subjects(std::vector<int> of_rows);

  bool operator==(const Subjects& others) const {
    return of_rows_ == others.of_rows_;
  }

  Index rows() const { return static_cast<Index>(of_rows_.size()); }
  Index count() const { return static_cast<Index>(starts_.size()) - 1; }
  Index entries() const { return offsets_.back(); }
  Index size(const Index subject) const {
    return starts_[subject + 1] - starts_[subject];
  }
  int of(const Index row) const { return of_rows_[row]; }
  // The first of a subject's size() rows.
  const int* members(const Index subject) const {
    return &members_[starts_[subject]];
  }

  // The entry for two rows of one subject.
  Index entry(const int i, const int j) const {
    const int subject = of_rows_[i];
    return offsets_[subject] + places_[i] + size(subject) * places_[j];
  }

  // Calls visit(i, j, entry) in the order of the entries.
  template <typename Visit>
  void for_each_entry(const Visit& visit) const {
    Index entry = 0;
    for (Index g = 0; g < count(); ++g) {
      for (Index b = starts_[g]; b < starts_[g + 1]; ++b) {
        for (Index a = starts_[g]; a < starts_[g + 1]; ++a) {
          visit(members_[a], members_[b], entry++);
        }
      }
    }
  }

  // Sums the rows' `values` by subject, in an order that is always the same.
  template <typename Values>
  void sum_each(const Values& values, Eigen::Ref<Vector> sums) const {
    if (count() == rows()) {
      sums = values;
      return;
    }
    sums.setZero();
    for (Index i = 0; i < rows(); ++i) sums[of(i)] += values.coeff(i);
  }

  // One subject's part of such a matrix.
  Eigen::Map<const Matrix> part(const Vector& entries,
                                const Index subject) const {
    return {&entries[offsets_[subject]], size(subject), size(subject)};
  }

  // The product of such a matrix, which must be symmetric, with these columns.
  Matrix multiply(const Vector& entries,
                  const Eigen::Ref<const Matrix>& columns) const;
  // The same for one column, with each row's `signs`, in the memory of `out`.
  void multiply(const Vector& entries, const Eigen::Ref<const Vector>& column,
                const double* signs, Vector& out) const;
  // The entries of W M W, for those of two such matrices.
  Vector sandwich(const Vector& outer, const Vector& middle) const;
  Vector identity() const;
  // The entries of A B' + B A' that lie within subjects.
  Vector symmetric_product(const Matrix& a, const Matrix& b) const;

 private:
  std::vector<int> of_rows_;
  std::vector<int> members_;    // the rows, subject by subject
  std::vector<int> places_;     // of each row within its subject
  std::vector<Index> starts_;   // in members_
  std::vector<Index> offsets_;  // in the entries
  bool in_order_ = false;  // whether row i is subject i, and its entry the i-th
};

// A resample in which each subject's rows are weighted, and may change sign,
// where they meet the other table. It is the same for either table.
struct Flip {
  const Subjects* subjects;
  const Vector* weights;  // symmetric
  const double* signs;    // of each row

  // The result is centred, like the columns that it will meet.
  Vector apply(const Eigen::Ref<const Vector>& values) const;
};

}  // namespace sccatest
