#include "core/scan/exact_scan.h"

#include "core/data/aligned.h"

namespace sccatest {
namespace {

using kernels::kExactLanes;
using kernels::kExactPairs;
using Doubles = AlignedVector<double>;

// The extra columns are shrunk by this, and their signs grown to match. That
// changes no square, and keeps their pairs below the floors.
constexpr double kShrinking = 0x1p-60;

// A table and its extra columns. Any columns after those are zero.
struct Extended {
  Extended(const ScanJob& scan, const Side side, const SignedColumns& extra)
      : side(side),
        columns(scan.resamples.tables.columns[side]),
        shrunk(extra.values * kShrinking) {
    const auto width = static_cast<Index>(columns.size());
    for (const double* const column : columns_of(shrunk)) {
      columns.push_back(column);
    }
    signs.setOnes(width + shrunk.cols() + kExactLanes);
    signs.segment(width, shrunk.cols()) =
        extra.signs / (kShrinking * kShrinking);
  }
  Extended(const Extended&) = delete;

  Index strips(const Index width) const {
    return ceil_div(static_cast<Index>(columns.size()), width);
  }

  Side side;
  Columns columns;
  Matrix shrunk;
  Vector signs;
};

// What all threads share.
struct ExactJob : ScanJob {
  const Extended& wider;
  const Extended& narrower;
  Bundle::ByLabel sorted;
  KeptProducts* kept;

  // The spectra of a strip, as [position][column] in the order of the labels.
  void pack(const Extended& table, const Index strip, const Index width,
            Octets& spectra, double* const out) const {
    for (Index done = 0; done < width; done += kOctet) {
      resamples.bundle.spectra(problem.kernel, table.side, table.columns,
                               strip * width + done, spectra);
      for (Index i = 0; i < spectra.cols(); ++i) {
        Octets::Map(out + i * width + done, kOctet, 1).col(0) =
            spectra.col(sorted.positions[i]);
      }
    }
  }
};

// One thread's part of the scan.
class Worker {
 public:
  explicit Worker(const ExactJob& job) : job_(job), referee_(job) {}

  Referee& referee() { return referee_; }

  // Returns each resample's sum of squares over one strip of the wider table.
  Vector scan(const Index strip, const Doubles& scalars, const double share) {
    const Index n = job_.problem.rows();
    lanes_.resize(n * kExactLanes);
    scratch_.resize(kernels::kExactScratch);
    hits_.resize(kBundleSize * kExactPairs);
    job_.pack(job_.wider, strip, kExactLanes, spectra_, lanes_.data());
    Octets squares = Octets::Zero(kOctet, kBundleSize);
    const Index octets = job_.narrower.strips(kOctet);
    for (Index octet = 0; octet < octets; ++octet) {
      const Eigen::Matrix<double, kExactLanes, kOctet> signs =
          job_.wider.signs.segment<kExactLanes>(strip * kExactLanes) *
          job_.narrower.signs.segment<kOctet>(octet * kOctet).transpose();
      const int count = job_.problem.kernel.exact.scan(
          {&scalars[octet * kOctet * n], lanes_.data(),
           job_.sorted.starts.data(), signs.data(), floors().data(),
           squares.data(), scratch_.data(),
           job_.kept != nullptr ? job_.kept->tile(strip, octet) : nullptr},
          hits_.data());
      for (int k = 0; k < count; ++k) refer(hits_[k], strip, octet);
      if (referee_.is_due()) referee_.judge_waiting();
      job_.problem.team.pulse(share / static_cast<double>(octets));
    }
    return squares.colwise().sum().transpose();
  }

 private:
  std::array<double, kBundleSize> floors() const {
    std::array<double, kBundleSize> squares = {};
    for (Index t = 0; t < kBundleSize; ++t) {
      const double floor = std::max(referee_.floor(t, true), 0.0);
      squares[t] = t < job_.resamples.bundle.first ? HUGE_VAL : floor * floor;
    }
    return squares;
  }

  void refer(const kernels::ExactHit& hit, const Index strip,
             const Index octet) {
    PerSide<Index> pair = {};
    pair[job_.wider.side] = strip * kExactLanes + hit.pair % kExactLanes;
    pair[job_.narrower.side] = octet * kOctet + hit.pair / kExactLanes;
    if (pair[kX] < job_.problem.width(kX) &&
        pair[kY] < job_.problem.width(kY)) {
      referee_.add({pair, hit.resample, std::abs(hit.product), 0});
    }
  }

  const ExactJob& job_;
  Referee referee_;
  Octets spectra_;
  Doubles lanes_;
  Doubles scratch_;
  AlignedVector<kernels::ExactHit> hits_;
};

}  // namespace

// The narrower table is packed whole. Each task packs a strip of the wider one,
// and scans it against all of that.
ExactScan scan_exactly(const ScanJob& scan, const PerSide<SignedColumns>& extra,
                       const double share, KeptProducts* const kept) {
  Team& team = scan.problem.team;
  const Side side = scan.problem.wider_side();
  const Extended wider(scan, side, extra[side]);
  const Extended narrower(scan, other(side), extra[other(side)]);
  const ExactJob job = {scan, wider, narrower, scan.resamples.bundle.by_label(),
                        kept};
  const Index per_octet = kOctet * scan.problem.rows();
  Doubles scalars(narrower.strips(kOctet) * per_octet);
  team.for_each(narrower.strips(kOctet), [&](const Index octet, int) {
    Octets spectra;
    job.pack(narrower, octet, kOctet, spectra, &scalars[octet * per_octet]);
  });

  // Each strip has its own sums, so that threads change no rounding.
  const Index strips = wider.strips(kExactLanes);
  Matrix squares(kBundleSize, strips);
  std::vector<Worker> workers(std::min<Index>(team.size(), strips),
                              Worker(job));
  team.for_each(strips, [&](const Index strip, const int worker) {
    squares.col(strip) = workers[worker].scan(
        strip, scalars, share / static_cast<double>(strips));
  });

  return {final_tally(team, workers), squares.rowwise().sum()};
}

}  // namespace sccatest
