#include "core/scan/exact_scan.h"

#include <optional>

#include "core/data/aligned.h"

namespace sccatest {
namespace {

using kernels::kExactLanes;
using kernels::kExactPairs;
using Doubles = AlignedVector<double>;

// The extra columns are shrunk by this, and their signs grown to match. That
// changes no square, and keeps their pairs below the floors.
constexpr double kShrinking = 0x1p-60;

// A table and its extra columns. Any columns after those are zero. The `signs`
// have a column for each sum of squares, and then one for the table alone.
struct Extended {
  Extended(const Side side, Columns own, const Extras& extras)
      : side(side), columns(std::move(own)) {
    auto start = static_cast<Index>(columns.size());
    shrunk.reserve(extras.size());
    for (const PerSide<SignedColumns>& extra : extras) {
      const Columns more =
          columns_of(shrunk.emplace_back(extra[side].values * kShrinking));
      columns.insert(columns.end(), more.begin(), more.end());
    }
    signs.setZero(static_cast<Index>(columns.size()) + kExactLanes,
                  static_cast<Index>(extras.size()) + 1);
    signs.topRows(start).setOnes();
    for (std::size_t k = 0; k < extras.size(); ++k) {
      const Vector& more = extras[k][side].signs;
      signs.col(static_cast<Index>(k)).segment(start, more.size()) =
          more / (kShrinking * kShrinking);
      start += more.size();
    }
  }
  Extended(const Extended&) = delete;

  Index strips(const Index width) const {
    return ceil_div(static_cast<Index>(columns.size()), width);
  }

  Side side;
  Columns columns;
  std::vector<Matrix> shrunk;
  Matrix signs;
};

// What all threads share. The narrower table is packed whole.
struct ExactJob {
  ExactJob(const Machine& machine, const Bundle& bundle, const Side side,
           const PerSide<Columns>& columns, const Extras& extras)
      : machine(machine),
        bundle(bundle),
        rows(static_cast<Index>(bundle.labels.size())),
        wider(side, columns[side], extras),
        narrower(other(side), columns[other(side)], extras),
        sorted(bundle.by_label()),
        scalars(narrower.strips(kOctet) * kOctet * rows) {
    machine.team.for_each(narrower.strips(kOctet), [&](const Index octet, int) {
      Octets spectra;
      pack(narrower, octet, kOctet, spectra, &scalars[octet * kOctet * rows]);
    });
  }

  const Machine machine;
  const Bundle& bundle;
  const Index rows;
  const Extended wider;
  const Extended narrower;
  const Bundle::ByLabel sorted;
  Doubles scalars;

  // The spectra of a strip, as [position][column] in the order of the labels.
  void pack(const Extended& table, const Index strip, const Index width,
            Octets& spectra, double* const out) const {
    for (Index done = 0; done < width; done += kOctet) {
      bundle.spectra(machine.kernel, table.side, table.columns,
                     strip * width + done, spectra);
      for (Index i = 0; i < spectra.cols(); ++i) {
        Octets::Map(out + i * width + done, kOctet, 1).col(0) =
            spectra.col(sorted.positions[i]);
      }
    }
  }
};

// One thread's part of the scan. It looks at the pairs only if it has a `scan`.
class Worker {
 public:
  Worker(const ExactJob& job, const ScanJob* const scan,
         KeptProducts* const kept)
      : job_(job), scan_(scan), kept_(kept) {
    if (scan != nullptr) referee_.emplace(*scan);
  }

  Referee& referee() { return *referee_; }

  // Returns the sums of squares over one strip of the wider table.
  Matrix scan(const Index strip, const double share) {
    lanes_.resize(job_.rows * kExactLanes);
    scratch_.resize(kernels::kExactScratch);
    hits_.resize(kBundleSize * kExactPairs);
    job_.pack(job_.wider, strip, kExactLanes, spectra_, lanes_.data());
    const Index sums = job_.wider.signs.cols() - 1;
    squares_.setZero(kOctet, kBundleSize * (sums + 1));
    const Index octets = job_.narrower.strips(kOctet);
    for (Index octet = 0; octet < octets; ++octet) {
      scan_tile(strip, octet, sums);
      if (referee_ && referee_->is_due()) referee_->judge_waiting();
      job_.machine.team.pulse(share / static_cast<double>(octets));
    }
    const Vector totals = squares_.colwise().sum();
    const auto parts = Matrix::Map(totals.data(), kBundleSize, sums + 1);
    return parts.leftCols(sums).colwise() + parts.col(sums);
  }

 private:
  // A tile without extra columns is the same in all `sums`, and runs once.
  void scan_tile(const Index strip, const Index octet, const Index sums) {
    using Signs = Eigen::Matrix<double, kExactLanes, kOctet>;
    const auto signs = [&](const Index sum) -> Signs {
      return job_.wider.signs.block<kExactLanes, 1>(strip * kExactLanes, sum) *
             job_.narrower.signs.block<kOctet, 1>(octet * kOctet, sum)
                 .transpose();
    };
    const auto run = [&](const Index sum) {
      const Signs own = signs(sum);
      return job_.machine.kernel.exact.scan(
          {&job_.scalars[octet * kOctet * job_.rows], lanes_.data(),
           job_.sorted.starts.data(), own.data(), floors().data(),
           &squares_(0, sum * kBundleSize), scratch_.data(),
           kept_ != nullptr ? kept_->tile(strip, octet) : nullptr},
          hits_.data());
    };
    bool is_shared = true;
    for (Index k = 0; k < sums; ++k) is_shared &= signs(k) == signs(sums);
    int count = 0;
    if (is_shared) {
      count = run(sums);
    } else {
      // Each run finds the same hits among the tables' own columns.
      for (Index k = 0; k < sums; ++k) {
        if (!signs(k).isZero(0)) count = run(k);
      }
    }
    for (int k = 0; k < count; ++k) refer(hits_[k], strip, octet);
  }

  std::array<double, kBundleSize> floors() const {
    std::array<double, kBundleSize> squares = {};
    squares.fill(HUGE_VAL);
    for (Index t = job_.bundle.first; referee_ && t < kBundleSize; ++t) {
      squares[t] = std::pow(std::max(referee_->floor(t, true), 0.0), 2);
    }
    return squares;
  }

  void refer(const kernels::ExactHit& hit, const Index strip,
             const Index octet) {
    PerSide<Index> pair = {};
    pair[job_.wider.side] = strip * kExactLanes + hit.pair % kExactLanes;
    pair[job_.narrower.side] = octet * kOctet + hit.pair / kExactLanes;
    if (pair[kX] < scan_->problem.width(kX) &&
        pair[kY] < scan_->problem.width(kY)) {
      referee_->add({pair, hit.resample, std::abs(hit.product), 0});
    }
  }

  const ExactJob& job_;
  const ScanJob* scan_;
  KeptProducts* kept_;
  std::optional<Referee> referee_;
  Octets spectra_;
  Octets squares_;
  Doubles lanes_;
  Doubles scratch_;
  AlignedVector<kernels::ExactHit> hits_;
};

// Each task packs a strip of the wider table, and scans it against all of the
// narrower. Each strip has its own sums, so that threads change no rounding.
Matrix scan_strips(const ExactJob& job, std::vector<Worker>& workers,
                   const double share) {
  const Index strips = job.wider.strips(kExactLanes);
  std::vector<Matrix> squares(strips);
  job.machine.team.for_each(strips, [&](const Index strip, const int worker) {
    squares[strip] =
        workers[worker].scan(strip, share / static_cast<double>(strips));
  });
  for (Index strip = 1; strip < strips; ++strip) squares[0] += squares[strip];
  return squares[0];
}

}  // namespace

ExactScan scan_exactly(const ScanJob& scan, const Extras& extras,
                       const double share, KeptProducts* const kept) {
  Team& team = scan.problem.team;
  const ExactJob job({scan.problem.kernel, team}, scan.resamples.bundle,
                     scan.problem.wider_side(), scan.resamples.tables.columns,
                     extras);
  std::vector<Worker> workers(
      std::min<Index>(team.size(), job.wider.strips(kExactLanes)),
      Worker(job, &scan, kept));
  const Matrix squares = scan_strips(job, workers, share);
  return {final_tally(team, workers), squares};
}

Vector resampled_squares(const Machine& machine, const Bundle& bundle,
                         const PerSide<Columns>& columns,
                         const PerSide<SignedColumns>& extra,
                         const double share) {
  const Side wider = columns[kX].size() >= columns[kY].size() ? kX : kY;
  const ExactJob job(machine, bundle, wider, columns, {extra});
  std::vector<Worker> workers(machine.team.size(),
                              Worker(job, nullptr, nullptr));
  return scan_strips(job, workers, share);
}

}  // namespace sccatest
