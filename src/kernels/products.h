// The body of Kernel::products. `Isa` supplies the vector type Doubles, the
// tile's shape kColumns x kProbes, and total(), the sum of a vector's lanes.
// Each product is summed in the same order wherever it falls in a tile, so
// results do not depend on how searches are batched.
#pragma once

#include "kernels/kernel.h"
#include "kernels/vectors.h"

namespace sccatest::kernels {
namespace {

// A few columns over a run of rows, centred and held in the fastest cache.
template <typename Isa>
struct ColumnPanel {
  using Doubles = typename Isa::Doubles;
  static constexpr std::ptrdiff_t kColumns = Isa::kColumns;
  static constexpr std::ptrdiff_t kProbes = Isa::kProbes;
  static constexpr std::ptrdiff_t kLanes = sizeof(Doubles) / sizeof(double);
  static constexpr std::ptrdiff_t kMaxRows = 512;

  Doubles values[kMaxRows / kLanes][kColumns];
  std::ptrdiff_t first_row, rows, first_column;

  // Tiles that overhang the edge repeat the last column or probe.
  static std::ptrdiff_t clamp(const std::ptrdiff_t index,
                              const std::ptrdiff_t count) {
    return index < count ? index : count - 1;
  }

  SCCATEST_INLINE void fill(const ProductTask& task) {
    for (std::ptrdiff_t c = 0; c < kColumns; ++c) {
      const Column column =
          task.columns[clamp(first_column + c, task.column_count)];
      const double* const source = column.values + first_row;
      std::ptrdiff_t row = 0;
      for (; row + kLanes <= rows; row += kLanes) {
        values[row / kLanes][c] =
            load<Doubles>(source + row) * column.scale - column.anchor;
      }
      if (row == rows) continue;
      Doubles& tail = values[row / kLanes][c] = Doubles{};
      for (std::ptrdiff_t lane = 0; row + lane < rows; ++lane) {
        tail[lane] = source[row + lane] * column.scale - column.anchor;
      }
    }
  }

  SCCATEST_INLINE void multiply(const ProductTask& task,
                                const std::ptrdiff_t first_probe) const {
    const double* probes[kProbes];
    SCCATEST_UNROLL
    for (std::ptrdiff_t p = 0; p < kProbes; ++p) {
      probes[p] = task.probes + first_row +
                  clamp(first_probe + p, task.probe_count) * task.probe_stride;
    }
    // Each tile of probes fetches one column of the next panel from memory.
    const std::ptrdiff_t next =
        first_column + kColumns + clamp(first_probe / kProbes, kColumns);
    const double* const upcoming =
        task.columns[clamp(next, task.column_count)].values + first_row;

    Doubles sums[kProbes][kColumns] = {};
    for (std::ptrdiff_t step = 0; step * kLanes < rows; ++step) {
      __builtin_prefetch(upcoming + step * kLanes, 0, 2);
      SCCATEST_UNROLL
      for (std::ptrdiff_t p = 0; p < kProbes; ++p) {
        const auto probe = load<Doubles>(probes[p] + step * kLanes);
        SCCATEST_UNROLL
        for (std::ptrdiff_t c = 0; c < kColumns; ++c) {
          sums[p][c] += values[step][c] * probe;
        }
      }
    }
    SCCATEST_UNROLL
    for (std::ptrdiff_t p = 0; p < kProbes; ++p) {
      if (first_probe + p >= task.probe_count) continue;
      double* const out =
          task.out + (first_probe + p) * task.out_stride + first_column;
      SCCATEST_UNROLL
      for (std::ptrdiff_t c = 0; c < kColumns; ++c) {
        if (first_column + c >= task.column_count) continue;
        out[c] = (first_row == 0 ? 0.0 : out[c]) + Isa::total(sums[p][c]);
      }
    }
  }
};

template <typename Isa>
SCCATEST_TARGET void run_products(const ProductTask& task) {
  using Panel = ColumnPanel<Isa>;
  Panel panel;
  for (std::ptrdiff_t row = 0; row < task.rows; row += Panel::kMaxRows) {
    panel.first_row = row;
    panel.rows = Panel::clamp(Panel::kMaxRows, task.rows - row + 1);
    for (std::ptrdiff_t c = 0; c < task.column_count; c += Panel::kColumns) {
      panel.first_column = c;
      panel.fill(task);
      for (std::ptrdiff_t p = 0; p < task.probe_count; p += Panel::kProbes) {
        panel.multiply(task, p);
      }
    }
  }
}

}  // namespace
}  // namespace sccatest::kernels
