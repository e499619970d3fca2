#pragma once

#include <algorithm>
#include <vector>

#include "search/index.h"
#include "text/folder.h"
#include "text/key_parts.h"

namespace lookaside {

// Stands for `maxEdits: 'auto'`.
constexpr int kAutoEdits = -1;

inline unsigned editsFor(int maxEdits, size_t length) {
  if (maxEdits != kAutoEdits) return static_cast<unsigned>(maxEdits);
  return length <= 2 ? 0 : length <= 5 ? 1 : 2;
}

// Where a mention may start and end. Mirrored in src/dictionary/codes.ts.
enum class Boundaries : uint8_t { kWord, kNone, kMixed };

struct Query {
  Bytes text;
  bool fromString = false;  // then `kNoCharByte` in it is half a surrogate pair, not a byte to be matched
  int maxEdits = 0;
  size_t limit = 1;
  size_t prefixChars = 0;  // `exactPrefix` or `minPrefix`
  double minScore = 0;
  bool transpositions = true;
  Boundaries boundaries = Boundaries::kWord;
  bool findsTies = false;  // then a match beyond `limit` may follow, if it takes no wider search

  size_t ranked() const { return findsTies ? std::max<size_t>(limit, 2) : limit; }
};

// The searches, each written once for every format and any number of shards. Results last until the next search, or
// until the arena is cleared. Of a query with several parts, the leading ones must match and the last is searched.
class Queries {
 public:
  using Matches = std::vector<Match>;

  Queries(std::vector<Index*> shards, unsigned keyParts, Folder& folder, Arena& arena)
      : shards_(std::move(shards)), keyParts_(keyParts), folder_(folder), arena_(arena), ranking_(arena) {}

  const Matches& fuzzy(const Query& query);
  const Matches& complete(const Query& query);
  // The keys that start the text, the longest first.
  const Matches& longestPrefix(const Query& query);
  const Matches& near(const Query& query);
  // A match's `start` and `end` count within the last part: UTF-16 units in a query from a string, otherwise bytes.
  const Matches& extract(const Query& query);

  // Whether every key parts from a text within this start of it. If so, `longestPrefix` and `near` need no more of it.
  bool keysPartWithin(Bytes start);

 private:
  class Extraction;

  // Starts a ranking and folds the text. Leaves its leading parts in `leading_`, and the last one in `chars_`.
  Bytes begin(const Query& query);
  // The folded text as far as it can be the start of a key.
  static Bytes matchable(const Query& query, Bytes folded);
  bool wantsMore(const Query& query);
  void searchBothWays(Index& index, Pattern pattern, const HitSink& sink);

  template <class Visit>
  void forEachShard(Visit&& visit) {
    for (size_t part = 0; part < shards_.size(); part++) {
      ranking_.setPart(static_cast<uint16_t>(part));
      visit(*shards_[part]);
    }
  }

  std::vector<Index*> shards_;
  unsigned keyParts_;
  Folder& folder_;
  Arena& arena_;
  Ranking ranking_;
  Matches mentions_;
  Matches prefixes_;
  std::vector<std::pair<size_t, uint16_t>> prefixPlaces_;  // a length, and the shard that has the key
  Bytes leading_;
  std::u32string chars_;
  std::u32string reversed_;
  std::string key_;
  std::vector<size_t> keyLengths_;
};

}  // namespace lookaside
