#include "core/search/rounded_table.h"

#include <algorithm>
#include <cstring>
#include <limits>

#include "core/scan/budgets.h"

namespace sccatest {
namespace {

using kernels::kPanelWidth;
using kernels::kRunWords;

// Adding 1.5 * 2^52 leaves the nearest whole number in the lowest bits.
std::uint32_t lowest_bits(const double ticks) {
  const double shifted = ticks + 0x1.8p52;
  std::uint64_t bits = 0;
  std::memcpy(&bits, &shifted, sizeof bits);
  return static_cast<std::uint32_t>(bits);
}

std::int32_t word_of(const double low, const double high) {
  return static_cast<std::int32_t>(lowest_bits(high) << 16 |
                                   (lowest_bits(low) & 0xffff));
}

}  // namespace

RoundedVector round_into(const Eigen::Ref<const Vector>& values,
                         std::int32_t* const out, const Index step) {
  const Index n = values.size();
  double squares = 0;
  double most = 1e-30;
  for (Index first = 0; first < n; first += 2 * kRunWords) {
    const double run =
        values.segment(first, std::min(2 * kRunWords, n - first)).squaredNorm();
    squares += run;
    most = std::max(most, run);
  }
  const double scale = INT16_MAX / std::sqrt(most);
  const double* const data = values.data();
  for (Index w = 0; w < n / 2; ++w) {
    out[w * step] = word_of(data[2 * w] * scale, data[2 * w + 1] * scale);
  }
  if (n % 2 == 1) out[n / 2 * step] = word_of(data[n - 1] * scale, 0);
  return {1 / scale, std::sqrt(squares)};
}

RoundedTable::RoundedTable(const Problem& problem, const Side side,
                           const Index probes)
    : kernel_(problem.kernel.steps),
      width_(problem.width(side)),
      rows_(problem.rows()),
      words_(ceil_div(problem.rows(), 2)) {
  const Index lanes = kernel_.lane_width;
  const Index strips = ceil_div(width_, lanes);
  lanes_.resize(strips * lanes * words_);
  ticks_.setZero(strips * lanes);
  const Table& table = problem.tables[side];
  problem.team.for_each(strips, [&](const Index strip, int) {
    std::int32_t* const out = &lanes_[strip * lanes * words_];
    std::fill_n(out, lanes * words_, 0);
    for (Index k = 0; k < std::min(lanes, width_ - strip * lanes); ++k) {
      const Index c = strip * lanes + k;
      const auto values = Vector::Map(table.column(c).values, table.rows());
      ticks_[c] = static_cast<float>(round_into(values, out + k, lanes).tick);
    }
  });
  coarsest_.tick = ticks_.maxCoeff();
  if (width_ < std::min(probes, budget::kWidestKept))
    keep_own_products(problem, side);
}

// Each task takes a panel's columns as probes of that panel and the later ones,
// and mirrors their products.
void RoundedTable::keep_own_products(const Problem& problem, const Side side) {
  own_products_.resize(panels() * width_ * kPanelWidth);
  const auto block = [&](const Index panel, const Index of_probes) {
    return Eigen::MatrixXf::Map(
        &own_products_[(panel * width_ + of_probes * kPanelWidth) *
                       kPanelWidth],
        kPanelWidth, panel_width(of_probes));
  };
  problem.team.for_each(panels(), [&](const Index own, int) {
    AlignedVector<std::int32_t> words(panel_width(own) * words_);
    std::vector<kernels::RoundedProbe> probes;
    for (Index k = 0; k < panel_width(own); ++k) {
      const Index c = own * kPanelWidth + k;
      round_into(Vector::Map(problem.tables[side].column(c).values, rows_),
                 &words[k * words_]);
      probes.push_back({&words[k * words_], ticks_[c], k * kPanelWidth});
    }
    for (Index panel = own; panel < panels(); ++panel) {
      problem.team.pulse();
      multiply(panel, probes, block(panel, own).data());
      if (panel == own) continue;
      block(own, panel) =
          block(panel, own).topRows(panel_width(panel)).transpose();
    }
  });
}

Index RoundedTable::panel_width(const Index panel) const {
  return std::min(kPanelWidth, width_ - panel * kPanelWidth);
}

double RoundedTable::error(const RoundedVector& probe,
                           const Index terms) const {
  constexpr Index kOtherOperations = 16;
  const double half_root = std::sqrt(rows_) / 2;
  const double own_error = coarsest_.tick * half_root;
  const Index operations = words_ / kRunWords + terms + kOtherOperations;
  const double arithmetic =
      std::numeric_limits<float>::epsilon() * static_cast<double>(operations);
  return (own_error + arithmetic) * probe.length +
         probe.tick * half_root * (1 + own_error);
}

void RoundedTable::multiply(const Index panel,
                            const std::vector<kernels::RoundedProbe>& probes,
                            float* const out) const {
  const Index first = panel * kPanelWidth;
  kernel_.multiply({&lanes_[first * words_], &ticks_[first], panel_width(panel),
                    words_, probes.data(), static_cast<Index>(probes.size()),
                    out});
}

}  // namespace sccatest
