#include "core/data/table.h"

#include <algorithm>
#include <numeric>
#include <string_view>
#include <unordered_set>

namespace sccatest {
namespace {

constexpr Index kColumnsPerTask = 64;

// Leaves the column, as it will be read, in `values`.
kernels::Column describe(const double* const data, Array& values) {
  const Eigen::Map<const Array> raw(data, values.size());
  int exponent = 0;
  std::frexp(raw.abs().maxCoeff(), &exponent);
  const double scale = std::ldexp(1.0, -std::clamp(exponent, -1000, 1000));
  values = raw * scale;
  const double mean = values.mean();
  const double nearest = (values - mean).abs().minCoeff();
  const double anchor = *std::find_if(
      values.data(), values.data() + values.size() - 1,
      [&](const double value) { return std::abs(value - mean) <= nearest; });
  values -= anchor;
  return {data, scale, anchor};
}

std::string_view bytes_of(const double* const data, const Index rows) {
  return {reinterpret_cast<const char*>(data), rows * sizeof(double)};
}

// Equal columns have equal fingerprints.
std::vector<bool> find_copies(const std::vector<const double*>& columns,
                              const Index rows, const Vector& fingerprints) {
  const auto hash = [&](const Index column) {
    return std::hash<double>()(fingerprints[column]);
  };
  const auto equal = [&](const Index a, const Index b) {
    return bytes_of(columns[a], rows) == bytes_of(columns[b], rows);
  };
  std::unordered_set<Index, decltype(hash), decltype(equal)> seen(
      columns.size(), hash, equal);
  std::vector<bool> is_copy(columns.size());
  for (Index column = 0; column < fingerprints.size(); ++column) {
    is_copy[column] = !seen.insert(column).second;
  }
  return is_copy;
}

}  // namespace

Table::Table(const std::vector<const double*>& columns, const Index rows,
             Team& team)
    : rows_(rows), columns_(columns.size()), full_sums_of_squares_(width()) {
  // Irregular weights tell apart sparse columns that hold the same values.
  const Array weights = Array::LinSpaced(rows, 1, 1e4).sqrt();
  Vector fingerprints(width());
  team.for_runs(
      width(), kColumnsPerTask, [&](const Index first, const Index count) {
        Array values(rows);
        for (Index c = first; c < first + count; ++c) {
          columns_[c] = describe(columns[c], values);
          full_sums_of_squares_[c] = unless_constant(
              (values - values.mean()).square().sum(), rows, values[0]);
          fingerprints[c] = (values * weights).sum();
        }
      });
  is_copy_ = find_copies(columns, rows, fingerprints);
}

void Table::gather(const Index index, const int* const rows,
                   Eigen::Ref<Vector> out) const {
  const kernels::Column source = columns_[index];
  for (Index i = 0; i < out.size(); ++i) out[i] = value_at(source, rows[i]);
}

Matrix Table::sums_of_squares(const Index first, const Index count,
                              const int* const rows,
                              const std::vector<Index>& sizes) const {
  if (sizes.front() == rows_) {
    return full_sums_of_squares_.segment(first, count)
        .replicate(1, static_cast<Index>(sizes.size()));
  }
  // Several columns at once, for speed. Values are taken less the first, which
  // is in every prefix: late outliers then cause no cancellation.
  constexpr Index kQuad = 4;
  using Quad = Eigen::Array<double, kQuad, 1>;
  Matrix result(count, sizes.size());
  for (Index start = 0; start < count; start += kQuad) {
    std::array<const double*, kQuad> data{};
    Quad scale;
    Quad typical;
    for (Index k = 0; k < kQuad; ++k) {
      const kernels::Column& source =
          columns_[first + std::min(start + k, count - 1)];
      data[k] = source.values;
      scale[k] = source.scale;
      typical[k] = value_at(source, rows[0]);
    }
    const auto read = [&](const int row) -> Quad {
      return Quad(data[0][row], data[1][row], data[2][row], data[3][row]) *
             scale;
    };
    const Quad origin = read(rows[0]);
    Quad sum = Quad::Zero();
    Quad squares = Quad::Zero();
    Index done = 0;
    for (Index prefix = 0; prefix < result.cols(); ++prefix) {
      for (; done < sizes[prefix]; ++done) {
        const Quad value = read(rows[done]) - origin;
        sum += value;
        squares += value.square();
      }
      const Quad centred = squares - sum.square() / static_cast<double>(done);
      for (Index k = 0; k < std::min(kQuad, count - start); ++k) {
        result(start + k, prefix) =
            unless_constant(centred[k], done, typical[k]);
      }
    }
  }
  return result;
}

std::vector<int> natural_order(const Index count) {
  std::vector<int> rows(count);
  std::iota(rows.begin(), rows.end(), 0);
  return rows;
}

}  // namespace sccatest
