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
  constexpr Index kRun = 64;
  constexpr double kMostRounding = kResidualRounding / kCollinearTolerance;
  // Those that came near the best so far, among which are all that tie with it.
  std::vector<Candidate> close;
  Candidate top;
  double least = 0;
  Eigen::Array<double, Eigen::Dynamic, 1, 0, kRun> squares;
  for (Index first = 0; first < residuals_.size(); first += kRun) {
    const Index count = std::min(kRun, residuals_.size() - first);
    squares = cross_.col(0).segment(first, count).array().square();
    for (Index t = 1; t < others_seen_; ++t) {
      squares += cross_.col(t).segment(first, count).array().square();
    }
    if ((squares - least * residuals_.segment(first, count)).maxCoeff() < 0)
      continue;
    for (Index c = first; c < first + count; ++c) {
      const double increment = squares[c - first] / residuals_[c];
      if (!(residuals_[c] > smallest_[c]) || increment < least) continue;
      const double share = kMostRounding * smallest_[c] / residuals_[c];
      close.push_back({c, increment, share * increment});
      if (increment <= top.increment) continue;
      top = close.back();
      least = increment * (1 - 2 * kMostRounding) - kTieTolerance;
    }
  }
  if (close.empty()) return {};
  return *std::find_if(close.begin(), close.end(), [&](const Candidate& rival) {
    return !top.beats(rival);
  });
}

}  // namespace sccatest
