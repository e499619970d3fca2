// The word index: one section, in the first shard, for the keys of all shards. docs/format.md describes every byte.
//
//   piece | piece | … | a `PieceRow` for each
//
// It numbers the keys twice. A key's *rank* is its place among matches: by greater weight, then in key order. Its
// *seat* is its place by mass, then by rank. Keys of several parts are first ordered by their leading parts, so those
// that a query can match have one stretch of numbers, the same for ranks and seats.
#pragma once

#include <array>
#include <cstdint>

namespace lookaside {

enum class Piece : uint8_t {
  kPlaces,       // by rank: ordinal × shards + shard. Empty if that is the rank itself.
  kWordLists,    // for each word, `keys − rank` of the keys that have it, as the lowest level of a tree of maxima
  kWords,        // a numbered automaton
  kWordOffsets,  // by a word's ordinal: where its list starts; then the end
  kRanks,        // by seat
  kMasses,       // one for each run of seats that have the same
  kMassSeats,    // the first seat of each run
  kGramLists,    // for each gram, the seats of the keys that have it; see gram_list.h
  kGrams,        // as `kWords`
  kGramOffsets,  // as `kWordOffsets`, but in bytes
  kCount,
};

struct PieceRow {
  uint64_t end;        // in the section; the next piece starts there
  uint64_t parameter;  // a table's width, or an automaton's root
};

using PieceTable = std::array<PieceRow, static_cast<size_t>(Piece::kCount)>;

// Ranks and seats have 32 bits.
constexpr uint64_t kMaxIndexedKeys = UINT32_MAX;

// Ranks or seats, from `begin` up to `end`.
struct Stretch {
  uint64_t begin = 0;
  uint64_t end = 0;
};

}  // namespace lookaside
