// The body of Kernel::products. `Isa` supplies the vector type Doubles, and the
// tile's shape: kColumns columns by kProbeVectors vectors of probes. Each
// product is summed row by row wherever it falls in a tile, so results do not
// depend on how searches are batched.
#pragma once

#include <algorithm>

#include "kernels/kernel.h"
#include "kernels/vectors.h"

namespace sccatest::kernels {
namespace {

// A few columns over a run of rows, centred and held in the fastest cache.
template <typename Isa>
struct ColumnPanel {
  using Doubles = typename Isa::Doubles;
  static constexpr std::ptrdiff_t kColumns = Isa::kColumns;
  static constexpr std::ptrdiff_t kLanes = sizeof(Doubles) / sizeof(double);
  static constexpr std::ptrdiff_t kProbes = Isa::kProbeVectors * kLanes;
  static constexpr std::ptrdiff_t kMaxRows = 504;

  alignas(64) double values[kColumns][kMaxRows];
  const double* upcoming[kColumns];  // the next panel's source
  std::ptrdiff_t first_row, rows, first_column;

  // Tiles that overhang the edge repeat the last column.
  static const Column& column_at(const ProductTask& task,
                                 const std::ptrdiff_t index) {
    return task.columns[std::min(index, task.column_count - 1)];
  }

  SCCATEST_INLINE void fill(const ProductTask& task) {
    for (std::ptrdiff_t c = 0; c < kColumns; ++c) {
      const Column column = column_at(task, first_column + c);
      const double* const source = column.values + first_row;
      upcoming[c] =
          column_at(task, first_column + kColumns + c).values + first_row;
      std::ptrdiff_t row = 0;
      for (; row + kLanes <= rows; row += kLanes) {
        store(values[c] + row,
              load<Doubles>(source + row) * column.scale - column.anchor);
      }
      for (; row < rows || row % kProbePadding != 0; ++row) {
        values[c][row] =
            row < rows ? source[row] * column.scale - column.anchor : 0;
      }
    }
  }

  // Takes the tile of probes from `first_probe`, in as few vectors as hold it.
  template <std::ptrdiff_t kVectors = Isa::kProbeVectors>
  SCCATEST_INLINE void multiply(const ProductTask& task,
                                const std::ptrdiff_t first_probe) const {
    const std::ptrdiff_t left = task.probe_count - first_probe;
    if constexpr (kVectors > 1) {
      if (left <= (kVectors - 1) * kLanes) {
        return multiply<kVectors - 1>(task, first_probe);
      }
    }
    const double* probes =
        task.probes + first_probe * task.padded_rows + first_row * kLanes;
    // The tiles of probes share the fetching of the next panel from memory.
    const std::ptrdiff_t tiles = (task.probe_count + kProbes - 1) / kProbes;

    const std::ptrdiff_t stride = task.padded_rows * kLanes;
    Doubles sums[kColumns][kVectors] = {};
    for (std::ptrdiff_t line = 0; line < rows; line += kProbePadding) {
      for (auto c = first_probe / kProbes; c < kColumns; c += tiles) {
        __builtin_prefetch(upcoming[c] + line, 0, 2);
      }
      SCCATEST_UNROLL
      for (std::ptrdiff_t k = 0; k < kProbePadding; ++k, probes += kLanes) {
        Doubles held[kVectors];
        SCCATEST_UNROLL
        for (std::ptrdiff_t v = 0; v < kVectors; ++v) {
          held[v] = in_register(load<Doubles>(probes + v * stride));
        }
        SCCATEST_UNROLL
        for (std::ptrdiff_t c = 0; c < kColumns; ++c) {
          SCCATEST_UNROLL
          for (std::ptrdiff_t v = 0; v < kVectors; ++v) {
            sums[c][v] =
                in_register(sums[c][v] + values[c][line + k] * held[v]);
          }
        }
      }
    }

    double products[kColumns][kVectors * kLanes];
    SCCATEST_UNROLL
    for (std::ptrdiff_t i = 0; i < kColumns * kVectors; ++i) {
      store(products[i / kVectors] + i % kVectors * kLanes,
            sums[i / kVectors][i % kVectors]);
    }
    const std::ptrdiff_t columns =
        std::min(kColumns, task.column_count - first_column);
    for (std::ptrdiff_t p = 0; p < std::min(kProbes, left); ++p) {
      double* const out =
          task.out + (first_probe + p) * task.out_stride + first_column;
      for (std::ptrdiff_t c = 0; c < columns; ++c) {
        out[c] = (first_row == 0 ? 0.0 : out[c]) + products[c][p];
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
    panel.rows = std::min(Panel::kMaxRows, task.rows - row);
    for (std::ptrdiff_t c = 0; c < task.column_count; c += Panel::kColumns) {
      panel.first_column = c;
      panel.fill(task);
      for (std::ptrdiff_t p = 0; p < task.probe_count; p += Panel::kProbes) {
        panel.multiply(task, p);
      }
    }
  }
}

template <typename Isa>
constexpr Products make_products() {
  return {ColumnPanel<Isa>::kLanes, run_products<Isa>};
}

}  // namespace
}  // namespace sccatest::kernels
