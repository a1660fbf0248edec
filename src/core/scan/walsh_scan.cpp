#include "core/scan/walsh_scan.h"

#include <algorithm>

#include "core/data/aligned.h"

namespace sccatest {
namespace {

using kernels::kWalshRadix;
using Words = AlignedVector<std::int32_t>;

// These columns of the wider table stay in the cache, and share each strip.
constexpr Index kScalarsPerTask = 64;
// Nominees wait, because a later one often rules them out for free.
constexpr std::size_t kMostWaiting = 8192;
// Above every sum that the kernel can find.
constexpr int kNever = 20000;

// The order in which the kernel reads the positions, as WalshTask describes it.
struct Layout {
  explicit Layout(const Bundle& bundle) {
    const Bundle::ByLabel sorted = bundle.by_label();
    for (Index turn = 0; turn < kBundleSize; ++turn) {
      const Index label = turn % kWalshRadix * kWalshRadix + turn / kWalshRadix;
      const Index first = sorted.starts[label];
      const Index end = sorted.starts[label + 1];
      const auto position = [&](const Index k) {
        return k < end ? sorted.positions[k] : -1;
      };
      const Index count = std::max<Index>(ceil_div(end - first, 2), 1);
      more_words.push_back(static_cast<std::int32_t>(count - 1));
      for (Index k = first; k < first + 2 * count; k += 2) {
        words.push_back({position(k), position(k + 1)});
      }
    }
  }

  Index size() const { return static_cast<Index>(words.size()); }

  std::vector<std::int32_t> more_words;
  std::vector<std::array<int, 2>> words;  // -1 pads
};

// The grid and the error bound of the header.
struct Rounding {
  explicit Rounding(const Resamples& resamples) {
    const double e = std::sqrt(resamples.bundle.labels.size()) / 2;
    const double grid = INT16_MAX - e - 1;
    for (const Side side : kSides) {
      scale[side] = grid / resamples.tables.longest[side];
    }
    unit = scale[kX] * scale[kY] / 0x1p16;
    error_ = kNarrowing + static_cast<int>((2 * grid + e) * e / 0x1p16) + 2;
  }

  int error(const Index resample) const {
    return error_ + (resample == 0 ? kNarrowing : 0);
  }

  PerSide<double> scale = {};
  double unit;  // what the kernel finds for a cross-product of 1

 private:
  static constexpr int kNarrowing = kernels::kLabels / 2;
  int error_;
};

// What all threads share.
struct Job {
  const Problem& problem;
  const Resamples& resamples;
  Layout layout;
  Rounding rounding;

  // Puts word w of column first + k at out[w * word_step + k * column_step].
  void pack(const Side side, const Index first, const Index count,
            const Index word_step, const Index column_step,
            std::int32_t* const out) const {
    using Ticks = Eigen::Array<std::int32_t, kOctet, 1>;
    Octets spectra;
    const auto ticks = [&](const int position) -> Ticks {
      if (position < 0) return Ticks::Zero();
      // Adding 1.5 * 2^52 pushes out the fraction, and is faster than round().
      return ((spectra.col(position) * rounding.scale[side] + 0x1.8p52) -
              0x1.8p52)
          .cast<std::int32_t>();
    };
    for (Index done = 0; done < count; done += kOctet) {
      resamples.bundle.spectra(side, resamples.tables.columns[side],
                               first + done, spectra);
      for (Index w = 0; w < layout.size(); ++w) {
        const Ticks low = ticks(layout.words[w][0]);
        const Ticks high = ticks(layout.words[w][1]);
        for (Index k = 0; k < kOctet; ++k) {
          out[w * word_step + (done + k) * column_step] =
              high[k] * 0x10000 + (low[k] & 0xffff);
        }
      }
    }
  }
};

// One thread's part of the scan. Aligned, so that two share no cache line.
class alignas(128) Watch {
 public:
  Watch(const Job& job, const CountRule& rule)
      : job_(job),
        wider_(job.problem.wider_side()),
        tally_(rule),
        // A hit lies above its floor.
        count_floor_(static_cast<int>(std::clamp<double>(
            static_cast<double>(rule.least_bin) / kBins * job.rounding.unit /
                    job.resamples.tables.inflation.scale -
                job.rounding.error(1) - 1,
            -1, kNever))),
        hits_(kBundleSize * job.problem.kernel.walsh.lane_width + 1) {
    for (Index t = 0; t < kBundleSize; ++t) {
      set_floor(t, t < job.resamples.bundle.first ? kNever : -1);
    }
  }

  void scan(const std::int32_t* const scalar, const Index column,
            const std::int32_t* const lanes, const Index first_lane) {
    const bool counts = tally_.rule.takes(column, first_lane);
    const int hit_count = job_.problem.kernel.walsh.run(
        {scalar, lanes, job_.layout.more_words.data(),
         &floors_[counts ? 1 : 0]},
        hits_.data());
    for (int k = 0; k < hit_count; ++k) {
      Nominee hit = {{}, hits_[k].resample, hits_[k].size};
      hit.pair[wider_] = column;
      hit.pair[other(wider_)] = first_lane + hits_[k].lane;
      if (hit.pair[other(wider_)] >= job_.problem.width(other(wider_)))
        continue;
      if (counts && hit.resample >= CountRule::kFirstResample &&
          hit.size > count_floor_) {
        tally_.count(rescore(hit) * job_.resamples.tables.inflation.scale);
      }
      if (is_hopeful(hit)) nominate(hit);
    }
  }

  const Tally& settle() {
    for (const Nominee& nominee : waiting_) {
      if (!is_hopeful(nominee)) continue;
      tally_.best[nominee.resample].keep_better(
          {nominee.pair, rescore(nominee)});
    }
    waiting_.clear();
    return tally_;
  }

 private:
  struct Nominee {
    PerSide<Index> pair;
    int resample;
    int size;
  };

  bool is_hopeful(const Nominee& nominee) const {
    return nominee.size > floors_[0].of_resamples[nominee.resample];
  }

  double rescore(const Nominee& nominee) const {
    return std::abs(
        job_.resamples.cross_product(nominee.resample, nominee.pair));
  }

  void nominate(const Nominee& nominee) {
    for (const Side side : kSides) {
      if (job_.problem.tables[side].is_copy(nominee.pair[side])) return;
    }
    const int floor = nominee.size - 2 * job_.rounding.error(nominee.resample);
    if (floor > floors_[0].of_resamples[nominee.resample]) {
      set_floor(nominee.resample, floor);
    }
    waiting_.push_back(nominee);
    if (waiting_.size() < kMostWaiting) return;
    waiting_.erase(std::remove_if(waiting_.begin(), waiting_.end(),
                                  [&](const Nominee& waiting) {
                                    return !is_hopeful(waiting);
                                  }),
                   waiting_.end());
    if (waiting_.size() > kMostWaiting / 2) settle();
  }

  void set_floor(const Index resample, const int floor) {
    const bool counted = resample >= CountRule::kFirstResample;
    const int wanted[] = {floor,
                          counted ? std::min(floor, count_floor_) : floor};
    const Index set = resample / kWalshRadix;
    for (const int k : {0, 1}) {
      std::int16_t* const floors = floors_[k].of_resamples;
      floors[resample] = static_cast<std::int16_t>(wanted[k]);
      const int lowest = *std::min_element(floors + set * kWalshRadix,
                                           floors + (set + 1) * kWalshRadix);
      floors_[k].of_sets[set] = lowest * 0x10000 + (lowest & 0xffff);
    }
  }

  const Job& job_;
  Side wider_;
  Tally tally_;
  int count_floor_;
  std::array<kernels::WalshFloors, 2> floors_ =
      {};  // without and with counting
  std::vector<kernels::WalshHit> hits_;
  std::vector<Nominee> waiting_;
};

}  // namespace

// The narrower table is packed whole. Each task packs a few columns of the
// wider one, and scans them against all of it.
Tally screen_resamples(const Problem& problem, const Resamples& resamples,
                       const CountRule& rule, const double share) {
  Team& team = problem.team;
  const Job job = {problem, resamples, Layout(resamples.bundle),
                   Rounding(resamples)};
  const Side wider = problem.wider_side();
  const Index words = job.layout.size();
  const Index width = problem.kernel.walsh.lane_width;
  const Index strips = ceil_div(problem.width(other(wider)), width);
  Words lanes(strips * words * width);
  team.for_each(strips, [&](const Index strip, int) {
    job.pack(other(wider), strip * width, width, width, 1,
             &lanes[strip * words * width]);
  });

  const Index tasks = ceil_div(problem.width(wider), kScalarsPerTask);
  std::vector<Watch> watches(std::min<Index>(team.size(), tasks),
                             Watch(job, rule));
  team.for_each(tasks, [&](const Index task, const int worker) {
    const Index first = task * kScalarsPerTask;
    const Index count = std::min(kScalarsPerTask, problem.width(wider) - first);
    Words scalars(kScalarsPerTask * words);
    job.pack(wider, first, count, 1, words, scalars.data());
    for (Index strip = 0; strip < strips; ++strip) {
      for (Index k = 0; k < count; ++k) {
        watches[worker].scan(&scalars[k * words], first + k,
                             &lanes[strip * words * width], strip * width);
      }
      team.pulse(share / static_cast<double>(tasks * strips));
    }
  });

  team.for_each(static_cast<Index>(watches.size()),
                [&](const Index watch, int) { watches[watch].settle(); });
  Tally tally(rule);
  for (Watch& watch : watches) tally.merge(watch.settle());
  return tally;
}

}  // namespace sccatest
