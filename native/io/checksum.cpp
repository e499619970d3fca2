// A CRC is the remainder of a polynomial over GF(2). In the numbers here, the lowest bit is the highest power of x.
#include "io/checksum.h"

#include <array>

#if defined(__x86_64__) && defined(__GNUC__)
#include <cpuid.h>
#include <wmmintrin.h>
#define LOOKASIDE_CARRYLESS
#endif

namespace lookaside {
namespace {

constexpr uint32_t timesPowerOfX(uint32_t remainder, unsigned power) {
  for (; power > 0; power--) remainder = remainder >> 1 ^ ((remainder & 1) != 0 ? 0xEDB88320 : 0);
  return remainder;
}

// Row n has the remainder of each byte that n more bytes follow.
struct Tables {
  std::array<std::array<uint32_t, 256>, 16> rows{};

  Tables() {
    for (uint32_t byte = 0; byte < 256; byte++) {
      uint32_t remainder = byte;
      for (auto& row : rows) row[byte] = remainder = timesPowerOfX(remainder, 8);
    }
  }
};

uint32_t byTables(uint32_t remainder, Bytes bytes) {
  static const Tables tables;
  const auto& rows = tables.rows;
  for (; bytes.size() >= 16; bytes.remove_prefix(16)) {
    const uint64_t first = load<uint64_t>(bytes.data()) ^ remainder;
    const auto second = load<uint64_t>(bytes.data() + 8);
    remainder = 0;
    for (unsigned i = 0; i < 8; i++) {
      remainder ^= rows[15 - i][first >> 8 * i & 0xFF] ^ rows[7 - i][second >> 8 * i & 0xFF];
    }
  }
  for (const char byte : bytes) remainder = remainder >> 8 ^ rows[0][(remainder ^ static_cast<uint8_t>(byte)) & 0xFF];
  return remainder;
}

#ifdef LOOKASIDE_CARRYLESS

constexpr size_t kLanes = 8;
constexpr size_t kStrideBytes = 16 * kLanes;

bool canMultiplyCarryless() {
  unsigned eax = 0, ebx = 0, ecx = 0, edx = 0;
  return __get_cpuid(1, &eax, &ebx, &ecx, &edx) != 0 && (ecx & bit_PCLMUL) != 0;
}

// Sixteen bytes that leave the same remainder as `block` does, if they stand `kBytes` later.
template <unsigned kBytes>
[[gnu::target("pclmul")]] __m128i movedOn(__m128i block) {
  constexpr uint32_t kOne = 0x80000000;
  constexpr int64_t kForFirstHalf = int64_t{timesPowerOfX(kOne, 8 * kBytes + 32)} << 1;
  constexpr int64_t kForSecondHalf = int64_t{timesPowerOfX(kOne, 8 * kBytes - 32)} << 1;
  const __m128i factors = _mm_set_epi64x(kForSecondHalf, kForFirstHalf);
  return _mm_xor_si128(_mm_clmulepi64_si128(block, factors, 0x00), _mm_clmulepi64_si128(block, factors, 0x11));
}

// Folds each stride into the next, in lanes that do not wait for each other. `bytes` are whole strides, one or more.
[[gnu::target("pclmul")]] uint32_t byFolding(uint32_t remainder, Bytes bytes) {
  __m128i lanes[kLanes];
  for (size_t i = 0; i < kLanes; i++) lanes[i] = load<__m128i>(bytes.data() + 16 * i);
  lanes[0] = _mm_xor_si128(lanes[0], _mm_cvtsi32_si128(static_cast<int>(remainder)));
  for (size_t at = kStrideBytes; at < bytes.size(); at += kStrideBytes) {
    for (size_t i = 0; i < kLanes; i++) {
      lanes[i] = _mm_xor_si128(movedOn<kStrideBytes>(lanes[i]), load<__m128i>(bytes.data() + at + 16 * i));
    }
  }
  __m128i last = lanes[0];
  for (size_t i = 1; i < kLanes; i++) last = _mm_xor_si128(movedOn<16>(last), lanes[i]);
  return byTables(0, bytesOf(last));
}

#endif

}  // namespace

uint32_t checksum(Bytes bytes, uint32_t before) {
  uint32_t remainder = ~before;
#ifdef LOOKASIDE_CARRYLESS
  static const bool carryless = canMultiplyCarryless();
  if (const size_t whole = bytes.size() / kStrideBytes * kStrideBytes; carryless && whole > 0) {
    remainder = byFolding(remainder, bytes.substr(0, whole));
    bytes.remove_prefix(whole);
  }
#endif
  return ~byTables(remainder, bytes);
}

}  // namespace lookaside
