#include "core/scan/packing.h"

#include <algorithm>
#include <cstring>

namespace sccatest {
namespace {

using kernels::BytePairs;
using kernels::Format;

// Strip widths are multiples of four.
using IntQuad = std::int32_t __attribute__((vector_size(16)));
using UnsignedQuad = std::uint32_t __attribute__((vector_size(16)));
constexpr Index kIntsPerQuad = 4;

IntQuad load_quad(const std::int32_t* const source) {
  IntQuad quad;
  std::memcpy(&quad, source, sizeof quad);
  return quad;
}

void store_quad(std::int32_t* const target, const IntQuad quad) {
  std::memcpy(target, &quad, sizeof quad);
}

std::int32_t in_both_halves(const std::int32_t value) {
  return static_cast<std::int32_t>(static_cast<std::uint16_t>(value) *
                                   0x10001U);
}

// Returns the end of the words, the last of which are padded with zeros.
template <Format kFormat>
std::int32_t* pack_rows(const RoundedStrip& rounded, const SegmentRows& segment,
                        Moments& moments, std::int32_t* out) {
  constexpr int kBits = kFormat == Format::kShorts ? 16 : 8;
  constexpr Index kPerWord = kFormat == Format::kBytes ? 4 : 2;
  constexpr Index kRowsAhead = 16;
  const Index width = rounded.width;
  const auto ticks_at = [&](const Index i) {
    const Index row =
        i < segment.count ? segment.rows[i] : rounded.table.rows();
    return &rounded.ticks[row * width];
  };
  // In two's complement, -v is (v ^ -1) + 1.
  const int sign = segment.leaving ? -1 : 0;
  const bool is_scalars = rounded.role == Role::kScalars;
  const int flip = is_scalars ? sign : 0;
  const int shift = is_scalars ? -sign : rounded.screen.lane_bias;
  const Index words =
      kFormat == Format::kBytePairs && !is_scalars ? width / 2 : width;
  std::int32_t* const sums = moments.sums.data();
  std::int32_t* const squares = moments.squares.data();
  for (Index i = 0; i < segment.count; i += kPerWord, out += words) {
    std::array<const std::int32_t*, kPerWord> ticks{};
    for (Index k = 0; k < kPerWord; ++k) {
      ticks[k] = ticks_at(i + k);
      __builtin_prefetch(ticks_at(i + k + kRowsAhead));
    }
    for (Index c = 0; c < width; c += kIntsPerQuad) {
      UnsignedQuad word = {};
      IntQuad sum = {};
      IntQuad square = {};
#pragma GCC unroll 4
      for (Index k = 0; k < kPerWord; ++k) {
        const IntQuad value = load_quad(ticks[k] + c);
        sum += value;
        square += value * value;
        word |= (UnsignedQuad((value ^ flip) + shift) & ((1U << kBits) - 1))
                << (k * kBits);
      }
      store_quad(sums + c, load_quad(sums + c) + ((sum ^ sign) - sign));
      store_quad(squares + c,
                 load_quad(squares + c) + ((square ^ sign) - sign));
      std::int32_t* const target = out + (c < words ? c : c - words);
      if (kFormat == Format::kBytePairs && (is_scalars || c >= words)) {
        word =
            word << 16 | (is_scalars ? word : UnsignedQuad(load_quad(target)));
      }
      store_quad(target, IntQuad(word));
    }
  }
  return out;
}

void pack_steps(const RoundedStrip& rounded, const SegmentRows& segment,
                Moments& moments, std::int32_t* out) {
  // With this added, dropping the lowest bits rounds to the nearest.
  constexpr int kHalfDropped = 1 << (BytePairs::kDroppedBits - 1);
  for (Index done = 0; done < segment.count; done += BytePairs::kStepRows) {
    const SegmentRows step = {
        segment.rows + done,
        std::min<Index>(BytePairs::kStepRows, segment.count - done),
        segment.leaving};
    std::int32_t* const starts = out;
    out = std::copy(moments.sums.begin(), moments.sums.end(), starts);
    out = pack_rows<Format::kBytePairs>(rounded, step, moments, out);
    for (Index c = 0; c < rounded.width; ++c) {
      const std::int32_t added = moments.sums[c] - starts[c];
      starts[c] =
          in_both_halves(kHalfDropped - rounded.screen.lane_bias * added);
    }
  }
}

}  // namespace

Index packed_size(const kernels::Screen& screen, const Role role,
                  const Index rows) {
  const Index words = word_count(screen, rows);
  const Index width = strip_width(screen, role);
  if (screen.format != Format::kBytePairs) return words * width;
  return role == Role::kLanes ? words * width / 2
                              : (words + step_count(screen, rows) + 1) * width;
}

void pack_segment(const RoundedStrip& rounded, const SegmentRows& segment,
                  Moments& moments, std::int32_t* const out) {
  if (rounded.screen.format == Format::kShorts) {
    pack_rows<Format::kShorts>(rounded, segment, moments, out);
  } else if (rounded.screen.format == Format::kBytes) {
    pack_rows<Format::kBytes>(rounded, segment, moments, out);
  } else if (rounded.role == Role::kLanes) {
    pack_rows<Format::kBytePairs>(rounded, segment, moments, out);
  } else {
    pack_steps(rounded, segment, moments, out);
  }
}

float pack_weights(const float* const weights, const Index width,
                   std::int32_t* const out) {
  constexpr float kTop = INT16_MAX - 2;
  const float largest = *std::max_element(weights, weights + width);
  const float scale = largest > 0 ? kTop / largest : 0;
  for (Index c = 0; c < width; ++c) {
    out[c] = in_both_halves(static_cast<std::int32_t>(weights[c] * scale) + 1);
  }
  return largest * (0x1p16F / kTop);
}

}  // namespace sccatest
