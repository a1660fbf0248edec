#include "core/scan/studentiser.h"

#include <algorithm>
#include <utility>

namespace sccatest {
namespace {

// A carrier has this many times the mean subject's sum of squares. In a rare
// column they hold this share of the whole; in a normal one they hold 0.57.
constexpr double kCarrierFactor = 2;
constexpr double kCarriedShare = 2.0 / 3;
// With so many rows for each subject, the divisors of any column can be large.
// Then every subject above the mean is a carrier.
constexpr Index kManyVisits = 10;

constexpr Index kColumnsPerTask = 64;

bool are_single(const Subjects& subjects) {
  return subjects.count() == subjects.rows();
}

// Four terms at a time, so that fewer additions wait for the last.
template <typename Term>
__attribute__((always_inline)) inline double sum_of(const Index count,
                                                    const Term& term) {
  double sum = 0;
  Index k = 0;
  for (; k + 4 <= count; k += 4) {
    sum += (term(k) + term(k + 1)) + (term(k + 2) + term(k + 3));
  }
  for (; k < count; ++k) sum += term(k);
  return sum;
}

// A subject's part is the sum of product(row) over its rows. Single rows are
// numbered as they stand, since their order changes no sum.
template <typename Product>
__attribute__((always_inline)) inline double part_of(const Subjects& subjects,
                                                     const Index subject,
                                                     const Product& product) {
  if (are_single(subjects)) return product(subject);
  const int* const members = subjects.members(subject);
  const Index size = subjects.size(subject);
  const Index first = members[0];
  if (members[size - 1] == first + size - 1) {
    return sum_of(size, [&](const Index k) { return product(first + k); });
  }
  return sum_of(size, [&](const Index k) { return product(members[k]); });
}

std::vector<int> find_carriers(const Subjects& subjects,
                               const double* const x) {
  const bool only_if_rare = subjects.rows() < kManyVisits * subjects.count();
  const double least = (only_if_rare ? kCarrierFactor : 1) /
                       static_cast<double>(subjects.count());
  Array weights(subjects.count());
  std::vector<int> carriers(subjects.count());
  Index count = 0;
  double carried = 0;
  for (int g = 0; g < subjects.count(); ++g) {
    weights[g] =
        part_of(subjects, g, [=](const Index i) { return x[i] * x[i]; });
    const int carries = weights[g] > least ? 1 : 0;
    carriers[count] = g;
    count += carries;
    carried += carries * weights[g];
  }
  if (only_if_rare && carried < kCarriedShare) return {};
  std::stable_sort(
      carriers.begin(), carriers.begin() + count,
      [&](const int a, const int b) { return weights[a] > weights[b]; });
  return {carriers.begin(), carriers.begin() + count};
}

struct Sums {
  double parts = 0;
  double squares = 0;

  void add(const double part) {
    parts += part;
    squares += part * part;
  }
};

template <typename Product>
Sums sum_by_subject(const Subjects& subjects, const Product& product) {
  Sums sums;
  if (!are_single(subjects)) {
    for (Index g = 0; g < subjects.count(); ++g)
      sums.add(part_of(subjects, g, product));
    return sums;
  }
  // Several sums, so that no addition waits for the last.
  using Two = Eigen::Array2d;
  Two parts = Two::Zero();
  Two more_parts = Two::Zero();
  Two squares = Two::Zero();
  Two more_squares = Two::Zero();
  const Index rows = subjects.rows();
  Index i = 0;
  for (; i + 4 <= rows; i += 4) {
    const Two first(product(i), product(i + 1));
    const Two second(product(i + 2), product(i + 3));
    parts += first;
    more_parts += second;
    squares += first.square();
    more_squares += second.square();
  }
  sums = {(parts + more_parts).sum(), (squares + more_squares).sum()};
  for (; i < subjects.rows(); ++i) sums.add(product(i));
  return sums;
}

}  // namespace

Studentiser::Studentiser(const Problem& problem, Subjects subjects,
                         const double df, const double weight)
    : problem_(problem),
      subjects_(std::move(subjects)),
      df_(df),
      weight_(weight),
      carriers_(problem.width(kX)) {
  problem.team.for_runs(problem.width(kX), kColumnsPerTask,
                        [&](const Index first, const Index count) {
                          for (Index c = first; c < first + count; ++c) {
                            carriers_[c] = find_carriers(
                                subjects_, problem.tables[kX].column(c).values);
                          }
                        });
}

double Studentiser::divisor_for(const double squares) const {
  return std::sqrt(std::max(1.0, 1 - weight_ + weight_ * df_ * squares));
}

double Studentiser::divisor(const PerSide<Index>& pair) const {
  const auto x = Array::Map(column(kX, pair), subjects_.rows());
  const auto y = Array::Map(column(kY, pair), subjects_.rows());
  if (are_single(subjects_)) return divisor_for((x * y).square().sum());
  const auto product = [&](const Index i) { return x[i] * y[i]; };
  return divisor_for(sum_by_subject(subjects_, product).squares);
}

double Studentiser::permuted_score(const PerSide<Index>& pair,
                                   const int* const rows) const {
  const double* const x = column(kX, pair);
  const double* const y = column(kY, pair);
  const auto product = [=](const Index i) { return x[i] * y[rows[i]]; };
  const Sums sums = sum_by_subject(subjects_, product);
  return std::abs(sums.parts) / divisor_for(sums.squares);
}

bool Studentiser::falls_short(const PerSide<Index>& pair, const int* const rows,
                              const double size, const double least,
                              Evidence& evidence) const {
  if (least <= 0) return false;
  const double* const x = column(kX, pair);
  const double* const y = column(kY, pair);
  const auto product = [=](const Index i) { return x[i] * y[rows[i]]; };
  const std::vector<int>& carriers = carriers_[pair[kX]];
  const double room = size * size - least * least * (1 - weight_);
  const double rate = least * least * weight_ * df_;
  auto [used, squares] = evidence;
  for (; rate * squares <= room && used < carriers.size(); ++used) {
    const double part = part_of(subjects_, carriers[used], product);
    squares += part * part;
  }
  evidence = {used, squares};
  return rate * squares > room;
}

}  // namespace sccatest
