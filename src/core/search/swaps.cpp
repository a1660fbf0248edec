#include "core/search/swaps.h"

#include <algorithm>
#include <utility>

#include "core/data/probes.h"
#include "core/scan/budgets.h"

namespace sccatest {
namespace {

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

// Where a table's basis starts when the two stand side by side.
Index basis_start(const Fit& fit, const Side side) {
  return side == kX ? 0 : fit.count(kX);
}

// What each column would gain in place of each selected one of its table.
//
// In the fit's basis U of that table, let w be the unit vector that only the
// old column supplies, and C the coherence. Without it the trace loses |C'w|^2.
// A centred column c, with u = U'c and with v in the other table's basis, then
// has a residual of squared length |c|^2 - |u|^2 + (w'u)^2, and adds
// |v - C'u + C'w (w'u)|^2 over that.
class Exchange {
 public:
  Exchange(const Problem& problem, const Fit& fit, const Side side)
      : side_(side),
        starts_{basis_start(fit, kX), basis_start(fit, kY)},
        coherence_(fit.count(side), fit.count(other(side))) {
    const Index count = fit.count(side);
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

  // Looks at the columns from `first`, given their products with the basis of
  // x and then of y, and their centred sums of squares.
  void consider(const Index first, const Eigen::Ref<const Matrix>& products,
                const Eigen::Ref<const Array>& squares, Swap& best) const {
    const auto own = products.middleCols(starts_[side_], coherence_.rows());
    Matrix cross =
        products.middleCols(starts_[other(side_)], coherence_.cols());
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
  PerSide<Index> starts_;
  Matrix coherence_;   // C
  Matrix directions_;  // w, a column for each selected one
  Matrix losses_;      // w'C, a row for each
};

// A fit's two bases, side by side, are `probes` times `from_probes`, plus those
// of the fit before it times `from_before`.
struct Update {
  Matrix probes;
  Matrix from_probes;
  Matrix from_before;
};

Update first_update(const Fit& fit) {
  const Index count = fit.count(kX) + fit.count(kY);
  Matrix probes(fit.view().size, count);
  probes << fit.basis(kX), fit.basis(kY);
  return {std::move(probes), Matrix::Identity(count, count), Matrix(0, count)};
}

// A swap brings one new direction, so it takes one probe.
Update update_after(const Fit& before, const Fit& fit, const Side side) {
  const Matrix kept =
      before.basis(side).transpose().lazyProduct(fit.basis(side));
  const Matrix added = fit.basis(side) - before.basis(side).lazyProduct(kept);
  Index longest = 0;
  added.colwise().squaredNorm().maxCoeff(&longest);

  const Index count = fit.count(kX) + fit.count(kY);
  Update update = {added.col(longest).normalized(), Matrix::Zero(1, count),
                   Matrix::Zero(before.count(kX) + before.count(kY), count)};
  update.from_probes.middleCols(basis_start(fit, side), added.cols()) =
      update.probes.col(0).transpose() * added;
  update.from_before.block(basis_start(before, side), basis_start(fit, side),
                           kept.rows(), kept.cols()) = kept;
  const Side same = other(side);
  update.from_before
      .block(basis_start(before, same), basis_start(fit, same), fit.count(same),
             fit.count(same))
      .setIdentity();
  return update;
}

// A selection that may still improve.
struct Open {
  Selection* selection;
  Fit fit;
  Update update;
  PerSide<Array> squares;    // of all columns on its view
  PerSide<Matrix> products;  // of all columns with the two bases
};

std::vector<Swap> best_swaps(const Problem& problem, std::vector<Open>& open,
                             Probes& probes) {
  Index count = 0;
  for (const Open& one : open) count += one.update.probes.cols();
  std::vector<Swap> best(open.size());
  for (const Side side : kSides) {
    probes.restart(side, count);
    std::vector<Exchange> exchanges;
    exchanges.reserve(open.size());
    for (const Open& one : open) {
      exchanges.emplace_back(problem, one.fit, side);
      for (Index k = 0; k < one.update.probes.cols(); ++k) {
        probes.add(one.fit.view(), one.update.probes.col(k));
      }
    }
    for (Index first = 0; first < problem.width(side);
         first += kColumnsPerPass) {
      const Index width =
          std::min(kColumnsPerPass, problem.width(side) - first);
      const auto found = probes.multiply(first, width);
      Index probe = 0;
      for (std::size_t k = 0; k < open.size(); ++k) {
        const auto& [own_probes, from_probes, from_before] = open[k].update;
        auto kept = open[k].products[side].middleRows(first, width);
        const Matrix products =
            found.middleCols(probe, own_probes.cols()) * from_probes +
            kept.leftCols(from_before.rows()) * from_before;
        kept.leftCols(products.cols()) = products;
        probe += own_probes.cols();
        exchanges[k].consider(first, products,
                              open[k].squares[side].segment(first, width),
                              best[k]);
      }
    }
  }
  return best;
}

void open_columns(const Problem& problem, const Side side,
                  std::vector<Open>& open) {
  const Index width = problem.width(side);
  std::vector<View> views;
  for (Open& one : open) {
    views.push_back(one.fit.view());
    one.squares[side].resize(width);
    one.products[side].resize(width, one.update.probes.cols());
  }
  measure_columns(problem, views, side,
                  [&](const Index k, const Index first, const auto& squares) {
                    open[k].squares[side].segment(first, squares.size()) =
                        squares;
                  });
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
    Fit fit = fit_of(*selection);
    Update update = first_update(fit);
    open.push_back({selection, std::move(fit), std::move(update), {}, {}});
  }
  for (const Side side : kSides) open_columns(problem, side, open);
  Probes probes(problem);
  while (!open.empty()) {
    const std::vector<Swap> swaps = best_swaps(problem, open, probes);
    std::vector<Open> still_open;
    for (std::size_t k = 0; k < open.size(); ++k) {
      if (swaps[k].column == kNoColumn) continue;
      auto& [selection, fit, update, squares, products] = open[k];
      Selection trial = {selection->view, {fit.columns(kX), fit.columns(kY)}};
      trial.columns[swaps[k].side][swaps[k].position] = swaps[k].column;
      // The fit has the last word, so that rounding cannot start a cycle.
      const Fit before = std::exchange(fit, fit_of(trial));
      if (fit.pillai() <= selection->pillai + kTieTolerance) continue;
      *selection = {
          trial.view, {fit.columns(kX), fit.columns(kY)}, fit.pillai()};
      update = update_after(before, fit, swaps[k].side);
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
  // A variable's products, and its share of the squares, the fit and the
  // probes.
  const Index doubles =
      (problem.width(kX) + problem.width(kY)) * 4 / 3 + 3 * problem.rows();
  const Index per_batch =
      std::clamp<Index>(budget::kSwapBytes / (doubles * Index{sizeof(double)}),
                        1, budget::kSwapProbes);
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
