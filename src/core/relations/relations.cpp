#include "core/relations/relations.h"

#include <algorithm>
#include <numeric>

#include "core/data/probes.h"
#include "core/relations/components.h"
#include "core/relations/ridge.h"

namespace sccatest {
namespace {

// The variables that a dictionary takes from each table.
constexpr Index kChosenVariables = 30;

// What a table offers in one split has three parts, in this order: its
// strongest variables, its components, and the variables that add most to
// those. A dictionary is a run of parts.
constexpr int kPartCount = 3;
constexpr int kComponentPart = 1;
// Each part's penalty, as a share of its largest eigenvalue. Variables chosen
// on the fitted rows look better there than they are, and would crowd out the
// components beside them.
constexpr std::array<double, kPartCount> kRidgeShares = {0.1, 0.1, 0.3};
struct Parts {
  int first;
  int end;
};
constexpr std::array<Parts, kDictionaryCount> kDictionaries = {
    Parts{1, 2}, {0, 1}, {1, 3}};

struct Term {
  Index column;
  double scale;
};

// The columns of the greatest strength, each scaled by its lead over the first
// that is left out. So a few strong ones are not diluted by the rest.
std::vector<Term> strongest_columns(const Array& strength) {
  std::vector<Index> order(strength.size());
  std::iota(order.begin(), order.end(), 0);
  const Index count = std::min(kChosenVariables, strength.size());
  std::partial_sort(order.begin(),
                    order.begin() + std::min(count + 1, strength.size()),
                    order.end(), [&](const Index a, const Index b) {
                      const double own = grade(strength[a]);
                      const double theirs = grade(strength[b]);
                      return own != theirs ? own > theirs : a < b;
                    });
  const double cut = count < strength.size() ? strength[order[count]] : 0;
  const double most = strength[order[0]] - cut;
  std::vector<Term> terms(count);
  for (Index k = 0; k < count; ++k) {
    const double lead = strength[order[k]] - cut;
    terms[k] = {order[k], most > kTieTolerance ? lead / most : 1};
  }
  return terms;
}

// All that the splits of a dealing share.
struct Shared {
  const Problem& problem;
  const RelationSettings& settings;
  const PerSide<Components>& components;
  const std::vector<int>& folds;
  PerSide<Partners> partners;
};

// The columns that one table offers in one split.
class Offer {
 public:
  Offer(const Shared& shared, const Side side, const int split)
      : table_(shared.problem.tables[side]),
        components_(shared.components[side]) {
    Array strength(table_.width());
    Array added(table_.width());
    for (Index c = 0; c < table_.width(); ++c) {
      const Partner& partner = shared.partners[side][c][split];
      strength[c] = table_.is_copy(c) ? 0 : partner.size;
      added[c] =
          strength[c] *
          std::sqrt(components_.uniqueness[c] *
                    shared.components[other(side)].uniqueness[partner.column]);
    }
    terms_ = {strongest_columns(strength), {}, strongest_columns(added)};
    if (shared.settings.last_only) terms_[0].clear();
    for (int part = 0; part < kPartCount; ++part) {
      starts_[part + 1] =
          starts_[part] + (part == kComponentPart
                               ? components_.scores.cols()
                               : static_cast<Index>(terms_[part].size()));
    }
  }

  Index width() const { return starts_.back(); }
  Index start(const Parts& parts) const { return starts_[parts.first]; }
  Index size(const Parts& parts) const {
    return starts_[parts.end] - start(parts);
  }

  Matrix on_rows(const std::vector<int>& rows) const {
    Matrix values(rows.size(), width());
    const auto fill = [&](const Index place, const double* const source,
                          const double scale) {
      for (Index i = 0; i < values.rows(); ++i)
        values(i, place) = source[rows[i]] * scale;
    };
    for_each_term([&](const Index place, const Term& term) {
      fill(place, table_.column(term.column).values, term.scale);
    });
    for (Index k = 0; k < components_.scores.cols(); ++k)
      fill(starts_[kComponentPart] + k, components_.scores.col(k).data(), 1);
    return values;
  }

  // All rows of the offered columns, times their weights.
  Matrix scores(const Matrix& weights) const {
    Matrix result = components_.scores * of_components(weights);
    for_each_term([&](const Index place, const Term& term) {
      const auto column =
          Vector::Map(table_.column(term.column).values, table_.rows());
      for (Index k = 0; k < weights.cols(); ++k) {
        if (weights(place, k) != 0)
          result.col(k) += weights(place, k) * term.scale * column;
      }
    });
    return result;
  }

  // From weights of the offered columns to those of the table's own.
  Matrix table_weights(const Matrix& weights) const {
    Matrix result = components_.weights * of_components(weights);
    for_each_term([&](const Index place, const Term& term) {
      result.row(term.column) += weights.row(place) * term.scale;
    });
    return result;
  }

  // Each part has its own penalty, so that none outweighs another.
  Vector penalties(const Matrix& gram) const {
    Vector result(width());
    for (int part = 0; part < kPartCount; ++part) {
      const Index first = starts_[part];
      const Index count = starts_[part + 1] - first;
      const double largest =
          largest_eigenvalue(gram.block(first, first, count, count));
      result.segment(first, count)
          .setConstant(kRidgeShares[part] *
                       std::max(largest, kCollinearTolerance));
    }
    return result;
  }

 private:
  Matrix of_components(const Matrix& weights) const {
    return weights.middleRows(starts_[kComponentPart],
                              components_.scores.cols());
  }

  template <typename Visit>
  void for_each_term(const Visit& visit) const {
    for (int part = 0; part < kPartCount; ++part) {
      Index place = starts_[part];
      for (const Term& term : terms_[part]) visit(place++, term);
    }
  }

  const Table& table_;
  const Components& components_;
  std::array<std::vector<Term>, kPartCount> terms_;
  std::array<Index, kPartCount + 1> starts_ = {};
};

void adjust_columns(const Adjustment& adjustment, Eigen::Ref<Matrix> values) {
  for (Index c = 0; c < values.cols(); ++c) {
    adjustment.centre(values.col(c));
    adjustment.regress(values.col(c));
  }
}

// The weights of the offered columns, with the dictionaries side by side.
PerSide<Matrix> fit_weights(const Shared& shared, const PerSide<Offer>& offers,
                            const std::vector<int>& rows) {
  const kernels::Kernel& kernel = shared.problem.kernel;
  const Index count = shared.settings.count;
  const Adjustment adjustment = shared.settings.adjustment.on_rows(rows);
  PerSide<Matrix> values;
  PerSide<Matrix> grams;
  PerSide<Vector> penalties;
  PerSide<Matrix> weights;
  for (const Side side : kSides) {
    values[side] = offers[side].on_rows(rows);
    adjust_columns(adjustment, values[side]);
    shared.problem.team.pulse();
    grams[side] = own_product(kernel, values[side]);
    penalties[side] = offers[side].penalties(grams[side]);
    weights[side].setZero(offers[side].width(), kDictionaryCount * count);
  }
  const Matrix cross = cross_product(kernel, values[kX], values[kY]);
  const int first = shared.settings.last_only ? kDictionaryCount - 1 : 0;
  for (int d = first; d < kDictionaryCount; ++d) {
    PerSide<Index> start = {};
    PerSide<Index> size = {};
    PerSide<Matrix> whiteners;
    for (const Side side : kSides) {
      start[side] = offers[side].start(kDictionaries[d]);
      size[side] = offers[side].size(kDictionaries[d]);
      whiteners[side] = ridge_whitener(
          grams[side].block(start[side], start[side], size[side], size[side]),
          penalties[side].segment(start[side], size[side]));
    }
    const PerSide<Matrix> found = canonical_weights(
        kernel, whiteners,
        cross.block(start[kX], start[kY], size[kX], size[kY]), count);
    for (const Side side : kSides)
      weights[side].block(start[side], d * count, size[side], count) =
          found[side];
  }
  return weights;
}

// A column with missing values was adjusted over its observed rows. This is
// what it gains on `rows` when it is adjusted again over those among them.
Vector readjustment(const Adjustment& adjustment, const double* const column,
                    const std::vector<int>& rows) {
  std::vector<int> seen;
  for (int i = 0; i < static_cast<int>(rows.size()); ++i) {
    if (column[rows[i]] != 0) seen.push_back(i);
  }
  Vector gain = Vector::Zero(static_cast<Index>(rows.size()));
  if (seen.empty()) return gain;
  Matrix values(seen.size(), 1);
  for (Index k = 0; k < values.rows(); ++k) values(k) = column[rows[seen[k]]];
  adjust_columns(adjustment.on_rows(seen), values);
  for (Index k = 0; k < values.rows(); ++k)
    gain[seen[k]] = values(k) - column[rows[seen[k]]];
  return gain;
}

Matrix take_rows(const Matrix& values, const std::vector<int>& rows) {
  Matrix some(rows.size(), values.cols());
  for (Index c = 0; c < some.cols(); ++c) {
    for (Index i = 0; i < some.rows(); ++i) some(i, c) = values(rows[i], c);
  }
  return some;
}

// Residuals tie the held-out rows to the fitted ones, until they are adjusted
// by themselves.
Matrix held_out_scores(const Shared& shared, const Side side,
                       const Offer& offer, const Matrix& weights,
                       const Matrix& scores, const std::vector<int>& rows) {
  Matrix held = take_rows(scores, rows);
  if (rows.empty()) return held;
  const Adjustment adjustment = shared.settings.adjustment.on_rows(rows);
  const std::vector<int>& incomplete = shared.settings.incomplete[side];
  const Matrix own =
      incomplete.empty() ? Matrix() : offer.table_weights(weights);
  for (const int c : incomplete) {
    shared.problem.team.pulse();
    const double* const column = shared.problem.tables[side].column(c).values;
    held.noalias() += readjustment(adjustment, column, rows) * own.row(c);
  }
  adjust_columns(adjustment, held);
  return held;
}

// Each matrix has the dictionaries side by side.
struct SplitFit {
  Matrix scores;    // of all rows
  Matrix held_out;  // the scores of the rows that are held out
  Matrix loadings;  // on the components, which stand for the table's columns
  Matrix weights;   // of the table's columns, in the fit on all rows
};

PerSide<SplitFit> fit_split(const Shared& shared, const int split) {
  const kernels::Kernel& kernel = shared.problem.kernel;
  std::vector<int> fitted;
  std::vector<int> held;
  for (int row = 0; row < shared.problem.rows(); ++row) {
    (holds_out(split, shared.folds[row]) ? held : fitted).push_back(row);
  }
  const PerSide<Offer> offers = {Offer(shared, kX, split),
                                 Offer(shared, kY, split)};
  const PerSide<Matrix> weights = fit_weights(shared, offers, fitted);
  PerSide<SplitFit> fits;
  for (const Side side : kSides) {
    SplitFit& fit = fits[side];
    fit.scores = offers[side].scores(weights[side]);
    fit.loadings =
        cross_product(kernel, shared.components[side].scores, fit.scores);
    if (split == kWhole) {
      fit.weights = offers[side].table_weights(weights[side]);
    } else {
      fit.held_out = held_out_scores(shared, side, offers[side], weights[side],
                                     fit.scores, held);
    }
  }
  return fits;
}

using SplitFits = std::array<PerSide<SplitFit>, kSplitCount>;

DictionaryFit take_dictionary(const SplitFits& splits, const Index first,
                              const Index count) {
  DictionaryFit fit;
  for (const Side side : kSides) {
    const SplitFit& whole = splits[kWhole][side];
    fit.stability[side].setZero(count);
    for (int s = 0; s < kFolds; ++s) {
      const SplitFit& part = splits[s][side];
      fit.held_out[s][side] = part.held_out.middleCols(first, count);
      fit.scores[s][side] = part.scores.middleCols(first, count);
      for (Index k = 0; k < count; ++k) {
        fit.stability[side][k] +=
            std::abs(part.loadings.col(first + k).normalized().dot(
                whole.loadings.col(first + k).normalized()));
      }
    }
    fit.stability[side] /= kFolds;
  }
  return fit;
}

}  // namespace

Relations fit_relations(const Problem& problem,
                        const RelationSettings& settings) {
  // In multiply-adds for each row, roughly. They only steer the progress bar.
  const auto columns = [&](const Side side) {
    return 1e3 * static_cast<double>(problem.width(side));
  };
  const double fitting = 1e6;
  const double work = columns(kX) + columns(kY) +
                      (problem.pairs() + fitting) *
                          static_cast<double>(settings.dealings.size());
  const PerSide<Components> components = {
      leading_components(problem, kX, settings.start, columns(kX) / work),
      leading_components(problem, kY, settings.start, columns(kY) / work)};
  const Index count = settings.count;
  Relations found;
  SplitFits splits;
  for (const std::vector<int>& folds : settings.dealings) {
    const Shared shared = {problem, settings, components, folds,
                           find_partners(problem, folds, settings.subjects,
                                         problem.pairs() / work)};
    // The fit on all rows comes last, and is the same in every dealing.
    const int tasks = found.dealings.empty() ? kSplitCount : kFolds;
    problem.team.for_each(tasks, [&](const Index split, int) {
      splits[split] = fit_split(shared, static_cast<int>(split));
      problem.team.pulse(fitting / work / tasks);
    });
    PerDictionary<DictionaryFit>& fits = found.dealings.emplace_back();
    for (int d = 0; d < kDictionaryCount; ++d)
      fits[d] = take_dictionary(splits, d * count, count);
  }
  for (int d = 0; d < kDictionaryCount; ++d) {
    for (const Side side : kSides) {
      found.weights[d][side] =
          splits[kWhole][side].weights.middleCols(d * count, count);
    }
  }
  return found;
}

}  // namespace sccatest
