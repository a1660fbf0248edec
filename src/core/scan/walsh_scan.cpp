#include "core/scan/walsh_scan.h"

#include <algorithm>

#include "core/data/aligned.h"

namespace sccatest {
namespace {

using kernels::kWalshRadix;
using kernels::Rows;
using Words = AlignedVector<std::int32_t>;

// These columns of the wider table stay in the cache, and share each strip.
constexpr Index kScalarsPerTask = 64;
// Up to here most labels have at most one row, which takes half the work.
constexpr std::size_t kFewRows = 300;
// From about here, a finer screen saves more in scoring than it costs.
constexpr std::size_t kManyRows = 800;
// Above every sum that the kernel can find.
constexpr int kNever = 20000;

Rows rows_of(const Bundle& bundle) {
  const std::size_t n = bundle.labels.size();
  if (n <= kFewRows) return Rows::kFew;
  return n < kManyRows ? Rows::kSome : Rows::kMany;
}

// The order in which the kernel reads the positions, as WalshTask describes it.
struct Layout {
  explicit Layout(const Bundle& bundle) : rows(rows_of(bundle)) {
    const Bundle::ByLabel sorted = bundle.by_label();
    std::vector<Unread> labels;
    for (Index turn = 0; turn < kBundleSize; ++turn) {
      const Index label = turn % kWalshRadix * kWalshRadix + turn / kWalshRadix;
      labels.push_back({sorted.positions.data() + sorted.starts[label],
                        sorted.starts[label + 1] - sorted.starts[label]});
    }
    for (Index turn = 0; turn < kBundleSize; ++turn) {
      if (rows == Rows::kMany && turn % kernels::kJoinedLabels == 0) {
        add_rounds(&labels[turn]);
      }
      add_label(labels[turn]);
    }
  }

  Index size() const { return static_cast<Index>(words.size()); }

  // Halves the lone words of a strip of lanes, and closes the gaps.
  void squeeze(std::int32_t* out, const Index width) const {
    if (rows != Rows::kFew) return;
    const std::int32_t* in = out;
    for (const std::int32_t more : more_words) {
      if (more >= 0) {
        for (Index k = 0; k < (more + 1) * width; ++k) *out++ = *in++;
        continue;
      }
      for (Index k = 0; k < width / 2; ++k) {
        *out++ = (in[k] & 0xffff) | (in[k + width / 2] & ~0xffff);
      }
      in += width;
    }
  }

  Rows rows;
  std::vector<std::int32_t> more_words;
  std::vector<std::array<int, 2>> words;  // -1 pads

 private:
  // The positions of a label that no word holds yet.
  struct Unread {
    const int* next;
    Index count;

    int take() { return count-- > 0 ? *next++ : -1; }
  };

  void add_word(Unread& label) {
    words.push_back({label.take(), label.take()});
  }

  // They leave each label a word of its own.
  void add_rounds(Unread* const joined) {
    Unread* const end = joined + kernels::kJoinedLabels;
    std::int32_t rounds = 0;
    for (; std::all_of(joined, end,
                       [](const Unread& label) { return label.count > 2; });
         ++rounds) {
      for (Unread* label = joined; label < end; ++label) add_word(*label);
    }
    more_words.push_back(rounds);
  }

  void add_label(Unread label) {
    if (rows == Rows::kFew && label.count <= 1) {
      const int position = label.take();
      more_words.push_back(-1);
      words.push_back({position, position});
      return;
    }
    std::int32_t more = 0;
    for (add_word(label); label.count > 0; ++more) add_word(label);
    more_words.push_back(more);
  }
};

// The grid and the error bound of the header.
struct Rounding {
  explicit Rounding(const Resamples& resamples)
      : rows_(rows_of(resamples.bundle)) {
    const double e = std::sqrt(resamples.bundle.labels.size()) / 2;
    const double grid = INT16_MAX - e - 1;
    for (const Side side : kSides) {
      scale[side] = grid / resamples.tables.longest[side];
    }
    unit = scale[kX] * scale[kY] / 0x1p16;
    error_ = static_cast<int>((2 * grid + e) * e / 0x1p16) + 2;
  }

  int error(const Index resample) const {
    return error_ + kernels::narrowing_error(rows_, static_cast<int>(resample));
  }

  PerSide<double> scale = {};
  double unit;  // what the kernel finds for a cross-product of 1

 private:
  Rows rows_;
  int error_;
};

// What all threads share.
struct WalshJob : ScanJob {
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
      resamples.bundle.spectra(problem.kernel, side,
                               resamples.tables.columns[side], first + done,
                               spectra);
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
  explicit Watch(const WalshJob& job)
      : job_(job),
        wider_(job.problem.wider_side()),
        referee_(job),
        floors_(std::min(job.rule.thinning, CountRule::kSets + 1)),
        hits_(kBundleSize * job.problem.kernel.walsh.lane_width) {
    for (Index t = 0; t < kBundleSize; ++t) set_floors(t);
  }

  void scan(const std::int32_t* const scalar, const Index column,
            const std::int32_t* const lanes, const Index first_lane) {
    const int first_set =
        std::min(job_.rule.first_set(column, first_lane), CountRule::kSets);
    const int hit_count = job_.problem.kernel.walsh.run(
        {scalar, lanes, job_.layout.more_words.data(), job_.layout.rows,
         &floors_[first_set]},
        hits_.data());
    const double step = 1 / job_.rounding.unit;
    for (int k = 0; k < hit_count; ++k) {
      const kernels::WalshHit& hit = hits_[k];
      PerSide<Index> pair = {column, column};
      pair[other(wider_)] = first_lane + hit.lane;
      if (pair[other(wider_)] < job_.problem.width(other(wider_))) {
        referee_.add({pair, hit.resample, hit.size * step,
                      job_.rounding.error(hit.resample) * step});
      }
    }
    if (!referee_.is_due()) return;
    const std::bitset<kBundleSize> improved = referee_.judge_waiting();
    for (Index t = 0; t < kBundleSize; ++t) {
      if (improved[t]) set_floors(t);
    }
  }

  Referee& referee() { return referee_; }

 private:
  // A hit lies above its floor.
  int floor(const Index resample, const bool sampled) const {
    if (resample < job_.resamples.bundle.first) return kNever;
    const double least = referee_.floor(resample, sampled) * job_.rounding.unit;
    return static_cast<int>(std::clamp<double>(
        least - job_.rounding.error(resample) - 1, -1, kNever));
  }

  void set_floors(const Index resample) {
    const Index set = resample / kWalshRadix;
    const std::array<int, 2> values = {floor(resample, false),
                                       floor(resample, true)};
    for (int first_set = 0; first_set < static_cast<int>(floors_.size());
         ++first_set) {
      std::int16_t* const floors = floors_[first_set].of_resamples;
      floors[resample] = static_cast<std::int16_t>(
          values[job_.rule.samples(first_set, resample) ? 1 : 0]);
      const int lowest = *std::min_element(floors + set * kWalshRadix,
                                           floors + (set + 1) * kWalshRadix);
      floors_[first_set].of_sets[set] = lowest * 0x10000 + (lowest & 0xffff);
    }
  }

  const WalshJob& job_;
  Side wider_;
  Referee referee_;
  // By the first set that samples a pair. Sets beyond the bundle share the
  // last.
  std::vector<kernels::WalshFloors> floors_;
  std::vector<kernels::WalshHit> hits_;
};

}  // namespace

// The narrower table is packed whole. Each task packs a few columns of the
// wider one, and scans them against all of it.
Tally screen_resamples(const ScanJob& scan, const double share) {
  const Problem& problem = scan.problem;
  Team& team = problem.team;
  const WalshJob job = {scan, Layout(scan.resamples.bundle),
                        Rounding(scan.resamples)};
  const Side wider = problem.wider_side();
  const Index words = job.layout.size();
  const Index width = problem.kernel.walsh.lane_width;
  const Index strips = ceil_div(problem.width(other(wider)), width);
  Words lanes(strips * words * width);
  team.for_each(strips, [&](const Index strip, int) {
    job.pack(other(wider), strip * width, width, width, 1,
             &lanes[strip * words * width]);
    job.layout.squeeze(&lanes[strip * words * width], width);
  });

  const Index tasks = ceil_div(problem.width(wider), kScalarsPerTask);
  std::vector<Watch> watches(std::min<Index>(team.size(), tasks), Watch(job));
  team.for_each(tasks, [&](const Index task, const int worker) {
    const Index first = task * kScalarsPerTask;
    const Index count = std::min(kScalarsPerTask, problem.width(wider) - first);
    Words scalars(kScalarsPerTask * words);
    job.pack(wider, first, count, 1, words, scalars.data());
    for (Index strip = 0; strip < strips; ++strip) {
      for (Index k = 0; k < count; ++k) {
        if (problem.tables[wider].is_copy(first + k)) continue;
        watches[worker].scan(&scalars[k * words], first + k,
                             &lanes[strip * words * width], strip * width);
      }
      team.pulse(share / static_cast<double>(tasks * strips));
    }
  });

  return final_tally(team, watches);
}

}  // namespace sccatest
