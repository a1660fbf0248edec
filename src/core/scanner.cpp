#include "core/scanner.h"

namespace sccatest {

Scanner::Scanner(const Problem& problem, const Schedule& schedule,
                 const Index keep)
    : schedule_(schedule),
      scalar_side_(problem.wider_side()),
      floors_(schedule.views.size()),
      hit_segments_(floors_.size()),
      hit_sums_(floors_.size() * schedule.screen.scalar_width *
                schedule.screen.lane_width),
      hit_peaks_(floors_.size() * schedule.screen.lane_width) {
  contenders_.reserve(floors_.size());
  for (const View& view : schedule.views) {
    contenders_.emplace_back(problem, view, keep);
  }
}

void Scanner::scan(const Strip& scalars, const Strip& lanes) {
  const int hit_count = schedule_.screen.run(
      scalars.packed(), lanes.packed(), schedule_.segments.data(),
      static_cast<int>(floors_.size()), floors_.data(),
      {hit_segments_.data(), hit_sums_.data(), hit_peaks_.data()});
  for (Index hit = 0; hit < hit_count; ++hit) nominate(hit, scalars, lanes);
}

void Scanner::nominate(const Index hit, const Strip& scalars,
                       const Strip& lanes) {
  const kernels::Screen& screen = schedule_.screen;
  const Index segment = hit_segments_[hit];
  const float* const peaks = &hit_peaks_[hit * screen.lane_width];
  const std::int32_t* const sums =
      &hit_sums_[hit * screen.scalar_width * screen.lane_width];
  Contenders& contenders = contenders_[segment];
  rescored_ -= contenders.rescored();
  for (Index l = 0; l < screen.lane_width; ++l) {
    if (peaks[l] < contenders.floor()) continue;
    const ColumnBound& lane = lanes.bounds(segment)[l];
    if (lane.angle < 0) continue;
    for (Index s = 0; s < screen.scalar_width; ++s) {
      const ColumnBound& scalar = scalars.bounds(segment)[s];
      if (scalar.angle < 0) continue;
      const Interval bounds = correlation_bounds(
          sums[s * screen.lane_width + l], screen.lane_bias, scalar, lane);
      if (bounds.upper < contenders.floor()) continue;
      PerSide<Index> columns{};
      columns[scalar_side_] = scalars.first() + s;
      columns[other(scalar_side_)] = lanes.first() + l;
      contenders.nominate(columns, bounds);
    }
  }
  rescored_ += contenders.rescored();
  floors_[segment] = static_cast<float>(contenders.floor());
}

}  // namespace sccatest
