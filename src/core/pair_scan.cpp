#include "core/pair_scan.h"

#include <algorithm>
#include <exception>
#include <limits>

#include "core/scanner.h"

namespace sccatest {
namespace {

using Rankings = std::vector<std::vector<Pair>>;

// Beyond this, chance correlations are small beside the 8-bit rounding error.
constexpr Index kMostRowsFor8Bits = 2048;
// The scalar strips of one task stay in the second-level cache.
constexpr Index kBytesPerTask = 600'000;
// Views are scanned in groups whose packed lanes fit in this.
constexpr Index kBytesPerGroup = 192'000'000;
constexpr Index kMostViewsPerGroup = 1024;

// A scan gives up for a finer one after rescoring these shares of its pairs,
// at which rescoring has cost about as much as the finer scan will.
constexpr double kPatience8 = 1.0 / 2000;
constexpr double kPatience16 = 1.0 / 200;
constexpr double kEndlessPatience = std::numeric_limits<double>::infinity();
// Rescorings that a view may take in any case.
constexpr double kFreeRescorings = 300;

struct TooCoarse : std::exception {};

const kernels::Screen& fastest_screen(const Problem& problem) {
  const kernels::Kernel& kernel = problem.kernel;
  return kernel.screen8 != nullptr && problem.rows() <= kMostRowsFor8Bits
             ? *kernel.screen8
             : *kernel.screen16;
}

Side side_of(const Problem& problem, const Role role) {
  return role == Role::kScalars ? problem.wider_side()
                                : other(problem.wider_side());
}

Index strip_count(const Problem& problem, const kernels::Screen& screen,
                  const Role role) {
  return ceil_div(problem.width(side_of(problem, role)),
                  strip_width(screen, role));
}

RoundedStrip round_strip(const Problem& problem, const Schedule& schedule,
                         const Role role, const Index strip) {
  return {problem,
          side_of(problem, role),
          strip * strip_width(schedule.screen, role),
          schedule.views.front(),
          schedule.screen,
          role};
}

std::vector<Strip> pack_block(const Problem& problem, const Schedule& schedule,
                              const Role role) {
  std::vector<Strip> strips(strip_count(problem, schedule.screen, role));
  problem.team.for_each(
      static_cast<Index>(strips.size()), [&](const Index strip, int) {
        strips[strip].pack(round_strip(problem, schedule, role, strip),
                           schedule);
      });
  return strips;
}

// The narrower block is packed whole. Each task packs a few strips of the
// wider one, and scans them against all of it.
Rankings scan_schedule(const Problem& problem, const Schedule& schedule,
                       const Index keep, const double patience,
                       const double share) {
  Team& team = problem.team;
  const std::vector<Strip> lanes = pack_block(problem, schedule, Role::kLanes);
  const Index strips = strip_count(problem, schedule.screen, Role::kScalars);
  const Index per_task =
      std::clamp<Index>(kBytesPerTask / schedule.screen.scalar_width /
                            Strip::bytes_per_column(schedule),
                        1, ceil_div(strips, Index{4} * team.size()));
  const Index tasks = ceil_div(strips, per_task);
  const auto view_count = static_cast<Index>(schedule.views.size());
  const auto pairs = static_cast<double>(problem.width(kX) * problem.width(kY));
  const double most_rescored =
      static_cast<double>(view_count) *
      (kFreeRescorings + patience * pairs / team.size());
  const double share_per_pass =
      share / static_cast<double>(tasks * static_cast<Index>(lanes.size()));

  const Index workers = std::min<Index>(team.size(), tasks);
  std::vector<Scanner> scanners;
  for (Index worker = 0; worker < workers; ++worker) {
    scanners.emplace_back(problem, schedule, keep);
  }
  std::vector<std::vector<Strip>> buffers(workers);
  team.for_each(tasks, [&](const Index task, const int worker) {
    std::vector<Strip>& scalars = buffers[worker];
    scalars.resize(std::min(per_task, strips - task * per_task));
    Index strip = task * per_task;
    for (Strip& packed : scalars) {
      packed.pack(round_strip(problem, schedule, Role::kScalars, strip++),
                  schedule);
    }
    Scanner& scanner = scanners[worker];
    for (const Strip& lane_strip : lanes) {
      for (const Strip& packed : scalars) scanner.scan(packed, lane_strip);
      if (static_cast<double>(scanner.rescored()) > most_rescored) {
        throw TooCoarse();
      }
      team.pulse(share_per_pass);
    }
  });

  Rankings rankings(view_count);
  team.for_each(view_count, [&](const Index view, int) {
    Contenders& contenders = scanners.front().contenders(view);
    for (Index worker = 1; worker < workers; ++worker) {
      contenders.merge(scanners[worker].contenders(view));
    }
    rankings[view] = contenders.settle();
  });
  return rankings;
}

// Rounding is scaled to all rows, so a huge value can flatten a column on the
// views that leave it out. Then the scan moves from 8 bits to 16, and at last
// rounds for each view alone.
Rankings scan_group(const Problem& problem, const std::vector<View>& views,
                    const Index keep, const double share) {
  const kernels::Screen& screen16 = *problem.kernel.screen16;
  const auto attempt = [&](const kernels::Screen& screen,
                           const double patience) {
    try {
      return scan_schedule(problem, {views, screen}, keep, patience, share);
    } catch (const TooCoarse&) {
      return Rankings();
    }
  };
  const kernels::Screen& fastest = fastest_screen(problem);
  Rankings rankings;
  if (fastest.bits == 8) rankings = attempt(fastest, kPatience8);
  if (rankings.empty()) rankings = attempt(screen16, kPatience16);
  if (!rankings.empty()) return rankings;
  for (const View& view : views) {
    const std::vector<View> alone = {view};
    rankings.push_back(scan_schedule(problem, {alone, screen16}, keep,
                                     kEndlessPatience,
                                     share / static_cast<double>(views.size()))
                           .front());
  }
  return rankings;
}

}  // namespace

Rankings scan_prefixes(const Problem& problem, const std::vector<View>& views,
                       const Index keep, const double share) {
  const Index later_views = static_cast<Index>(views.size()) - 1;
  const Index bytes =
      Strip::bytes_per_column({views, fastest_screen(problem)}) *
      problem.width(side_of(problem, Role::kLanes));
  const Index groups =
      std::clamp<Index>(std::max(ceil_div(bytes, kBytesPerGroup),
                                 ceil_div(later_views, kMostViewsPerGroup)),
                        1, std::max<Index>(later_views, 1));

  Rankings rankings(views.size());
  for (Index group = 0; group < groups; ++group) {
    const Index begin = 1 + later_views * group / groups;
    const Index end = 1 + later_views * (group + 1) / groups;
    std::vector<View> members = {views.front()};
    members.insert(members.end(), views.begin() + begin, views.begin() + end);
    const Rankings found =
        scan_group(problem, members, keep, share / static_cast<double>(groups));
    rankings.front() = found.front();
    std::copy(found.begin() + 1, found.end(), rankings.begin() + begin);
  }
  return rankings;
}

PermutationScan::PermutationScan(const Problem& problem, const View& unpermuted)
    : problem_(problem), screen_(fastest_screen(problem)) {
  const std::vector<View> views = {unpermuted};
  const Schedule schedule(views, screen_);
  scalars_ = pack_block(problem, schedule, Role::kScalars);
  for (Index s = 0; s < strip_count(problem, screen_, Role::kLanes); ++s) {
    problem.team.pulse();
    lanes_.push_back(round_strip(problem, schedule, Role::kLanes, s));
  }
}

Pair PermutationScan::best_pair(const View& view, const double share) const {
  const std::vector<View> views = {view};
  const Schedule schedule(views, screen_);
  Scanner scanner(problem_, schedule, 1);
  Strip lanes;
  for (const RoundedStrip& rounded : lanes_) {
    lanes.pack(rounded, schedule);
    for (const Strip& scalars : scalars_) scanner.scan(scalars, lanes);
    problem_.team.pulse(share / static_cast<double>(lanes_.size()));
  }
  const std::vector<Pair>& best = scanner.contenders(0).settle();
  return best.empty() ? Pair() : best.front();
}

}  // namespace sccatest
