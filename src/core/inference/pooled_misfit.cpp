#include "core/inference/pooled_misfit.h"

namespace sccatest {

std::vector<PooledMisfit> pool_misfit(const Machine& machine, const Gram& gram,
                                      const Matrix& basis, const double level,
                                      const Matrix& directions,
                                      const std::vector<DirectionSet>& sets) {
  const Subjects& subjects = *gram.subjects;
  Matrix seen = gram.weigh(directions);
  seen -= times(machine, basis, inner(machine, basis, seen));
  const CleanGram clean(machine, gram, subjects, basis);
  const Vector forms = clean.forms(machine, subjects, seen);
  const Vector noise = clean.given_within +
                       subjects.symmetric_product(basis, basis) * (level / 2);
  const Matrix noisy = subjects.multiply(noise, seen);

  std::vector<PooledMisfit> found;
  DirectionSet done = {0, 0};
  Vector within = Vector::Zero(noise.size());
  for (const DirectionSet& set : sets) {
    if (set.first != done.first || set.end < done.end) {
      within.setZero();
      done = {set.first, set.first};
    }
    const Matrix more = seen.middleCols(done.end, set.end - done.end);
    within += subjects.symmetric_product(more, more) / 2;
    done = set;
    const Index count = set.end - set.first;
    const Matrix products = inner(machine, seen.middleCols(set.first, count),
                                  noisy.middleCols(set.first, count));
    found.push_back(
        {forms.segment(set.first, count).sum(), products.trace(),
         products.squaredNorm() - subjects.sandwich(within, noise).dot(noise)});
  }
  return found;
}

}  // namespace sccatest
