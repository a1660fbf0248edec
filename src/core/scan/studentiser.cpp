#include "core/scan/studentiser.h"

#include <algorithm>
#include <utility>

namespace sccatest {
namespace {

struct Sums {
  double parts = 0;
  double squares = 0;

  void add(const double part) {
    parts += part;
    squares += part * part;
  }
};

// Each subject's part is the sum of product(row) over its rows.
template <typename Product>
Sums sum_by_subject(const Subjects& subjects, const Product& product) {
  Sums sums;
  if (subjects.count() < subjects.rows()) {
    for (Index g = 0; g < subjects.count(); ++g) {
      const int* const members = subjects.members(g);
      double part = product(members[0]);
      for (Index k = 1; k < subjects.size(g); ++k) part += product(members[k]);
      sums.add(part);
    }
    return sums;
  }
  // Several sums, so that no addition waits for the last.
  Eigen::Array4d parts = Eigen::Array4d::Zero();
  Eigen::Array4d squares = Eigen::Array4d::Zero();
  Index i = 0;
  for (; i + 4 <= subjects.rows(); i += 4) {
    const Eigen::Array4d four(product(i), product(i + 1), product(i + 2),
                              product(i + 3));
    parts += four;
    squares += four.square();
  }
  sums = {parts.sum(), squares.sum()};
  for (; i < subjects.rows(); ++i) sums.add(product(i));
  return sums;
}

}  // namespace

Studentiser::Studentiser(Subjects subjects, const double df,
                         const double weight)
    : subjects_(std::move(subjects)), df_(df), weight_(weight) {}

double Studentiser::divisor(const double squares) const {
  return std::sqrt(std::max(1.0, 1 - weight_ + weight_ * df_ * squares));
}

double Studentiser::divisor(const Problem& problem,
                            const PerSide<Index>& pair) const {
  const double* const x = problem.tables[kX].column(pair[kX]).values;
  const double* const y = problem.tables[kY].column(pair[kY]).values;
  const auto product = [=](const Index i) { return x[i] * y[i]; };
  return divisor(sum_by_subject(subjects_, product).squares);
}

double Studentiser::permuted_score(const double* const x, const double* const y,
                                   const int* const rows) const {
  const auto product = [=](const Index i) { return x[i] * y[rows[i]]; };
  const Sums sums = sum_by_subject(subjects_, product);
  return std::abs(sums.parts) / divisor(sums.squares);
}

}  // namespace sccatest
