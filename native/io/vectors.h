// Comparisons of sixteen bytes at once: with SSE2, which every x86-64 processor has, or else in two 64-bit words.
#pragma once

#include <algorithm>
#include <array>
#include <utility>

#include "io/bytes.h"

#if defined(__x86_64__) || defined(_M_X64)
#include <emmintrin.h>
#define LOOKASIDE_SSE2
#endif

namespace lookaside {

#ifdef LOOKASIDE_SSE2

// Bit i says whether `at[i]` is `wanted`.
inline uint32_t bytesEqualTo(const char* at, uint8_t wanted) {
  const __m128i spread = _mm_set1_epi8(static_cast<char>(wanted));
  return static_cast<uint32_t>(_mm_movemask_epi8(_mm_cmpeq_epi8(load<__m128i>(at), spread)));
}

// Bit i says whether `at[i]` is an ASCII control character, below a space.
inline uint32_t controlBytes(const char* at) {
  const __m128i highBits = _mm_and_si128(load<__m128i>(at), _mm_set1_epi8(static_cast<char>(0xE0)));
  return static_cast<uint32_t>(_mm_movemask_epi8(_mm_cmpeq_epi8(highBits, _mm_setzero_si128())));
}

// Bit i says whether `at[i]` lies beyond ASCII.
inline uint32_t highBytes(const char* at) { return static_cast<uint32_t>(_mm_movemask_epi8(load<__m128i>(at))); }

// Bit i says whether `at[i]` is `first + i`, for a `first` that is a multiple of 16.
inline uint32_t bytesCountingFrom(const char* at, uint8_t first) {
  const __m128i steps = _mm_setr_epi8(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15);
  const __m128i expected = _mm_or_si128(steps, _mm_set1_epi8(static_cast<char>(first)));
  return static_cast<uint32_t>(_mm_movemask_epi8(_mm_cmpeq_epi8(load<__m128i>(at), expected)));
}

// How many of 8 to 15 rising 16-bit numbers are below `wanted`, and how many are not above it. No branch depends on
// them.
template <unsigned kCount>
std::pair<unsigned, unsigned> rankAmong(const char* numbers, uint16_t wanted) {
  // Two loads that overlap cover them. A subtraction that saturates leaves 0 unless its left side is greater.
  constexpr unsigned kSecondAt = 2 * kCount - 16;
  const __m128i spread = _mm_set1_epi16(static_cast<int16_t>(wanted));
  const auto first = load<__m128i>(numbers);
  const auto second = load<__m128i>(numbers + kSecondAt);
  const auto notAbove = [](__m128i a, __m128i b) {
    return static_cast<uint32_t>(_mm_movemask_epi8(_mm_cmpeq_epi16(_mm_subs_epu16(a, b), _mm_setzero_si128())));
  };
  const uint32_t reached = notAbove(spread, first) | notAbove(spread, second) << kSecondAt | 1U << 2 * kCount;
  const uint32_t passed = ~(notAbove(first, spread) | notAbove(second, spread) << kSecondAt);
  return {lowestBit(reached) / 2, lowestBit(passed) / 2};
}

#else

constexpr uint64_t kOneInEachByte = 0x0101010101010101;

// Sets the top bit of each of eight bytes whose `compared` bits are as expected, then gathers those bits.
inline uint32_t bytesAsExpected(const char* at, uint64_t expected, uint64_t compared = UINT64_MAX) {
  constexpr uint64_t kLow = 0x7F * kOneInEachByte;
  const uint64_t differing = (load<uint64_t>(at) & compared) ^ expected;
  const uint64_t same = ~(((differing & kLow) + kLow) | differing | kLow);
  return static_cast<uint32_t>((same >> 7) * 0x0102040810204080 >> 56);
}

inline uint32_t bytesEqualTo(const char* at, uint8_t wanted) {
  return bytesAsExpected(at, wanted * kOneInEachByte) | bytesAsExpected(at + 8, wanted * kOneInEachByte) << 8;
}

inline uint32_t controlBytes(const char* at) {
  return bytesAsExpected(at, 0, 0xE0 * kOneInEachByte) | bytesAsExpected(at + 8, 0, 0xE0 * kOneInEachByte) << 8;
}

inline uint32_t highBytes(const char* at) {
  constexpr uint64_t kHigh = 0x80 * kOneInEachByte;
  return bytesAsExpected(at, kHigh, kHigh) | bytesAsExpected(at + 8, kHigh, kHigh) << 8;
}

inline uint32_t bytesCountingFrom(const char* at, uint8_t first) {
  const uint64_t expected = 0x0706050403020100 + first * kOneInEachByte;
  return bytesAsExpected(at, expected) | bytesAsExpected(at + 8, expected + 8 * kOneInEachByte) << 8;
}

template <unsigned kCount>
std::pair<unsigned, unsigned> rankAmong(const char* numbers, uint16_t wanted) {
  std::pair<unsigned, unsigned> counts;
  for (const uint16_t each : load<std::array<uint16_t, kCount> >(numbers)) {
    counts.first += each < wanted ? 1 : 0;
    counts.second += each <= wanted ? 1 : 0;
  }
  return counts;
}

#endif

// `findMarked` from `at` on, for any text.
template <class Marks>
LOOKASIDE_NOINLINE size_t findMarkedFrom(size_t at, Bytes text, const char* limit, Marks marks) {
  for (; at < text.size(); at += 16) {
    const char* block = text.data() + at;
    std::array<char, 16> last;
    if (LOOKASIDE_UNLIKELY(limit - block < 16)) {
      last = {};
      text.copy(last.data(), last.size(), at);
      block = last.data();
    }
    if (const uint32_t found = marks(block); found != 0) return std::min(text.size(), at + lowestBit(found));
  }
  return text.size();
}

// The offset of the first byte of `text` that `marks` flags, or its size. `marks` is given sixteen bytes at a time, and
// answers with a bit for each. Memory may be read up to `limit`. Most texts end within 32 bytes, and then no branch
// depends on their length.
template <class Marks>
inline size_t findMarked(Bytes text, const char* limit, Marks marks) {
  if (LOOKASIDE_UNLIKELY(limit - text.data() < 32)) return findMarkedFrom(0, text, limit, marks);
  const uint32_t found = marks(text.data()) | marks(text.data() + 16) << 16;
  if (text.size() <= 32) return lowestBit(found | uint64_t{1} << text.size());
  return found != 0 ? lowestBit(found) : findMarkedFrom(32, text, limit, marks);
}

}  // namespace lookaside
