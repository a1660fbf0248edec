// The integer screen by itself. Rescoring would hide sums that are too large
// from the tests of the searches.
#include "core/scan/strip.h"
#include "plain.h"
#include "test.h"

namespace sccatest::test {
namespace {

// Runs the tile with floors of zero, so that every segment is a hit.
void expect_bounds(const Case& data, const Problem& problem,
                   const Schedule& schedule, const Strip& scalars,
                   const Strip& lanes) {
  const kernels::Screen& screen = schedule.screen;
  const std::vector<float> floors(schedule.size());
  std::vector<std::int32_t> hits(floors.size());
  std::vector<float> peaks(floors.size() * screen.lane_width);
  std::vector<std::int32_t> sums(peaks.size() * screen.scalar_width);
  const int hit_count =
      screen.run(scalars.packed(), lanes.packed(), schedule.segments.data(),
                 static_cast<int>(floors.size()), floors.data(),
                 {hits.data(), sums.data(), peaks.data()});
  expect(hit_count == schedule.size(), data.name + ": the number of hits");

  const std::int32_t* sum = sums.data();
  for (Index k = 0; k < schedule.size(); ++k) {
    const auto tables =
        standardized(data, schedule.views[schedule.stages[k].view]);
    for (Index s = 0; s < screen.scalar_width; ++s) {
      for (Index l = 0; l < screen.lane_width; ++l, ++sum) {
        const ColumnBound& scalar = scalars.bounds(k)[s];
        const ColumnBound& lane = lanes.bounds(k)[l];
        if (scalar.angle < 0 || lane.angle < 0) continue;
        const double exact =
            std::abs(dot(tables[side_of(problem, Role::kScalars)][s],
                         tables[side_of(problem, Role::kLanes)][l]));
        const Interval bounds = correlation_bounds(
            rounded_correlation(*sum, bias_in_sums(screen), scalar, lane),
            scalar, lane);
        expect(bounds.lower <= exact && exact <= bounds.upper,
               data.name + ": a pair's bounds");
        expect(exact <= peaks[k * screen.lane_width + l],
               data.name + ": a lane's peak");
      }
    }
  }
}

const Test kBounds(
    "the first tile's bounds hold its correlations on every view",
    [](const kernels::Kernel& kernel) {
      for (const Case& data : cases()) {
        const Engine engine(data, kernel);
        const Problem& problem = engine.problem;
        const auto orders = draw_orders(data.rows(), 3);
        const std::vector<View> views = checkpoints(orders);
        const Schedule schedule(views, *kernel.screen16);
        expect_bounds(data, problem, schedule,
                      pack_table(problem, schedule, Role::kScalars).front(),
                      pack_table(problem, schedule, Role::kLanes).front());
      }
    });

}  // namespace
}  // namespace sccatest::test
