#include "core/scan/exact_scan.h"

#include "core/data/probes.h"

namespace sccatest {
namespace {

constexpr Index kTile = 6 * kOctet;

// A table's spectra with its extra columns, in rows sorted by label. Columns of
// zeros fill the last octet.
SignedColumns sorted_spectra(const Problem& problem, const Resamples& resamples,
                             const Side side, const SignedColumns& extra,
                             const std::vector<int>& positions) {
  Columns columns = resamples.tables.columns[side];
  for (const double* const column : columns_of(extra.values)) {
    columns.push_back(column);
  }
  const Index octets = ceil_div(static_cast<Index>(columns.size()), kOctet);
  SignedColumns result = {Matrix(problem.rows(), octets * kOctet),
                          Vector::Ones(octets * kOctet)};
  result.signs.segment(problem.width(side), extra.signs.size()) = extra.signs;
  problem.team.for_each(octets, [&](const Index octet, int) {
    Octets spectra;
    resamples.bundle.spectra(side, columns, octet * kOctet, spectra);
    for (Index i = 0; i < problem.rows(); ++i) {
      result.values.block<1, kOctet>(i, octet * kOctet) =
          spectra.col(positions[i]).transpose();
    }
  });
  return result;
}

// `sizes` has eight columns of x from `first` with one of y, under each
// resample.
void enter_octet(const ScanJob& scan, const PerSide<Index>& first,
                 const Octets& sizes, Referee& referee) {
  const Problem& problem = scan.problem;
  if (first[kY] >= problem.width(kY)) return;
  const Index count = std::min(kOctet, problem.width(kX) - first[kX]);
  for (auto t = static_cast<int>(scan.resamples.bundle.first); t < kBundleSize;
       ++t) {
    if (sizes.col(t).maxCoeff() < referee.floor(t, true)) continue;
    for (Index k = 0; k < count; ++k) {
      if (sizes(k, t) < referee.floor(t, true)) continue;
      referee.judge({first[kX] + k, first[kY]}, t, sizes(k, t), 0);
    }
  }
}

}  // namespace

ExactScan scan_exactly(const ScanJob& scan, const PerSide<SignedColumns>& extra,
                       const double share) {
  const Problem& problem = scan.problem;
  const Resamples& resamples = scan.resamples;
  const Bundle::ByLabel sorted = resamples.bundle.by_label();
  const SignedColumns x =
      sorted_spectra(problem, resamples, kX, extra[kX], sorted.positions);
  const SignedColumns y =
      sorted_spectra(problem, resamples, kY, extra[kY], sorted.positions);
  const Index down = ceil_div(x.values.cols(), kTile);
  const Index tiles = down * ceil_div(y.values.cols(), kTile);

  // Each tile has its own sums, so that threads change no rounding.
  Matrix squares = Matrix::Zero(kBundleSize, tiles);
  std::vector<Referee> referees(problem.team.size(), Referee(scan));
  problem.team.for_each(tiles, [&](const Index tile, const int worker) {
    const PerSide<Index> first = {tile % down * kTile, tile / down * kTile};
    const Index height = std::min(kTile, x.values.cols() - first[kX]);
    const Index width = std::min(kTile, y.values.cols() - first[kY]);
    std::vector<Matrix> sums(kBundleSize);
    for (Index label = 0; label < kBundleSize; ++label) {
      const Index start = sorted.starts[label];
      const Index rows = sorted.starts[label + 1] - start;
      sums[label] = cross_product(
          problem.kernel, x.values.block(start, first[kX], rows, height),
          y.values.block(start, first[kY], rows, width));
      problem.team.pulse(share / static_cast<double>(tiles * kBundleSize));
    }
    Octets values(kOctet, kBundleSize);
    for (Index j = 0; j < width; ++j) {
      for (Index i = 0; i < height; i += kOctet) {
        for (Index label = 0; label < kBundleSize; ++label) {
          values.col(label) = sums[label].block<kOctet, 1>(i, j);
        }
        walsh_transform(values);
        values = values.abs();
        const Eigen::Array<double, kOctet, 1> signs =
            x.signs.segment<kOctet>(first[kX] + i) * y.signs[first[kY] + j];
        for (Index t = 0; t < kBundleSize; ++t) {
          squares(t, tile) += (values.col(t).square() * signs).sum();
        }
        enter_octet(scan, {first[kX] + i, first[kY] + j}, values,
                    referees[worker]);
      }
    }
  });

  ExactScan result = {{}, squares.rowwise().sum()};
  for (const Referee& referee : referees) result.tally.merge(referee.tally());
  return result;
}

}  // namespace sccatest
