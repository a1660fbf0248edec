#include "core/data/adjustment.h"

#include <algorithm>
#include <utility>

namespace sccatest {

Adjustment::Adjustment(std::vector<int> blocks, Matrix basis)
    : blocks_(std::move(blocks)),
      firsts_(*std::max_element(blocks_.begin(), blocks_.end()) + 1),
      sizes_(Array::Zero(static_cast<Index>(firsts_.size()))),
      basis_(std::move(basis)),
      from_whole_(Matrix::Identity(basis_.cols(), basis_.cols())) {
  for (int row = 0; row < basis_.rows(); ++row) {
    if (sizes_[blocks_[row]]++ == 0) firsts_[blocks_[row]] = row;
  }
}

Adjustment Adjustment::on_rows(const std::vector<int>& rows) const {
  const auto count = static_cast<Index>(rows.size());
  std::vector<int> blocks(count);
  for (Index i = 0; i < count; ++i) blocks[i] = blocks_[rows[i]];
  Adjustment part(std::move(blocks), Matrix(count, covariates()));

  // Gram-Schmidt, twice over, without the covariates that these rows lack.
  Index rank = 0;
  for (Index c = 0; c < covariates(); ++c) {
    auto added = part.basis_.col(rank);
    for (Index i = 0; i < count; ++i) added[i] = basis_(rows[i], c);
    part.centre(added);
    const auto known = part.basis_.leftCols(rank);
    Vector made_of = from_whole_.col(c);
    for (int pass = 0; pass < 2; ++pass) {
      const Vector shares = known.transpose() * added;
      added.noalias() -= known * shares;
      made_of.noalias() -= part.from_whole_.leftCols(rank) * shares;
    }
    const double length = added.norm();
    if (length <= kExplainedTolerance) continue;
    added /= length;
    part.from_whole_.col(rank++) = made_of / length;
  }
  part.basis_.conservativeResize(count, rank);
  part.from_whole_.conservativeResize(covariates(), rank);
  return part;
}

double Adjustment::freedom() const {
  const auto within = static_cast<double>(basis_.rows() - (sizes_ > 0).count());
  return within > 0 ? 1 - static_cast<double>(covariates()) / within : 0;
}

// Subtracting a member first keeps an offset from costing digits.
void Adjustment::centre(Eigen::Ref<Vector> values) const {
  if (sizes_.size() == 1) {
    const double origin = values[0];
    values.array() -= origin;
    values.array() -= values.mean();
    return;
  }
  Array origins(sizes_.size());
  for (Index g = 0; g < sizes_.size(); ++g) origins[g] = values[firsts_[g]];
  Array means = Array::Zero(sizes_.size());
  for (Index i = 0; i < values.size(); ++i) {
    values[i] -= origins[blocks_[i]];
    means[blocks_[i]] += values[i];
  }
  means /= sizes_.max(1);
  for (Index i = 0; i < values.size(); ++i) values[i] -= means[blocks_[i]];
}

}  // namespace sccatest
