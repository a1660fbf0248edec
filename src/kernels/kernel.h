// The vector code, as the core sees it: raw pointers and function pointers.
#pragma once

#include <cstddef>
#include <cstdint>

#ifdef __x86_64__
#define SCCATEST_HAS_AVX2_KERNEL 1
#endif
// Windows needs unaligned_moves.h, which has never run with AVX-512.
#if defined(__x86_64__) && !defined(_WIN32)
#define SCCATEST_HAS_AVX512_KERNEL 1
#endif
// Either the compiler vouches for dot products, as Apple's does, or Linux can.
#if defined(__AARCH64EL__) && \
    (defined(__ARM_FEATURE_DOTPROD) || defined(__linux__))
#define SCCATEST_HAS_NEON_KERNEL 1
#endif

namespace sccatest::kernels {

// How values are packed into 32-bit words. core/scan/packing.h has the layouts.
enum class Format { kShorts, kBytes, kBytePairs };

// A column may be this long where sums have 32 bits.
inline constexpr int kLongestIn32Bits = 46000;

// The limits of Format::kBytePairs, whose sums have 16 bits. By Cauchy-Schwarz,
// a sum of products is at most the product of the two lengths.
struct BytePairs {
  // Two products of a biased lane and a scalar.
  static constexpr int kLargest = 90;
  static_assert(2 * (2 * kLargest) * kLargest <= INT16_MAX);
  // The rows of one step. No kStepRows values of a column are longer than this.
  static constexpr int kStepRows = 20, kLongestStep = 180, kDroppedBits = 4;
  static_assert(kLongestStep * kLongestStep + (1 << kDroppedBits) <= INT16_MAX);
  // All steps of a view, each of which can be half a unit out.
  static constexpr int kLongest = 700, kMostSteps = 4000;
  static_assert((kLongest * kLongest >> kDroppedBits) + kMostSteps / 2 <
                INT16_MAX);
};

// Packed rows. After each segment the sums belong to one view.
struct Segment {
  std::int32_t words;  // of rows, for each column
  bool restarts;       // from the saved sums
  bool saves;          // the sums at its end
};

// The arrays that a strip holds for each segment, one float for each column.
enum Field : int { kWeight, kOffset, kSlack, kFieldCount };

// A few columns, packed.
struct PackedStrip {
  const std::int32_t* words;
  const float* fields;  // [segment][field][column]
};

// The segments at which some pair of a tile may reach the floor.
struct Hits {
  std::int32_t* segments;  // [hit]
  std::int32_t* sums;      // [hit][scalar column][lane]
  float* peaks;            // [hit][lane], an upper bound on |correlation|
};

// Takes a tile of pairs through all segments in integer arithmetic.
// The columns of `scalars` are broadcast, those of `lanes` fill the vectors.
struct Screen {
  int scalar_width;
  int lane_width;
  Format format;
  int largest;    // of the values' magnitudes
  int longest;    // of the columns' lengths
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
  const double* probes;  // [vector][padded row][lane]
  std::ptrdiff_t probe_count;
  std::ptrdiff_t padded_rows;
  double* out;  // [probe][out_stride]
  std::ptrdiff_t out_stride;
};

// Finds the inner product of every column with every probe.
struct Products {
  int probes_per_vector;
  void (*run)(const ProductTask& task);
};

// The resamples that one transform scores, in sets of kWalshRadix.
inline constexpr int kWalshRadix = 16, kLabels = kWalshRadix * kWalshRadix;

struct WalshFloors {
  std::int16_t of_resamples[kLabels];
  std::int32_t of_sets[kWalshRadix];  // the lowest of each, in both halves
};

enum class Rows { kFew, kSome, kMany };

// With many rows, so many labels are joined before their sums lose any bits.
inline constexpr int kJoinedLabels = 4;

// The most that a resample's result is off by the loss of those bits.
constexpr int narrowing_error(const Rows rows, const int resample) {
  const int joined = rows == Rows::kMany ? kJoinedLabels : 1;
  const bool negates_none =
      resample % kWalshRadix == 0 && resample / kWalshRadix < joined;
  return kLabels / joined / (negates_none ? 1 : 2);
}

// A word holds two rows of a column, in 16 bits each. The words go label by
// label, sorted by `label % kWalshRadix` first, and each label has at least
// one. With few rows, a label with one row or none has a lone word. That
// holds the scalar twice, or a lane below the lane half a strip on.
//
// With many rows, joined labels begin with rounds of a word for each of them,
// whose count stands before their own `more_words`.
struct WalshTask {
  const std::int32_t* scalar;      // [word]
  const std::int32_t* lanes;       // [word][lane]
  const std::int32_t* more_words;  // than one for each label, or -1 if lone
  Rows rows;
  const WalshFloors* floors;
};

struct WalshHit {
  std::uint8_t resample;
  std::uint8_t lane;
  std::int16_t size;
};

// Takes one column and a strip of others through a bundle of resamples, as
// core/scan/walsh_scan.h describes.
struct Walsh {
  int lane_width;
  // Returns the number of magnitudes that lie above their floors. `hits` must
  // have room for all.
  int (*run)(const WalshTask& task, WalshHit* hits);
};

// Eight columns side by side, so that each step of a transform is a vector's.
inline constexpr std::ptrdiff_t kOctet = 8;

// A tile of the exact scan: an octet of scalars by so many lanes.
inline constexpr std::ptrdiff_t kExactLanes = 2 * kOctet;
inline constexpr std::ptrdiff_t kExactPairs = kOctet * kExactLanes;
inline constexpr std::ptrdiff_t kExactScratch =
    kLabels * kExactPairs + kWalshRadix * kOctet;

// The positions are sorted by label. Pairs are numbered [scalar][lane].
struct ExactTask {
  const double* scalars;         // [position][scalar]
  const double* lanes;           // [position][lane]
  const std::ptrdiff_t* starts;  // of each label's positions, and their end
  const double* signs;           // of each pair's squares
  const double* floors;          // of each resample's squares
  double* squares;  // [resample][octet]; the signed squares are added to these
  double* scratch;
  float* kept;  // [resample][pair]; takes all products, unless it is null
};

struct ExactHit {
  int resample;
  int pair;
  double product;
};

// Bundles of resamples in double precision.
struct Exact {
  // The Walsh-Hadamard transform of a power of two of octets, not normalised.
  void (*transform)(double* octets, std::ptrdiff_t count);
  // Takes a tile through a bundle. Returns the number of squares that reach
  // their floors. `hits` must have room for all.
  int (*scan)(const ExactTask& task, ExactHit* hits);
};

// The columns that one task of Steps takes, and the words of one 32-bit sum.
inline constexpr std::ptrdiff_t kPanelWidth = 96, kRunWords = 128;

struct RoundedProbe {
  const std::int32_t* words;  // of two rows each
  float tick;
  std::ptrdiff_t place;  // of its products in `out`
};

struct RoundedTask {
  const std::int32_t* lanes;  // [strip][word][lane]
  const float* ticks;         // of each column
  std::ptrdiff_t columns;
  std::ptrdiff_t words;
  const RoundedProbe* probes;
  std::ptrdiff_t probe_count;
  float* out;
};

struct BoundTask {
  const float* products;
  const int* places;  // of the `count` probes' products, the `own` ones first
  int own;
  int count;
  const float*
      map;  // row by row: its entries up to the diagonal, and its error
  std::ptrdiff_t columns;
  float* bounds;
};

// Screens greedy steps, as core/search/screened_steps.h describes. Both
// functions fill whole strips.
struct Steps {
  int lane_width;
  void (*multiply)(const RoundedTask& task);
  // Returns the highest bound.
  float (*bound)(const BoundTask& task);
};

struct Kernel {
  const char* name;
  const Screen* screen16;
  const Screen* screen8;  // null without instructions that multiply bytes
  Products products;
  Walsh walsh;
  Exact exact;
  Steps steps;
};

// The kernel of that name, or null if this processor cannot run it.
const Kernel* find_kernel(const char* name);

extern const Kernel kPortable;
// These are defined only where the macros above say so.
extern const Kernel kNeon;
extern const Kernel kAvx2;
extern const Kernel kAvx512;
extern const Kernel kAvx512Vnni;
extern const Screen kVnniScreen;

}  // namespace sccatest::kernels
