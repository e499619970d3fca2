// What C++17 has no words for, and compilers spell differently.
#pragma once

#include <cstdint>

#if defined(_MSC_VER) && !defined(__clang__)
#include <intrin.h>

#include <cstdlib>
#define LOOKASIDE_MSVC
#define LOOKASIDE_NOINLINE __declspec(noinline)
#define LOOKASIDE_COLD __declspec(noinline)
#define LOOKASIDE_UNLIKELY(condition) (condition)
#define LOOKASIDE_KEEP_LOOP
#else
static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__, "files are read in place, and they are little-endian");
#define LOOKASIDE_NOINLINE [[gnu::noinline]]
#define LOOKASIDE_COLD [[gnu::noinline, gnu::cold]]
#define LOOKASIDE_UNLIKELY(condition) __builtin_expect(condition, 0)
#ifdef __clang__
#define LOOKASIDE_KEEP_LOOP  // clang's pragma would also stop it from vectorising
#else
#define LOOKASIDE_KEEP_LOOP _Pragma("GCC unroll 1")
#endif
#endif

namespace lookaside {

struct WideProduct {
  uint64_t low;
  uint64_t high;
};

// `lowestBit` and `highestBit` give a bit's place, and need one to be set. `prefetchNear` starts to load a line into
// the first cache, and `prefetchFar` into the second, which can have more misses under way. Any address will do.
#ifdef LOOKASIDE_MSVC

inline unsigned lowestBit(uint64_t bits) {
  unsigned long place;
  _BitScanForward64(&place, bits);
  return place;
}
inline unsigned lowestBit(uint32_t bits) { return lowestBit(uint64_t{bits}); }
inline unsigned highestBit(uint64_t bits) {
  unsigned long place;
  _BitScanReverse64(&place, bits);
  return place;
}

inline uint16_t swapBytes16(uint16_t number) { return _byteswap_ushort(number); }
inline uint32_t swapBytes32(uint32_t number) { return _byteswap_ulong(number); }
inline uint64_t swapBytes64(uint64_t number) { return _byteswap_uint64(number); }

inline WideProduct multiplyWide(uint64_t a, uint64_t b) { return {a * b, __umulh(a, b)}; }

#ifdef _M_ARM64
inline void prefetchNear(const void* address) { __prefetch(address); }
inline void prefetchFar(const void* address) { __prefetch(address); }
#else
inline void prefetchNear(const void* address) { _mm_prefetch(static_cast<const char*>(address), _MM_HINT_T0); }
inline void prefetchFar(const void* address) { _mm_prefetch(static_cast<const char*>(address), _MM_HINT_T1); }
#endif

#else

inline unsigned lowestBit(uint64_t bits) { return static_cast<unsigned>(__builtin_ctzll(bits)); }
inline unsigned lowestBit(uint32_t bits) { return static_cast<unsigned>(__builtin_ctz(bits)); }
inline unsigned highestBit(uint64_t bits) { return static_cast<unsigned>(63 - __builtin_clzll(bits)); }

inline uint16_t swapBytes16(uint16_t number) { return __builtin_bswap16(number); }
inline uint32_t swapBytes32(uint32_t number) { return __builtin_bswap32(number); }
inline uint64_t swapBytes64(uint64_t number) { return __builtin_bswap64(number); }

inline WideProduct multiplyWide(uint64_t a, uint64_t b) {
  const __uint128_t product = static_cast<__uint128_t>(a) * b;
  return {static_cast<uint64_t>(product), static_cast<uint64_t>(product >> 64)};
}

// Unless forced inline, GCC may take these for functions without effect, and drop the calls.
[[gnu::always_inline]] inline void prefetchNear(const void* address) { __builtin_prefetch(address); }
[[gnu::always_inline]] inline void prefetchFar(const void* address) { __builtin_prefetch(address, 0, 2); }

#endif

}  // namespace lookaside
