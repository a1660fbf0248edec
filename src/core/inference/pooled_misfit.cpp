#include "core/inference/pooled_misfit.h"

#include <algorithm>

namespace sccatest {

std::vector<PooledMisfit> pool_misfit(const Machine& machine, const Gram& gram,
                                      const Matrix& basis, const double level,
                                      const Matrix& directions,
                                      const std::vector<DirectionSet>& sets) {
  const Subjects& subjects = *gram.subjects;
  Matrix seen = gram.weigh(directions);
  seen -= times(machine, basis, inner(machine, basis, seen));
  const CleanGram clean(machine, gram, subjects, basis);
  const bool is_weighted = gram.weights.size() > 0;
  Vector forms = clean.corrections(machine, subjects, seen);
  if (is_weighted) {
    forms += column_products(machine, gram.columns, gram.weigh(seen))
                 .colwise()
                 .squaredNorm();
  }
  const Vector noise = clean.given_within +
                       subjects.symmetric_product(basis, basis) * (level / 2);
  const Matrix noisy = subjects.multiply(noise, seen);

  std::vector<PooledMisfit> found;
  DirectionSet done = {};
  Vector within = Vector::Zero(noise.size());
  Matrix of_run;  // the products of the largest set that starts alike
  for (const DirectionSet& set : sets) {
    if (found.empty() || set.first != done.first || set.end < done.end) {
      within.setZero();
      done.first = done.end = set.first;
      Index longest = 0;
      for (const DirectionSet& one : sets) {
        if (one.first == set.first)
          longest = std::max(longest, one.end - one.first);
      }
      of_run = inner(machine, seen.middleCols(set.first, longest),
                     noisy.middleCols(set.first, longest));
    }
    const Matrix more = seen.middleCols(done.end, set.end - done.end);
    within += subjects.symmetric_product(more, more) / 2;
    done = set;
    const Index count = set.end - set.first;
    const auto products = of_run.topLeftCorner(count, count);
    found.push_back(
        {forms.segment(set.first, count).sum() + (is_weighted ? 0 : set.fit),
         products.trace(),
         products.squaredNorm() - subjects.sandwich(within, noise).dot(noise)});
  }
  return found;
}

}  // namespace sccatest
