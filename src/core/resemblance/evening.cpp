#include "core/resemblance/evening.h"

#include <algorithm>

#include "core/data/table.h"
#include "core/resemblance/factors.h"

namespace sccatest {
namespace {

constexpr int kEveningRounds = 3;
// Samples are evened only as far as they differ by more than this multiple of
// the variance that chance gives.
constexpr double kChanceMargin = 2;
// Factors are cut down to this multiple of the eigenvalue that chance reaches.
constexpr double kCapMargin = 1.5;
// Capping is worthwhile if it leaves less than this share of the null variance.
constexpr double kWorthwhile = 0.8;
// No contrast counts as less noisy than this, where the mean is 1.
constexpr double kLeastNoise = 0.02;
// The correlation of a subject's samples is used between these limits.
constexpr double kLeastAlike = 0.05;
constexpr double kMostAlike = 0.9;
// A weighted covariate this short, beyond the others, is no further one.
constexpr double kShortestCovariate = 1e-5;
// The products between subjects are measured on about so many rows, which come
// from at least so many subjects.
constexpr Index kSampledRows = 128;
constexpr Index kSampledSubjects = 4;

// The rows of evenly spaced subjects, and the products of the table's there.
struct Sample {
  std::vector<int> rows;
  Subjects subjects;
  Matrix products;

  Matrix of(const Eigen::Ref<const Matrix>& all) const {
    Matrix some(rows.size(), all.cols());
    for (Index i = 0; i < some.rows(); ++i) some.row(i) = all.row(rows[i]);
    return some;
  }
};

Sample take_sample(const Machine& machine, const Gram& gram) {
  constexpr Index kWidth = 504;
  const Subjects& all = *gram.subjects;
  const Index count = std::min(
      all.count(),
      std::max(kSampledSubjects, kSampledRows * all.count() / all.rows()));
  std::vector<int> rows;
  std::vector<int> subjects;
  for (int k = 0; k < count; ++k) {
    const Index g = k * all.count() / count;
    rows.insert(rows.end(), all.members(g), all.members(g) + all.size(g));
    subjects.resize(rows.size(), k);
  }
  const auto n = static_cast<Index>(rows.size());
  const auto width = static_cast<Index>(gram.columns.size());
  Matrix products = Matrix::Zero(n, n);
  for (Index first = 0; first < width; first += kWidth) {
    Matrix panel(std::min(kWidth, width - first), n);
    for (Index c = 0; c < panel.rows(); ++c) {
      for (Index i = 0; i < n; ++i) {
        panel(c, i) = gram.columns[first + c][rows[i]];
      }
    }
    products += inner(machine, panel, panel);
  }
  return {rows, Subjects(subjects), products};
}

// What the heavy tails of single columns add to the variance of a row's mean
// square.
double excess_variance(const Columns& columns, const Index rows) {
  double excess = 0;
  for (const double* const column : columns) {
    excess += rows * Array::Map(column, rows).square().square().sum() - 3;
  }
  return std::max(excess, 0.0) / std::pow(columns.size(), 2);
}

class Evener {
 public:
  Evener(const Machine& machine, const Gram& plain,
         const EveningSettings& settings)
      : machine_(machine),
        plain_(plain),
        settings_(settings),
        subjects_(*plain.subjects),
        products_(within_products(machine.team, plain.columns, subjects_)),
        sample_(take_sample(machine, plain)),
        identity_(subjects_.identity()),
        centring_(Vector::Zero(identity_.size())),
        roots_(identity_),
        tails_(excess_variance(plain.columns, plain.rows())) {
    const std::vector<int>& blocks = settings.blocks;
    if (blocks.empty()) return;
    const Subjects parts(blocks);
    subjects_.for_each_entry([&](const int i, const int j, const Index entry) {
      if (blocks[i] == blocks[j])
        centring_[entry] = 1.0 / parts.size(blocks[i]);
    });
  }

  Evening run() {
    const State plain = measure(plain_, settings_.basis);
    State state = plain;
    if (pool_subjects(state.within)) state = weighted();
    if (even_subjects(state)) state = weighted();
    State capped = cap_factors(state);
    for (int round = 1; round < kEveningRounds; ++round) {
      if (!even_subjects(capped)) break;
      state = weighted();
      capped = cap_factors(state);
    }
    Evening result = {plain.measured, {}, {}, half_weights_};
    if (weights_.size() > 0 || settings_.spare > 0 ||
        capped.measured.chance < kWorthwhile * plain.measured.chance) {
      result.evened = centred(capped.measured);
    }
    if (settings_.spare > 0) result.rest = centred(rest_of(state, capped));
    return result;
  }

 private:
  struct State {
    MeasuredGram measured;
    // Its entries within subjects at a level of 1, and the hat matrix's. They
    // are those of the identity for independent samples of equal noise.
    Vector within;
    double trace;
    double rows;  // how many independent ones it is worth
  };

  State measure(const Gram& gram, const Matrix& basis) const {
    const Vector own =
        gram.weigh_within(products_) + gram.extra.within(subjects_);
    const double trace = std::max(own.dot(identity_), kZeroTrace);
    const double df =
        std::max(1.0, gram.rows() - basis.cols() - centring_.dot(identity_));
    const double level = trace / df;
    const Vector within =
        own / level + centring_ + subjects_.symmetric_product(basis, basis) / 2;
    return {{gram, basis, level, mean_square_between(gram, basis, level)},
            within,
            trace,
            std::min(df, trace * trace / std::max(own.squaredNorm(), 1e-100))};
  }

  double mean_square_between(const Gram& gram, const Matrix& basis,
                             const double level) const {
    const Subjects& some = sample_.subjects;
    Matrix products = sample_.products;
    if (gram.weights.size() > 0) {
      Vector weights(some.entries());
      some.for_each_entry([&](const int i, const int j, const Index entry) {
        weights[entry] =
            gram.weights[subjects_.entry(sample_.rows[i], sample_.rows[j])];
      });
      products = some.multiply(
          weights, Matrix(some.multiply(weights, products).transpose()));
    }
    SignedColumns extra = {sample_.of(gram.extra.values), gram.extra.signs};
    extra.add(sample_.of(basis), Vector::Constant(basis.cols(), level));
    products += times(machine_, extra.values,
                      extra.signs.asDiagonal() * extra.values.transpose());
    const Vector own = products.diagonal();
    double scale = own.sum() * own.sum();
    some.for_each_entry([&](const int i, const int j, Index) {
      products(i, j) = 0;
      scale -= own[i] * own[j];
    });
    return products.squaredNorm() / std::max(scale, kZeroTrace * level * level);
  }

  // Takes the `noise` that is left within subjects into the weights.
  void divide_by(const Vector& noise) {
    const Vector whole = subjects_.sandwich(roots_, noise);
    weights_ = half_weights_ = roots_;
    for (Index g = 0, at = 0; g < subjects_.count(); ++g) {
      const Spectrum spectrum =
          decompose(subjects_.part(whole, g), machine_.team);
      const Array roots = spectrum.values.array().max(kLeastNoise).sqrt();
      const Index size = roots.size();
      Matrix::Map(&roots_[at], size, size) = spectrum.with_values(roots);
      Matrix::Map(&weights_[at], size, size) =
          spectrum.with_values(roots.inverse());
      Matrix::Map(&half_weights_[at], size, size) =
          spectrum.with_values(roots.rsqrt());
      at += size * size;
    }
  }

  // The first step takes one correlation for all subjects' samples, which even
  // a narrow table shows well.
  bool pool_subjects(const Vector& within) {
    if (!settings_.blocks.empty()) return false;
    double shared = 0;
    double own = kZeroTrace;
    subjects_.for_each_entry([&](const int i, const int j, const Index entry) {
      if (i == j) return;
      shared += within[entry];
      own += within[subjects_.entry(i, i)];
    });
    const double alike = std::min(shared / own, kMostAlike);
    if (alike < kLeastAlike) return false;
    divide_by((identity_.array() * (1 - alike) + alike).matrix());
    return true;
  }

  bool even_subjects(const State& state) {
    const Vector deviations = state.within - identity_;
    const double n = plain_.rows();
    const double by_chance =
        state.measured.chance * (deviations.size() + n) + tails_ * n;
    const double real =
        1 - kChanceMargin * by_chance / deviations.squaredNorm();
    if (!(real > 0)) return false;
    divide_by(identity_ + real * deviations);
    return true;
  }

  // Takes out of a Gram matrix what an orthonormal `basis` explains.
  void project(Gram& gram, const Matrix& basis) const {
    const Matrix image = gram.times(machine_, basis);
    gram.extra.subtract_symmetric(
        basis,
        image - times(machine_, basis, inner(machine_, basis, image)) / 2);
  }

  State weighted() const {
    Gram gram = plain_;
    gram.weights = weights_;
    gram.extra.values = gram.weigh(gram.extra.values);
    const Matrix basis =
        ordered_basis(machine_, gram.weigh(settings_.basis), kShortestCovariate)
            .basis;
    project(gram, basis);
    return measure(gram, basis);
  }

  void find_components(const Gram& gram) {
    const bool afresh = leading_.vectors.size() == 0;
    const auto width =
        static_cast<Index>(gram.columns.size()) + plain_.extra.values.cols();
    leading_ = leading_spectrum(
        machine_, gram,
        afresh ? starting_vectors(gram.rows(), width) : leading_.vectors,
        afresh ? 3 : 2);
  }

  // Sets the first `count` eigenvalues to `value`.
  State flattened(const State& state, const Index count,
                  const double value) const {
    Gram gram = state.measured.gram;
    const Array changes = value - leading_.values.head(count).array();
    gram.extra.add(leading_.vectors.leftCols(count) *
                       changes.abs().sqrt().matrix().asDiagonal(),
                   changes.sign());
    return measure(gram, state.measured.basis);
  }

  // Columns that hardly correlate have no factors worth looking for.
  State cap_factors(const State& state) {
    const auto width = static_cast<double>(plain_.columns.size());
    factors_ = 0;
    if (kWorthwhile * state.measured.chance * width < 1 &&
        settings_.spare == 0) {
      return state;
    }
    find_components(state.measured.gram);
    const auto capped = [&](const double rows) {
      const double cap =
          factor_cap(leading_.values, state.trace, rows, width, kCapMargin);
      factors_ = (leading_.values.array() > cap).count();
      return flattened(state, factors_, cap);
    };
    // Strong factors make the rows look uneven, and so fewer than they are.
    return capped(capped(state.rows).rows);
  }

  MeasuredGram rest_of(const State& state, const State& capped) const {
    const Index count = std::min({factors_ + settings_.spare,
                                  static_cast<Index>(plain_.columns.size() / 8),
                                  leading_.values.size()});
    const State rest = flattened(state, count, capped.measured.level);
    return count < factors_ ? capped.measured : rest.measured;
  }

  // Ranks tie all samples to their column's median, and the quiet ones most.
  // Once those are weighted up, that would make them alike in both tables.
  MeasuredGram centred(MeasuredGram measured) const {
    if (weights_.size() == 0 || !settings_.blocks.empty()) return measured;
    const Index n = plain_.rows();
    const Index rank = measured.basis.cols();
    Matrix both(n, rank + 1);
    both << measured.basis, Vector::Constant(n, 1 / std::sqrt(n));
    measured.basis = ordered_basis(machine_, both, kShortestCovariate).basis;
    project(measured.gram,
            measured.basis.rightCols(measured.basis.cols() - rank));
    return measured;
  }

  const Machine& machine_;
  const Gram& plain_;
  const EveningSettings& settings_;
  const Subjects& subjects_;
  const Vector products_;  // of the table, within subjects
  const Sample sample_;
  const Vector identity_;
  Vector centring_;  // the part of the hat matrix that takes the blocks' means
  Vector roots_;     // of the noise within subjects
  Vector weights_;   // their inverses, once there are any
  Vector half_weights_;
  const double tails_;
  Spectrum leading_;
  Index factors_ = 0;
};

}  // namespace

Evening even_table(const Machine& machine, const Gram& plain,
                   const EveningSettings& settings) {
  return Evener(machine, plain, settings).run();
}

// Each column takes the same steps, so that copies stay copies.
void weigh_columns(const Machine& machine, const Gram& gram,
                   const Matrix& basis, Eigen::Ref<Matrix> out) {
  const Matrix weighted =
      ordered_basis(machine, gram.weigh(basis), kShortestCovariate).basis;
  machine.team.for_runs(
      out.cols(), 16, [&](const Index first, const Index count) {
        for (Index c = first; c < first + count; ++c) {
          Vector column = gram.weigh(Vector::Map(gram.columns[c], out.rows()));
          for (Index k = 0; k < weighted.cols(); ++k) {
            column -= weighted.col(k) * weighted.col(k).dot(column);
          }
          column.array() -= column.mean();
          column.normalize();
          out.col(c) = column;
        }
      });
}

}  // namespace sccatest
