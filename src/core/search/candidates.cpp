#include "core/search/candidates.h"

#include <algorithm>

namespace sccatest {

void Candidates::restart(const Side side, const Index width,
                         const Index capacity) {
  side_ = side;
  own_seen_ = others_seen_ = 0;
  residuals_.resize(width);
  smallest_.resize(width);
  cross_.resize(width, capacity);
}

void Candidates::set_lengths(const Index first,
                             const Eigen::Ref<const Vector>& squares) {
  residuals_.segment(first, squares.size()) = squares;
  smallest_.segment(first, squares.size()) = kCollinearTolerance * squares;
}

void Candidates::request(const Fit& fit, Probes& probes) {
  first_probe_ = probes.count();
  const auto own = fit.basis(side_);
  for (Index k = own_seen_; k < own.cols(); ++k) {
    probes.add(fit.view(), own.col(k));
  }
  // Taking the residual of the probe spares taking that of every column.
  Vector overlap(own.cols());
  for (Index t = others_seen_; t < fit.count(other(side_)); ++t) {
    for (Index k = 0; k < own.cols(); ++k) {
      overlap[k] = fit.coherence(side_, k, t);
    }
    probes.add(fit.view(), fit.facing(other(side_), t) - own * overlap);
  }
}

void Candidates::absorb(const Fit& fit,
                        const Eigen::Ref<const Matrix>& products) {
  Index probe = first_probe_;
  for (; own_seen_ < fit.count(side_); ++own_seen_) {
    const auto overlap = products.col(probe++);
    residuals_ -= overlap.array().square();
    for (Index t = 0; t < others_seen_; ++t) {
      cross_.col(t) -= fit.coherence(side_, own_seen_, t) * overlap;
    }
  }
  for (; others_seen_ < fit.count(other(side_)); ++others_seen_) {
    cross_.col(others_seen_) = products.col(probe++);
  }
}

Candidate Candidates::best() const {
  Array increments = cross_.col(0).array().square();
  for (Index t = 1; t < others_seen_; ++t) {
    increments += cross_.col(t).array().square();
  }
  increments /= residuals_;
  increments = (residuals_ > smallest_).select(increments, -1.0);
  const double largest = increments.maxCoeff();
  if (largest < 0) return {};

  constexpr double kMostRounding = kResidualRounding / kCollinearTolerance;
  const double least = largest * (1 - 2 * kMostRounding) - kTieTolerance;
  std::vector<Candidate> close;
  Candidate top;
  for (Index c = 0; c < increments.size(); ++c) {
    if (increments[c] < least) continue;
    const double share = kMostRounding * smallest_[c] / residuals_[c];
    close.push_back({c, increments[c], share * increments[c]});
    if (increments[c] > top.increment) top = close.back();
  }
  return *std::find_if(close.begin(), close.end(), [&](const Candidate& rival) {
    return !top.beats(rival);
  });
}

}  // namespace sccatest
