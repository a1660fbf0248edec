#include "core/search/swaps.h"

#include <algorithm>

#include "core/data/probes.h"

namespace sccatest {
namespace {

// Selections that swap in step share each pass over the data.
constexpr Index kProbesPerBatch = 96;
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
      : problem_(problem),
        fit_(fit),
        side_(side),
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

  // Looks at the columns from `first`, given their products with all probes.
  void consider(const Index first, const Eigen::Ref<const Matrix>& products,
                Swap& best) const {
    const View& view = fit_.view();
    const Array squares = problem_.tables[side_].sums_of_squares(
        first, products.rows(), view.rows[side_], {view.size});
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
    for (Index c = 0; c < gains.rows(); ++c) {
      for (Index old = 0; old < gains.cols(); ++old) {
        const Swap swap = {gains(c, old), side_, old, first + c};
        if (swap.beats(best)) best = swap;
      }
    }
  }

 private:
  const Problem& problem_;
  const Fit& fit_;
  Side side_;
  Index first_probe_;
  Matrix coherence_;   // C
  Matrix directions_;  // w, a column for each selected one
  Matrix losses_;      // w'C, a row for each
};

std::vector<Swap> best_swaps(const Problem& problem,
                             const std::vector<Fit>& fits, Probes& probes) {
  std::vector<Swap> best(fits.size());
  for (const Side side : kSides) {
    probes.restart(side, kProbesPerBatch);
    std::vector<Exchange> exchanges;
    exchanges.reserve(fits.size());
    for (const Fit& fit : fits)
      exchanges.emplace_back(problem, fit, side, probes);
    for (Index first = 0; first < problem.width(side);
         first += kColumnsPerPass) {
      const auto products = probes.multiply(
          first, std::min(kColumnsPerPass, problem.width(side) - first));
      for (std::size_t k = 0; k < fits.size(); ++k) {
        exchanges[k].consider(first, products, best[k]);
      }
    }
  }
  return best;
}

void swap_in_step(const Problem& problem, const std::vector<View>& views,
                  std::vector<Selection*> open) {
  const auto fit_of = [&](const Selection& selection) {
    View view = views[selection.view];
    view.horizon = view.size;
    return fit_columns(problem, view, selection.columns);
  };
  Probes probes(problem);
  std::vector<Fit> fits;
  fits.reserve(open.size());
  for (const Selection* const selection : open)
    fits.push_back(fit_of(*selection));
  while (!open.empty()) {
    const std::vector<Swap> swaps = best_swaps(problem, fits, probes);
    std::vector<Selection*> still_open;
    std::vector<Fit> next_fits;
    for (std::size_t k = 0; k < open.size(); ++k) {
      if (swaps[k].column == kNoColumn) continue;
      Selection trial = {open[k]->view,
                         {fits[k].columns(kX), fits[k].columns(kY)}};
      trial.columns[swaps[k].side][swaps[k].position] = swaps[k].column;
      // The fit has the last word, so that rounding cannot start a cycle.
      Fit fit = fit_of(trial);
      if (fit.pillai() <= open[k]->pillai + kTieTolerance) continue;
      *open[k] = {trial.view, {fit.columns(kX), fit.columns(kY)}, fit.pillai()};
      still_open.push_back(open[k]);
      next_fits.push_back(std::move(fit));
    }
    open = std::move(still_open);
    fits = std::move(next_fits);
  }
}

}  // namespace

void swap_variables(const Problem& problem, const std::vector<View>& views,
                    std::vector<Selection>& selections, const double share) {
  std::vector<std::vector<Selection*>> batches;
  Index probes = kProbesPerBatch;
  for (Selection& selection : selections) {
    const auto& [x, y] = selection.columns;
    // A single pair is the best already.
    if (x.empty() || y.empty() || x.size() + y.size() == 2) continue;
    if (probes >= kProbesPerBatch) {
      batches.emplace_back();
      probes = 0;
    }
    batches.back().push_back(&selection);
    probes += static_cast<Index>(x.size() + y.size());
  }
  problem.team.for_each(
      static_cast<Index>(batches.size()), [&](Index batch, int) {
        swap_in_step(problem, views, batches[batch]);
        problem.team.pulse(share / static_cast<double>(batches.size()));
      });
}

}  // namespace sccatest
