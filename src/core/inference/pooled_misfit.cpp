#include "core/inference/pooled_misfit.h"

#include "core/data/probes.h"

namespace sccatest {

std::vector<PooledMisfit> pool_misfit(const Machine& machine, const Gram& gram,
                                      const Matrix& basis, const double level,
                                      const Matrix& directions,
                                      const std::vector<DirectionSet>& sets) {
  const Subjects& subjects = *gram.subjects;
  Matrix seen = gram.weigh(directions);
  seen -= times(machine, basis, inner(machine, basis, seen));
  const CleanGram clean(machine, gram, subjects, basis);
  Vector forms = clean.corrections(machine, subjects, seen);
  if (gram.weights.size() > 0) {
    forms += column_products(machine, gram.columns, gram.weigh(seen))
                 .colwise()
                 .squaredNorm();
  }
  const Vector noise = clean.given_within +
                       subjects.symmetric_product(basis, basis) * (level / 2);

  // Each task takes a run of sets, each of which holds the one before it.
  std::vector<std::size_t> starts;
  for (std::size_t k = 0; k < sets.size(); ++k) {
    if (k == 0 || sets[k].first != sets[k - 1].first ||
        sets[k].end < sets[k - 1].end)
      starts.push_back(k);
  }
  const auto runs = static_cast<Index>(starts.size());
  starts.push_back(sets.size());
  std::vector<PooledMisfit> found(sets.size());
  machine.team.for_each(runs, [&](const Index run, int) {
    const auto [first, end] = sets[starts[run + 1] - 1];
    const auto own = seen.middleCols(first, end - first);
    const Matrix all =
        cross_product(machine.kernel, own, subjects.multiply(noise, own));
    Vector within = Vector::Zero(noise.size());
    Index done = 0;
    for (std::size_t k = starts[run]; k < starts[run + 1]; ++k) {
      machine.team.pulse();
      const Index count = sets[k].end - first;
      const Matrix more = own.middleCols(done, count - done);
      within += subjects.symmetric_product(more, more) / 2;
      done = count;
      const auto products = all.topLeftCorner(count, count);
      found[k] = {
          forms.segment(first, count).sum(), products.trace(),
          products.squaredNorm() - subjects.sandwich(within, noise).dot(noise)};
    }
  });
  return found;
}

}  // namespace sccatest
