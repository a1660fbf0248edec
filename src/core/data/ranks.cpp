#include "core/data/ranks.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>

namespace sccatest {

Ranker::Ranker(const Index rows, const Quantile quantile)
    : quantile_(quantile),
      digit_bits_(std::clamp(std::ilogb(rows + 1) / 2 + 5, 8, 11)),
      full_scores_(2 * rows - 1, std::numeric_limits<double>::quiet_NaN()) {}

// Two counting passes sort by the place within the range, which is the finer
// the more rows there are. That leaves few values to compare, and comparing is
// what takes the time.
void Ranker::sort(const Eigen::Ref<const Vector>& values) {
  const int bits = digit_bits_;
  const std::uint32_t mask = (1U << bits) - 1;
  const double low = values.minCoeff() / 2;
  const double range = values.maxCoeff() / 2 - low;
  const double scale = range > 1e-300 ? (mask << bits | mask) / range : 0;
  items_.resize(values.size());
  spare_.resize(values.size());
  for (auto& starts : starts_) starts.assign(mask + 2, 0);
  for (std::int32_t i = 0; i < values.size(); ++i) {
    const auto key = static_cast<std::uint32_t>((values[i] / 2 - low) * scale);
    items_[i] = {values[i], i, key};
    ++starts_[0][(key & mask) + 1];
    ++starts_[1][(key >> bits) + 1];
  }
  for (auto& starts : starts_) {
    std::partial_sum(starts.begin(), starts.end(), starts.begin());
  }
  for (const Item& item : items_) spare_[starts_[0][item.key & mask]++] = item;
  for (const Item& item : spare_) items_[starts_[1][item.key >> bits]++] = item;

  const auto is_less = [](const Item& a, const Item& b) {
    return a.value < b.value;
  };
  for (auto first = items_.begin(), end = first; first != items_.end();
       first = end) {
    while (end != items_.end() && end->key == first->key) ++end;
    if (!std::is_sorted(first, end, is_less)) std::sort(first, end, is_less);
  }
}

void Ranker::score(Eigen::Ref<Vector> values) {
  const Index count = values.size();
  const bool is_full = 2 * count - 1 == static_cast<Index>(full_scores_.size());
  sort(values);
  for (Index first = 0, end = 0; first < count; first = end) {
    while (end < count && items_[end].value == items_[first].value) ++end;
    double score = is_full ? full_scores_[first + end - 1] : NAN;
    if (std::isnan(score)) {
      score = quantile_(static_cast<double>(first + end + 1) / 2 /
                        static_cast<double>(count + 1));
      if (is_full) full_scores_[first + end - 1] = score;
    }
    for (Index i = first; i < end; ++i) values[items_[i].row] = score;
  }
}

}  // namespace sccatest
