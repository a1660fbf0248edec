#include "core/scan/strip.h"

#include <algorithm>

namespace sccatest {
namespace {

// Room for single-precision arithmetic in ColumnBound.
constexpr double kBoundRounding = 1e-6;

constexpr float kAnyAngle = 2;
constexpr ColumnBound kUnusable = {0, 0, 0, -1, 0};
constexpr ColumnBound kUnknown = {0, 0, 0, kAnyAngle, 0};

ColumnBound bound_column(const RoundedStrip& rounded, const Index column,
                         const View& view, const double inverse_root_size,
                         const double sum, const double squares,
                         const double sum_error) {
  const Table& table = rounded.table;
  const Index index = rounded.first + column;
  if (index >= table.width() || table.is_copy(index)) return kUnusable;
  const auto size = static_cast<double>(view.size);
  const double centred = squares - sum * sum / size;
  if (centred < size) {
    const Matrix exact =
        table.sums_of_squares(index, 1, view.rows[rounded.side], {view.size});
    return exact(0, 0) > 0 ? kUnknown : kUnusable;
  }
  const double weight = 1 / std::sqrt(centred);
  const double sine = rounded.errors[column] * weight;
  if (sine >= 1) return kUnknown;
  // asin(s) <= s + (pi / 2 - 1) s^3 on [0, 1].
  const double angle = sine * (1 + 0.571 * sine * sine) + kBoundRounding;
  return {static_cast<float>(weight), static_cast<float>(sum),
          static_cast<float>(sum * weight * inverse_root_size),
          static_cast<float>(angle),
          static_cast<float>(sum_error * weight * weight / 2)};
}

}  // namespace

Interval correlation_bounds(const double rounded, const ColumnBound& scalar,
                            const ColumnBound& lane) {
  const double means = static_cast<double>(scalar.mean) * lane.mean;
  const double noise =
      kBoundRounding * (1 + std::abs(means)) + scalar.dropped + lane.dropped;
  const double angle = static_cast<double>(scalar.angle) + lane.angle;
  const double sine =
      std::sqrt(std::max(0.0, 1 - rounded * rounded) + 4 * noise);
  const double error = angle * std::min(1.0, sine + angle / 2) + noise;
  return {rounded - error, std::min(1.0, rounded + error)};
}

Index Strip::bytes(const Schedule& schedule, const Role role) {
  constexpr std::size_t kPerSegment =
      kernels::kFieldCount * sizeof(float) + sizeof(ColumnBound);
  return static_cast<Index>(schedule.strip_words(role) * sizeof(std::int32_t) +
                            schedule.segments.size() * kPerSegment *
                                strip_width(schedule.screen, role));
}

void Strip::pack(const RoundedStrip& rounded, const Schedule& schedule) {
  const Index segment_count = schedule.size();
  first_ = rounded.first;
  width_ = rounded.width;
  words_.resize(schedule.strip_words(rounded.role));
  fields_.resize(segment_count * kernels::kFieldCount * width_);
  bounds_.resize(segment_count * width_);

  Moments moments(width_);
  Moments totals(width_);
  std::int32_t* out = words_.data();
  for (Index k = 0; k < segment_count; ++k) {
    const Stage& stage = schedule.stages[k];
    const SegmentRows& rows = schedule.rows[rounded.side][k];
    if (schedule.segments[k].restarts) moments = totals;
    pack_segment(rounded, rows, moments, out);
    out += packed_size(schedule.screen, rounded.role, rows.count);
    if (schedule.segments[k].saves) totals = moments;
    const View& view = schedule.views[stage.view];
    const double inverse_root_size = 1 / std::sqrt(view.size);
    for (Index c = 0; c < width_; ++c) {
      bounds_[k * width_ + c] =
          bound_column(rounded, c, view, inverse_root_size, moments.sums[c],
                       moments.squares[c], stage.sum_error);
    }
    set_fields(k, rounded, out);
  }
}

void Strip::set_fields(const Index segment, const RoundedStrip& rounded,
                       std::int32_t* const words_end) {
  const auto bias = static_cast<float>(bias_in_sums(rounded.screen));
  float* const fields = &fields_[segment * kernels::kFieldCount * width_];
  float* const weights = fields + kernels::kWeight * width_;
  float* const slacks = fields + kernels::kSlack * width_;
  for (Index c = 0; c < width_; ++c) {
    const ColumnBound& bound = bounds(segment)[c];
    weights[c] = bound.weight;
    fields[kernels::kOffset * width_ + c] = -bias * bound.sum * bound.weight;
    slacks[c] = bound.angle < 0 ? 0 : slack(bound);
  }
  if (rounded.role == Role::kLanes) return;
  // The kernels read one slack for all the scalar columns.
  slacks[0] = *std::max_element(slacks, slacks + width_);
  if (rounded.screen.format == kernels::Format::kBytePairs) {
    weights[0] = pack_weights(weights, width_, words_end - width_);
  }
}

std::vector<Strip> pack_table(const Problem& problem, const Schedule& schedule,
                              const Role role) {
  std::vector<Strip> strips(strip_count(problem, schedule.screen, role));
  problem.team.for_each(
      static_cast<Index>(strips.size()), [&](const Index strip, int) {
        strips[strip].pack(schedule.round(problem, role, strip), schedule);
      });
  return strips;
}

}  // namespace sccatest
