#include "core/strip.h"

#include <algorithm>
#include <cstring>

namespace sccatest {
namespace {

// Rounded columns are at most this long, so that no sum leaves 32 bits.
constexpr double kLongest = 46000;
// Steps are never finer than this share of the values, so a column that counts
// as constant also rounds to a constant.
constexpr double kFinestStep = 1e3 * kConstantTolerance;

// Room for single-precision arithmetic in ColumnBound.
constexpr double kBoundRounding = 1e-6;

constexpr float kAnyAngle = 2;
constexpr ColumnBound kUnusable = {0, 0, 0, -1};
constexpr ColumnBound kUnknown = {0, 0, 0, kAnyAngle};

// Strip widths are multiples of four.
using Quad = std::int32_t __attribute__((vector_size(16)));
using UnsignedQuad = std::uint32_t __attribute__((vector_size(16)));
constexpr Index kQuad = 4;

struct Moments {
  Quad sum;
  Quad squares;
};

// Packs `count` rows into `words`, padded with zeros, and adds to the moments
// of each four columns. Rows that are `leaving` are subtracted instead. The
// kernels subtract them too, because the scalar side packs them negated.
template <int kBits>
void pack_rows(const RoundedStrip& rounded, const int* const rows,
               const Index count, const Index words, const bool leaving,
               const int lane_bias, Moments* const moments, std::int32_t* out) {
  constexpr Index kPerWord = 32 / kBits;
  constexpr Index kRowsAhead = 16;
  const Index width = rounded.width;
  const auto levels_at = [&](const Index i) {
    return &rounded
                .levels[(i < count ? rows[i] : rounded.block.rows()) * width];
  };
  // In two's complement, -v is (v ^ -1) + 1.
  const int sign = leaving ? -1 : 0;
  const bool is_scalars = rounded.role == Role::kScalars;
  const int flip = is_scalars ? sign : 0;
  const int shift = is_scalars ? -sign : lane_bias;
  for (Index i = 0; i < words * kPerWord; i += kPerWord, out += width) {
    std::array<const std::int32_t*, kPerWord> levels{};
    for (Index k = 0; k < kPerWord; ++k) {
      levels[k] = levels_at(i + k);
      __builtin_prefetch(levels_at(i + k + kRowsAhead));
    }
    for (Index c = 0; c < width; c += kQuad) {
      UnsignedQuad word = {};
      Moments added = {};
#pragma GCC unroll 4
      for (Index k = 0; k < kPerWord; ++k) {
        Quad value;
        std::memcpy(&value, levels[k] + c, sizeof value);
        added.sum += value;
        added.squares += value * value;
        word |= (UnsignedQuad((value ^ flip) + shift) & ((1U << kBits) - 1))
                << (k * kBits);
      }
      std::memcpy(out + c, &word, sizeof word);
      moments[c / kQuad].sum += (added.sum ^ sign) - sign;
      moments[c / kQuad].squares += (added.squares ^ sign) - sign;
    }
  }
}

ColumnBound bound_column(const RoundedStrip& rounded, const Index column,
                         const View& view, const double sum,
                         const double squares) {
  const Block& block = rounded.block;
  const Index index = rounded.first + column;
  if (index >= block.width() || block.is_copy(index)) return kUnusable;
  const auto size = static_cast<double>(view.size);
  const double centred = squares - sum * sum / size;
  if (centred < size) {
    const Matrix exact =
        block.sums_of_squares(index, 1, view.rows[rounded.side], {view.size});
    return exact(0, 0) > 0 ? kUnknown : kUnusable;
  }
  const double weight = 1 / std::sqrt(centred);
  const double sine = rounded.errors[column] * weight;
  if (sine >= 1) return kUnknown;
  // asin(s) <= s + (pi / 2 - 1) s^3 on [0, 1].
  const double angle = sine * (1 + 0.571 * sine * sine) + kBoundRounding;
  return {static_cast<float>(weight), static_cast<float>(sum),
          static_cast<float>(sum * weight / std::sqrt(size)),
          static_cast<float>(angle)};
}

}  // namespace

Schedule::Schedule(const std::vector<View>& views,
                   const kernels::Screen& screen)
    : views(views), screen(screen) {
  for (std::size_t k = 0; k < views.size(); ++k) {
    const bool restarts = k > 0 && views[k].rows != views[k - 1].rows;
    const Index end = k == 0 || restarts ? views[0].size : views[k - 1].size;
    const Index begin = k == 0 ? 0 : views[k].size;
    const Index words = screen.words_per_step *
                        ceil_div(ceil_div(end - begin, 32 / screen.bits),
                                 screen.words_per_step);
    segments.push_back({static_cast<std::int32_t>(words), restarts});
    ends.push_back(end);
    word_count += words;
  }
}

RoundedStrip::RoundedStrip(const Problem& problem, const Role role,
                           const Index strip, const View& view,
                           const kernels::Screen& screen)
    : block(problem.blocks[side_of(problem, role)]),
      side(side_of(problem, role)),
      role(role),
      first(strip * strip_width(screen, role)),
      width(strip_width(screen, role)),
      levels((block.rows() + 1) * width),
      errors(width) {
  std::fill(levels.begin(), levels.end(), 0);
  const int* const rows = view.rows[side];
  // Rounding adds up to half a step to each value.
  const double longest = kLongest - std::sqrt(view.size) / 2;
  Vector column(view.size);
  Array whole(view.size);
  for (Index c = 0; c < std::min(width, block.width() - first); ++c) {
    block.gather(first + c, rows, column);
    auto values = column.array();
    const double mean = values.mean();
    values -= mean;
    const double step =
        std::max({values.abs().maxCoeff() / screen.largest,
                  column.norm() / longest, kFinestStep * std::abs(mean)});
    if (step < 1e-140) continue;  // squares would underflow
    values *= 1 / step;
    // Adding 1.5 * 2^52 pushes out the fraction, and is faster than round().
    whole = (values + 0x1.8p52) - 0x1.8p52;
    for (Index i = 0; i < view.size; ++i) {
      levels[rows[i] * width + c] = static_cast<std::int32_t>(whole[i]);
    }
    values -= whole;
    errors[c] = std::sqrt((values - values.mean()).square().sum());
  }
}

double RoundedStrip::typical_angle() const {
  const Eigen::Map<const Eigen::MatrixXi> columns(levels.data(), width,
                                                  block.rows());
  const Array lengths = columns.cast<double>().rowwise().norm();
  const Eigen::Map<const Array> error(errors.data(), width);
  const auto varying = static_cast<double>((lengths > 0).count());
  return (error / lengths.max(1)).sum() / std::max(varying, 1.0);
}

Interval correlation_bounds(const double rounded, const ColumnBound& scalar,
                            const ColumnBound& lane) {
  const double means = static_cast<double>(scalar.mean) * lane.mean;
  const double noise = kBoundRounding * (1 + std::abs(means));
  const double angle = static_cast<double>(scalar.angle) + lane.angle;
  const double sine =
      std::sqrt(std::max(0.0, 1 - rounded * rounded) + 4 * noise);
  const double error = angle * std::min(1.0, sine + angle / 2) + noise;
  return {rounded - error, std::min(1.0, rounded + error)};
}

Index Strip::bytes_per_column(const Schedule& schedule) {
  constexpr std::size_t kPerSegment =
      kernels::kFieldCount * sizeof(float) + sizeof(ColumnBound);
  return static_cast<Index>(schedule.word_count * sizeof(std::int32_t) +
                            schedule.segments.size() * kPerSegment);
}

void Strip::pack(const RoundedStrip& rounded, const Schedule& schedule) {
  const auto segment_count = static_cast<Index>(schedule.segments.size());
  first_ = rounded.first;
  width_ = rounded.width;
  words_.resize(schedule.word_count * width_);
  fields_.resize(segment_count * kernels::kFieldCount * width_);
  bounds_.resize(segment_count * width_);

  const auto pack = schedule.screen.bits == 8 ? pack_rows<8> : pack_rows<16>;
  std::vector<Moments> moments(width_ / kQuad);
  std::vector<Moments> totals;
  std::int32_t* out = words_.data();
  for (Index k = 0; k < segment_count; ++k) {
    const View& view = schedule.views[k];
    const Index begin = k == 0 ? 0 : view.size;
    if (schedule.segments[k].restarts) moments = totals;
    pack(rounded, view.rows[rounded.side] + begin, schedule.ends[k] - begin,
         schedule.segments[k].words, k > 0, schedule.screen.lane_bias,
         moments.data(), out);
    if (k == 0) totals = moments;
    for (Index c = 0; c < width_; ++c) {
      const Moments& quad = moments[c / kQuad];
      bounds_[k * width_ + c] = bound_column(
          rounded, c, view, quad.sum[c % kQuad], quad.squares[c % kQuad]);
    }
    set_fields(k, rounded.role, schedule.screen.lane_bias);
    out += schedule.segments[k].words * width_;
  }
}

void Strip::set_fields(const Index segment, const Role role,
                       const int lane_bias) {
  float* const fields = &fields_[segment * kernels::kFieldCount * width_];
  float* const slacks = fields + kernels::kSlack * width_;
  for (Index c = 0; c < width_; ++c) {
    const ColumnBound& bound = bounds(segment)[c];
    fields[kernels::kWeight * width_ + c] = bound.weight;
    fields[kernels::kOffset * width_ + c] =
        -static_cast<float>(lane_bias) * bound.sum * bound.weight;
    slacks[c] = bound.angle < 0 ? 0 : slack(bound);
  }
  // The kernels read one slack for all the scalar columns.
  if (role == Role::kScalars) {
    slacks[0] = *std::max_element(slacks, slacks + width_);
  }
}

std::vector<Strip> pack_block(const Problem& problem, const Schedule& schedule,
                              const Role role) {
  std::vector<Strip> strips(strip_count(problem, schedule.screen, role));
  problem.team.for_each(
      static_cast<Index>(strips.size()), [&](const Index strip, int) {
        strips[strip].pack(
            {problem, role, strip, schedule.views.front(), schedule.screen},
            schedule);
      });
  return strips;
}

}  // namespace sccatest
