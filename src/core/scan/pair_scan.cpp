#include "core/scan/pair_scan.h"

#include <algorithm>

#include "core/scan/budgets.h"
#include "core/scan/scanner.h"

namespace sccatest {
namespace {

// The scalar strips of one task stay in the cache, and share each lane strip.
// Long strips outgrow the cache, and a few together at least share the reading.
constexpr Index kFewestPerTask = 3;

// A scan gives up for a finer one once rescoring costs about as much as that
// will. The step from 16 bits is a dear one, so it goes by a share of all
// pairs.
constexpr double kAlwaysRescored = 300;
constexpr Patience kPatience8 = {kAlwaysRescored, 1.0 / 2000};
constexpr double kShareRescored16 = 1.0 / 200;

// Scanning this many rows of a pair in 8 bits, not 16, saves about the time
// that a pair within reach of the best one costs.
constexpr double kRowsPerContender = 2e5;

// Rounding blurs a chance correlation by some standard deviations. The pairs
// within that of the best, which lies z out, then number about exp(blur * z).
const kernels::Screen& fastest_screen(const Problem& problem,
                                      const std::vector<View>& views) {
  const kernels::Kernel& kernel = problem.kernel;
  const double pairs = problem.pairs();
  const double affordable = pairs * static_cast<double>(rows_scanned(views)) /
                            static_cast<double>(views.size()) /
                            kRowsPerContender;
  if (!screens_in_8_bits(problem) || affordable < 1) return *kernel.screen16;
  double blur = 0;
  const Schedule schedule(views, *kernel.screen8);
  for (const Role role : {Role::kScalars, Role::kLanes}) {
    blur += schedule.round(problem, role, 0).typical_angle() *
            std::sqrt(problem.rows());
  }
  const double z = std::sqrt(2 * std::log(pairs));
  return std::exp(blur * z) < affordable ? *kernel.screen8 : *kernel.screen16;
}

// The narrower table is packed whole. Each task packs a few strips of the
// wider one, and scans them against all of it.
Rankings scan_schedule(const Problem& problem, const Schedule& schedule,
                       const std::vector<Shortlist>& keep,
                       const Patience& patience, const double share) {
  Team& team = problem.team;
  const std::vector<Strip> lanes = pack_table(problem, schedule, Role::kLanes);
  const Index strips = strip_count(problem, schedule.screen, Role::kScalars);
  const Index per_task = std::min(
      std::max(budget::kScanTaskBytes / Strip::bytes(schedule, Role::kScalars),
               kFewestPerTask),
      ceil_div(strips, Index{4} * team.size()));
  const Index tasks = ceil_div(strips, per_task);
  const double share_per_pass =
      share / static_cast<double>(tasks * static_cast<Index>(lanes.size()));

  const Index workers = std::min<Index>(team.size(), tasks);
  std::vector<Scanner> scanners;
  for (Index worker = 0; worker < workers; ++worker) {
    scanners.emplace_back(problem, schedule, keep);
  }
  std::vector<std::atomic<double>> floors(schedule.size());
  std::vector<std::vector<Strip>> buffers(workers);
  team.for_each(tasks, [&](const Index task, const int worker) {
    std::vector<Strip>& scalars = buffers[worker];
    scalars.resize(std::min(per_task, strips - task * per_task));
    Index strip = task * per_task;
    for (Strip& packed : scalars) {
      packed.pack(schedule.round(problem, Role::kScalars, strip++), schedule);
    }
    Scanner& scanner = scanners[worker];
    for (const Strip& lane_strip : lanes) {
      for (const Strip& packed : scalars) scanner.scan(packed, lane_strip);
      scanner.check(patience);
      scanner.pool_floors(floors);
      team.pulse(share_per_pass);
    }
  });

  Rankings rankings(schedule.size());
  team.for_each(schedule.size(), [&](const Index stage, int) {
    Contenders& contenders = scanners.front().contenders(stage);
    for (Index worker = 1; worker < workers; ++worker) {
      contenders.merge(scanners[worker].contenders(stage));
    }
    rankings[schedule.stages[stage].view] = contenders.settle();
  });
  return rankings;
}

// Rounding is scaled to all rows, so a huge value can flatten a column on the
// views that leave it out. Then the scan moves from 8 bits to 16, and at last
// rounds for each view alone.
Rankings scan_batch(const Problem& problem, const std::vector<View>& views,
                    const kernels::Screen& fastest,
                    const std::vector<Shortlist>& keep, const double share) {
  const kernels::Screen& screen16 = *problem.kernel.screen16;
  Rankings rankings;
  const auto succeeds = [&](const kernels::Screen& screen,
                            const Patience& patience) {
    return is_fine_enough([&] {
      rankings = scan_schedule(problem, {views, screen}, keep, patience, share);
    });
  };
  const double allowed =
      kShareRescored16 * problem.pairs() / problem.team.size();
  if ((&fastest != &screen16 && succeeds(fastest, kPatience8)) ||
      succeeds(screen16, {kAlwaysRescored + allowed, 0})) {
    return rankings;
  }
  for (std::size_t k = 0; k < views.size(); ++k) {
    const std::vector<View> alone = {views[k]};
    rankings.push_back(scan_schedule(problem, {alone, screen16}, {keep[k]},
                                     kEndlessPatience,
                                     share / static_cast<double>(views.size()))
                           .front());
  }
  return rankings;
}

}  // namespace

bool screens_in_8_bits(const Problem& problem) {
  using kernels::BytePairs;
  const kernels::Screen* const screen = problem.kernel.screen8;
  // A view's rows join the sums and may leave again, and each earlier view of
  // its batch can cut a step short.
  const Index steps =
      2 * problem.rows() / BytePairs::kStepRows + budget::kScanViews + 2;
  return screen != nullptr && (screen->format != kernels::Format::kBytePairs ||
                               steps <= BytePairs::kMostSteps);
}

Rankings scan_prefixes(const Problem& problem, const std::vector<View>& views,
                       const std::vector<Shortlist>& keep, const double share) {
  const Index later_views = static_cast<Index>(views.size()) - 1;
  const kernels::Screen& screen = fastest_screen(problem, views);
  const Index bytes = Strip::bytes({views, screen}, Role::kLanes) *
                      strip_count(problem, screen, Role::kLanes);
  const Index batches =
      std::clamp<Index>(std::max(ceil_div(bytes, budget::kScanBytes),
                                 ceil_div(later_views, budget::kScanViews)),
                        1, std::max<Index>(later_views, 1));

  Rankings rankings(views.size());
  for (Index batch = 0; batch < batches; ++batch) {
    const Index begin = 1 + later_views * batch / batches;
    const Index end = 1 + later_views * (batch + 1) / batches;
    std::vector<View> members = {views.front()};
    members.insert(members.end(), views.begin() + begin, views.begin() + end);
    std::vector<Shortlist> lists = {keep.front()};
    lists.insert(lists.end(), keep.begin() + begin, keep.begin() + end);
    const Rankings found = scan_batch(problem, members, screen, lists,
                                      share / static_cast<double>(batches));
    rankings.front() = found.front();
    std::copy(found.begin() + 1, found.end(), rankings.begin() + begin);
  }
  return rankings;
}

}  // namespace sccatest
