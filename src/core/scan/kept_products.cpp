#include "core/scan/kept_products.h"

#include "core/scan/budgets.h"

namespace sccatest {
namespace {

using kernels::kExactLanes;
using kernels::kExactPairs;

constexpr Index kKeptPerTile = kBundleSize * kExactPairs;
// A rough estimate: storing a pair's products takes as long as the steps take
// for so many values.
constexpr double kValuesPerKept = 30;

Index strips_of(const Problem& problem) {
  return ceil_div(problem.width(problem.wider_side()), kExactLanes);
}

Index octets_of(const Problem& problem) {
  return ceil_div(problem.width(other(problem.wider_side())), kOctet);
}

}  // namespace

bool KeptProducts::are_worth_keeping(const Problem& problem) {
  const auto pairs = static_cast<double>(strips_of(problem) *
                                         octets_of(problem) * kExactPairs);
  const auto values = static_cast<double>(
      problem.rows() * (problem.width(kX) + problem.width(kY)));
  return pairs * kBundleSize * sizeof(float) <= budget::kKeptBytes &&
         pairs * kValuesPerKept < values;
}

KeptProducts::KeptProducts(const Problem& problem)
    : wider_(problem.wider_side()),
      strips_(strips_of(problem)),
      octets_(octets_of(problem)),
      products_(strips_ * octets_ * kKeptPerTile) {}

float* KeptProducts::tile(const Index strip, const Index octet) {
  if (strip >= strips_ || octet >= octets_) return nullptr;
  return &products_[(strip * octets_ + octet) * kKeptPerTile];
}

void KeptProducts::copy(const Index resample, const Side side,
                        const Index first, const Index count,
                        const Index column, float* const out) const {
  for (Index k = 0; k < count; ++k) {
    const Index wide = side == wider_ ? first + k : column;
    const Index narrow = side == wider_ ? column : first + k;
    const Index tile = wide / kExactLanes * octets_ + narrow / kOctet;
    out[k] = products_[tile * kKeptPerTile + resample * kExactPairs +
                       narrow % kOctet * kExactLanes + wide % kExactLanes];
  }
}

}  // namespace sccatest
