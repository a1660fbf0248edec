// Normal scores of ranks.
#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "core/data/types.h"

namespace sccatest {

// The standard normal quantile function. It is called on any thread.
using Quantile = double (*)(double);

// One thread's buffers, for columns of up to `rows` values.
class Ranker {
 public:
  Ranker(Index rows, Quantile quantile);

  // Replaces m finite values by quantile(rank / (m + 1)), with ties at their
  // mean rank.
  void score(Eigen::Ref<Vector> values);

 private:
  struct Item {
    double value;
    std::int32_t row;
    std::uint32_t key;
  };

  void sort(const Eigen::Ref<const Vector>& values);

  Quantile quantile_;
  int digit_bits_;  // of each counting pass
  std::array<std::vector<std::int32_t>, 2> starts_;
  std::vector<double> full_scores_;  // of the ranks 1, 1.5, ..., rows
  std::vector<Item> items_;
  std::vector<Item> spare_;
};

}  // namespace sccatest
