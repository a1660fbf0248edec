#include "core/scan/schedule.h"

namespace sccatest {

Schedule::Schedule(const std::vector<View>& views,
                   const kernels::Screen& screen)
    : views(views), screen(screen) {
  constexpr double kErrorPerStep =
      (1 << kernels::BytePairs::kDroppedBits) / 2.0;
  const auto last = static_cast<Index>(views.size()) - 1;
  Index total = 0;  // the stage at which all rows are in
  while (total < last && views[total + 1].rows == views[1].rows) ++total;

  for (Index k = 0; k <= last; ++k) {
    const bool leaving = k > total;
    const bool restarts = leaving && views[k].rows != views[k - 1].rows;
    const Index view = leaving ? k : total - k;
    const Stage* const before =
        k == 0 ? nullptr : &stages[restarts ? total : k - 1];
    const Index from = before == nullptr ? 0 : views[before->view].size;
    const Index to = views[view].size;
    const Index count = std::abs(to - from);

    Stage stage = {view, before == nullptr ? 0 : before->sum_error};
    stage.sum_error +=
        kErrorPerStep * static_cast<double>(step_count(screen, count));
    for (const Side side : kSides) {
      const int* const ordering = views[leaving ? k : total].rows[side];
      rows[side].push_back({ordering + std::min(from, to), count, leaving});
    }
    stages.push_back(stage);
    segments.push_back({static_cast<std::int32_t>(word_count(screen, count)),
                        restarts, k == total && k < last});
  }
}

Index Schedule::strip_words(const Role role) const {
  Index words = 0;
  for (const SegmentRows& segment : rows[kX]) {
    words += packed_size(screen, role, segment.count);
  }
  return words;
}

RoundedStrip Schedule::round(const Problem& problem, const Role role,
                             const Index strip) const {
  return {problem,       role,   strip,
          views.front(), screen, rows[side_of(problem, role)]};
}

}  // namespace sccatest
