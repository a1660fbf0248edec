// The vector code, as the core sees it: raw pointers and function pointers.
#pragma once

#include <cstddef>
#include <cstdint>

// GCC on Windows misaligns spilled AVX registers.
#if defined(__x86_64__) && !defined(_WIN32)
#define SCCATEST_HAS_AVX_KERNELS 1
#endif

namespace sccatest::kernels {

// Packed rows. After each segment the sums belong to one view.
struct Segment {
  std::int32_t words;  // a multiple of the screen's words_per_step
  bool restarts;       // from the sums that the first segment left
};

// The arrays that a strip holds for each segment, one float for each column.
enum Field : int { kWeight, kOffset, kSlack, kFieldCount };

// A few columns, packed. A word holds two or four rows of one column.
struct PackedStrip {
  const std::int32_t* words;  // [word][column]
  const float* fields;        // [segment][field][column]
};

// The segments at which some pair of a tile may reach the floor.
struct Hits {
  std::int32_t* segments;  // [hit]
  std::int32_t* sums;      // [hit][scalar column][lane]
  float* peaks;            // [hit][lane], an upper bound on |correlation|
};

// Takes a tile of pairs through all segments in exact integer arithmetic.
// The columns of `scalars` are broadcast, those of `lanes` fill the vectors.
struct Screen {
  int scalar_width;
  int lane_width;
  int words_per_step;
  int bits;       // of one packed value
  int largest;    // of the values' magnitudes
  int lane_bias;  // added to lane values, where the instruction is unsigned
  // Returns the number of hits.
  int (*run)(PackedStrip scalars, PackedStrip lanes, const Segment* segments,
             int segment_count, const float* floors, Hits hits);
};

// A column of the user's matrix, read as values[i] * scale - anchor.
struct Column {
  const double* values;
  double scale;
  double anchor;
};

// Probes are padded with zeros to a multiple of this many rows.
inline constexpr std::ptrdiff_t kProbePadding = 8;

struct ProductTask {
  const Column* columns;
  std::ptrdiff_t column_count;
  std::ptrdiff_t rows;
  const double* probes;  // [probe][probe_stride]
  std::ptrdiff_t probe_count;
  std::ptrdiff_t probe_stride;
  double* out;  // [probe][out_stride]
  std::ptrdiff_t out_stride;
};

struct Kernel {
  const char* name;
  const Screen* screen16;
  const Screen* screen8;  // null without instructions that multiply bytes
  // The inner product of every column with every probe.
  void (*products)(const ProductTask& task);
};

// The kernel of that name, or null if this processor cannot run it.
const Kernel* find_kernel(const char* name);

extern const Kernel kPortable;
#ifdef SCCATEST_HAS_AVX_KERNELS
extern const Kernel kAvx2;
extern const Kernel kAvx512;
extern const Kernel kAvx512Vnni;
extern const Screen kVnniScreen;
#endif

}  // namespace sccatest::kernels
