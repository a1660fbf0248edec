#include "core/scan/scanner.h"

namespace sccatest {

Scanner::Scanner(const Problem& problem, const Schedule& schedule,
                 const std::vector<Shortlist>& keep)
    : schedule_(schedule),
      scalar_side_(problem.wider_side()),
      floors_(schedule.views.size()),
      hit_segments_(floors_.size()),
      hit_sums_(floors_.size() * schedule.screen.scalar_width *
                schedule.screen.lane_width),
      hit_peaks_(floors_.size() * schedule.screen.lane_width) {
  contenders_.reserve(floors_.size());
  for (const Stage& stage : schedule.stages) {
    contenders_.emplace_back(problem, schedule.views[stage.view],
                             keep[stage.view]);
    listed_ += keep[stage.view].count - 1;
  }
}

void Scanner::scan(const Strip& scalars, const Strip& lanes) {
  const int hit_count = schedule_.screen.run(
      scalars.packed(), lanes.packed(), schedule_.segments.data(),
      static_cast<int>(floors_.size()), floors_.data(),
      {hit_segments_.data(), hit_sums_.data(), hit_peaks_.data()});
  for (Index hit = 0; hit < hit_count; ++hit) nominate(hit, scalars, lanes);
  scanned_ +=
      Index{schedule_.screen.scalar_width} * schedule_.screen.lane_width;
}

void Scanner::check(const Patience& patience) const {
  // A look takes about as long as rescoring this many rows.
  constexpr Index kRowsPerLook = 25;
  Index rescored = looked_at_ * kRowsPerLook / schedule_.views.front().size;
  for (const Contenders& stage : contenders_) rescored += stage.rescored();
  // A list is rescored several times over as it fills, however fine the screen.
  rescored -= 4 * listed_;
  const double allowed =
      patience.pairs + patience.share * static_cast<double>(scanned_);
  if (static_cast<double>(rescored) >
      allowed * static_cast<double>(contenders_.size())) {
    throw TooCoarse();
  }
}

void Scanner::pool_floors(std::vector<std::atomic<double>>& pooled) {
  // A race can lose the higher floor, which only costs time.
  for (std::size_t stage = 0; stage < pooled.size(); ++stage) {
    const double theirs = pooled[stage].load(std::memory_order_relaxed);
    Contenders& contenders = contenders_[stage];
    if (contenders.floor() > theirs) {
      pooled[stage].store(contenders.floor(), std::memory_order_relaxed);
    }
    contenders.raise_floor(theirs);
    floors_[stage] = static_cast<float>(contenders.floor());
  }
}

void Scanner::nominate(const Index hit, const Strip& scalars,
                       const Strip& lanes) {
  const kernels::Screen& screen = schedule_.screen;
  const Index segment = hit_segments_[hit];
  const float* const peaks = &hit_peaks_[hit * screen.lane_width];
  const std::int32_t* const sums =
      &hit_sums_[hit * screen.scalar_width * screen.lane_width];
  Contenders& contenders = contenders_[segment];
  const float* const weights = scalars.field(segment, kernels::kWeight);
  const float* const offsets = scalars.field(segment, kernels::kOffset);
  for (Index l = 0; l < screen.lane_width; ++l) {
    if (peaks[l] < floors_[segment]) continue;
    // The kernel's test again, pair by pair, on what is in the cache.
    const float weight = lanes.field(segment, kernels::kWeight)[l];
    const float least = static_cast<float>(contenders.floor()) -
                        lanes.field(segment, kernels::kSlack)[l] -
                        scalars.field(segment, kernels::kSlack)[0];
    for (Index s = 0; s < screen.scalar_width; ++s) {
      const std::int32_t sum = sums[s * screen.lane_width + l];
      if (std::abs(static_cast<float>(sum) * weights[s] + offsets[s]) * weight <
          least)
        continue;
      ++looked_at_;
      const ColumnBound& lane = lanes.bounds(segment)[l];
      const ColumnBound& scalar = scalars.bounds(segment)[s];
      if (lane.angle < 0) break;
      if (scalar.angle < 0) continue;
      const double rounded =
          rounded_correlation(sum, bias_in_sums(screen), scalar, lane);
      const Interval bounds = correlation_bounds(rounded, scalar, lane);
      if (bounds.upper < contenders.floor()) continue;
      PerSide<Index> columns{};
      columns[scalar_side_] = scalars.first() + s;
      columns[other(scalar_side_)] = lanes.first() + l;
      contenders.nominate(columns, bounds);
    }
  }
  floors_[segment] = static_cast<float>(contenders.floor());
}

}  // namespace sccatest
