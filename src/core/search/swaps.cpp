#include "core/search/swaps.h"

#include <algorithm>

#include "core/data/probes.h"

namespace sccatest {
namespace {

// Selections that swap in step share each pass over the data.
constexpr Index kMostProbesPerBatch = 192;
constexpr Index kBytesForSwaps = 160'000'000;
constexpr Index kSwapColumnsInCache = 64;
constexpr Index kColumnsPerPass = 600;

struct Swap {
  double gain = 0;
  Side side = kX;
  Index position = 0;
  Index column = kNoColumn;

  bool beats(const Swap& rival) const {
    return gain > rival.gain + kTieTolerance;
  }
};

// What each column would gain in place of each selected one of its table.
//
// In the fit's basis U of that table, let w be the unit vector that only the
// old column supplies, and C the coherence. Without it the trace loses |C'w|^2.
// A centred column c, with u = U'c and with v in the other table's basis, then
// has a residual of squared length |c|^2 - |u|^2 + (w'u)^2, and adds
// |v - C'u + C'w (w'u)|^2 over that.
class Exchange {
 public:
  Exchange(const Problem& problem, const Fit& fit, const Side side,
           Probes& probes)
      : side_(side),
        first_probe_(probes.count()),
        coherence_(fit.count(side), fit.count(other(side))) {
    const Index count = fit.count(side);
    for (const Side basis : {side, other(side)}) {
      for (Index k = 0; k < fit.count(basis); ++k) {
        probes.add(fit.view(), fit.basis(basis).col(k));
      }
    }
    Matrix factor(count, count);
    Vector values(fit.view().size);
    for (Index k = 0; k < count; ++k) {
      problem.tables[side].gather(fit.columns(side)[k], fit.view().rows[side],
                                  values);
      values.array() -= values.mean();
      factor.col(k) = fit.basis(side).transpose() * values.normalized();
      for (Index t = 0; t < coherence_.cols(); ++t) {
        coherence_(k, t) = fit.coherence(side, k, t);
      }
    }
    // The rows of the triangular factor's inverse, by back substitution.
    directions_ = Matrix::Identity(count, count);
    for (Index k = count - 1; k >= 0; --k) {
      for (Index later = k + 1; later < count; ++later) {
        directions_.col(k) -= factor(k, later) * directions_.col(later);
      }
      directions_.col(k) /= factor(k, k);
    }
    directions_.colwise().normalize();
    losses_ = directions_.transpose() * coherence_;
  }

  // Looks at the columns from `first`, given their products with all probes
  // and their centred sums of squares.
  void consider(const Index first, const Eigen::Ref<const Matrix>& products,
                const Eigen::Ref<const Array>& squares, Swap& best) const {
    const auto own = products.middleCols(first_probe_, coherence_.rows());
    Matrix cross =
        products.middleCols(first_probe_ + own.cols(), coherence_.cols());
    Array residuals = squares;
    for (Index k = 0; k < own.cols(); ++k) {
      cross.noalias() -= own.col(k) * coherence_.row(k);
      residuals -= own.col(k).array().square();
    }
    Eigen::ArrayXXd gains(own.rows(), own.cols());
    for (Index old = 0; old < own.cols(); ++old) {
      const Array along = own * directions_.col(old);
      const Array left = residuals + along.square();
      Array added = Array::Zero(own.rows());
      for (Index t = 0; t < cross.cols(); ++t) {
        added += (cross.col(t).array() + losses_(old, t) * along).square();
      }
      gains.col(old) =
          (squares > 0 && left > kCollinearTolerance * squares)
              .select(added / left - losses_.row(old).squaredNorm(), 0.0);
    }
    if (!(gains > best.gain).any()) return;
    for (Index c = 0; c < gains.rows(); ++c) {
      for (Index old = 0; old < gains.cols(); ++old) {
        const Swap swap = {gains(c, old), side_, old, first + c};
        if (swap.beats(best)) best = swap;
      }
    }
  }

 private:
  Side side_;
  Index first_probe_;
  Matrix coherence_;   // C
  Matrix directions_;  // w, a column for each selected one
  Matrix losses_;      // w'C, a row for each
};

// A selection that may still improve.
struct Open {
  Selection* selection;
  Fit fit;
  PerSide<Array> squares;  // of all columns on its view
};

std::vector<Swap> best_swaps(const Problem& problem,
                             const std::vector<Open>& open, Probes& probes) {
  Index count = 0;
  for (const Open& one : open) count += one.fit.count(kX) + one.fit.count(kY);
  std::vector<Swap> best(open.size());
  for (const Side side : kSides) {
    probes.restart(side, count);
    std::vector<Exchange> exchanges;
    exchanges.reserve(open.size());
    for (const Open& one : open) {
      exchanges.emplace_back(problem, one.fit, side, probes);
    }
    for (Index first = 0; first < problem.width(side);
         first += kColumnsPerPass) {
      const Index width =
          std::min(kColumnsPerPass, problem.width(side) - first);
      const auto products = probes.multiply(first, width);
      for (std::size_t k = 0; k < open.size(); ++k) {
        exchanges[k].consider(first, products,
                              open[k].squares[side].segment(first, width),
                              best[k]);
      }
    }
  }
  return best;
}

void measure_columns(const Problem& problem, const Side side,
                     std::vector<Open>& open) {
  const Index width = problem.width(side);
  std::vector<View> views;
  for (Open& one : open) {
    views.push_back(one.fit.view());
    one.squares[side].resize(width);
  }
  for (Index first = 0; first < width; first += kSwapColumnsInCache) {
    problem.team.pulse();
    const Matrix squares =
        sums_of_squares(problem, views, side, first,
                        std::min(kSwapColumnsInCache, width - first));
    for (Index k = 0; k < squares.cols(); ++k) {
      open[k].squares[side].segment(first, squares.rows()) = squares.col(k);
    }
  }
}

void swap_in_step(const Problem& problem, const std::vector<View>& views,
                  const std::vector<Selection*>& selections) {
  const auto fit_of = [&](const Selection& selection) {
    View view = views[selection.view];
    view.horizon = view.size;
    return fit_columns(problem, view, selection.columns);
  };
  std::vector<Open> open;
  open.reserve(selections.size());
  for (Selection* const selection : selections) {
    open.push_back({selection, fit_of(*selection), {}});
  }
  for (const Side side : kSides) measure_columns(problem, side, open);
  Probes probes(problem);
  while (!open.empty()) {
    const std::vector<Swap> swaps = best_swaps(problem, open, probes);
    std::vector<Open> still_open;
    for (std::size_t k = 0; k < open.size(); ++k) {
      if (swaps[k].column == kNoColumn) continue;
      auto& [selection, fit, squares] = open[k];
      Selection trial = {selection->view, {fit.columns(kX), fit.columns(kY)}};
      trial.columns[swaps[k].side][swaps[k].position] = swaps[k].column;
      // The fit has the last word, so that rounding cannot start a cycle.
      fit = fit_of(trial);
      if (fit.pillai() <= selection->pillai + kTieTolerance) continue;
      *selection = {
          trial.view, {fit.columns(kX), fit.columns(kY)}, fit.pillai()};
      still_open.push_back(std::move(open[k]));
    }
    open = std::move(still_open);
  }
}

}  // namespace

void swap_variables(const Problem& problem, const std::vector<View>& views,
                    std::vector<Selection>& selections, const double share) {
  std::vector<Selection*> all;
  Index probes = 0;
  for (Selection& selection : selections) {
    const auto& [x, y] = selection.columns;
    // A single pair is the best already.
    if (x.empty() || y.empty() || x.size() + y.size() == 2) continue;
    all.push_back(&selection);
    probes += static_cast<Index>(x.size() + y.size());
  }
  // A probe's share of a selection's fit, its squares and the probe itself.
  const Index doubles =
      (problem.width(kX) + problem.width(kY)) / 3 + 2 * problem.rows();
  const Index per_batch =
      std::clamp<Index>(kBytesForSwaps / (doubles * Index{sizeof(double)}), 1,
                        kMostProbesPerBatch);
  const auto size = static_cast<Index>(all.size());
  const Index threads = problem.team.size();
  const Index count =
      std::min(size, ceil_div(probes, per_batch * threads) * threads);
  problem.team.for_each(count, [&](const Index batch, int) {
    swap_in_step(problem, views,
                 {all.begin() + size * batch / count,
                  all.begin() + size * (batch + 1) / count});
    problem.team.pulse(share / static_cast<double>(count));
  });
}

}  // namespace sccatest
