// Every pair under a bundle of resamples, in double precision. With many rows
// and few columns this is cheap, and spares the dense statistic its n x n
// matrices.
#pragma once

#include "core/scan/kept_products.h"
#include "core/scan/tally.h"

namespace sccatest {

struct ExactScan {
  Tally tally;
  // Over all pairs, not yet scaled: a row for each resample, and a column for
  // each of the extras.
  Matrix squares;
};

// Columns that count in one sum of squares, and in nothing else.
using Extras = std::vector<PerSide<SignedColumns>>;

// `share` is this work's part of the whole job, for progress. The scan fills
// `kept`, unless that is null.
ExactScan scan_exactly(const ScanJob& scan, const Extras& extras, double share,
                       KeptProducts* kept = nullptr);

// The sums of squares alone, of any columns.
Vector resampled_squares(const Machine& machine, const Bundle& bundle,
                         const PerSide<Columns>& columns,
                         const PerSide<SignedColumns>& extra, double share);

}  // namespace sccatest
