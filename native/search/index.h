// The boundary between formats and queries. A format supplies an `Index`; queries.h is written against it alone.
#pragma once

#include <functional>
#include <memory>
#include <vector>

#include "search/entry.h"
#include "search/ranking.h"
#include "text/utf8.h"

namespace lookaside {

constexpr unsigned kMaxEdits = 8;

// What a walk looks for.
struct Pattern {
  enum class Goal : uint8_t {
    kWholeKey,     // keys close to the whole pattern
    kStartOfKey,   // the shortest starts of keys that are close to the whole pattern
    kStartOfText,  // keys close to some start of the pattern
  };

  Goal goal = Goal::kWholeKey;
  Chars chars;
  unsigned maxEdits = 0;
  bool transpositions = true;
  // Bytes that every key must start with; `chars` is what follows them.
  Bytes exactStart;
  // Until it has read `guarded` characters of the pattern, a match may make only `guardedEdits`.
  size_t guarded = 0;
  unsigned guardedEdits = 0;
};

// Takes a key, which is valid only during the call, its distance, and how many of the pattern's characters it covers.
using HitSink = std::function<void(Bytes key, unsigned distance, size_t covered)>;

// An automaton, with its type hidden. See `AutomatonWalker`.
class Walker {
 public:
  virtual ~Walker() = default;

  virtual void walk(const Pattern& pattern, const HitSink& sink) = 0;
  // Follows `text` byte by byte, adding the length of each key on the way to `keyLengths`. Returns how far it got.
  virtual size_t follow(Bytes text, std::vector<size_t>& keyLengths) = 0;
};

// Lists folded keys in order.
class Cursor {
 public:
  virtual ~Cursor() = default;

  // Moves to the next key; the first call, to the first.
  virtual bool next() = 0;
  // Valid until the next move.
  virtual Bytes key() const = 0;
  // Adds the key's entries to `page`. `key` is a lasting copy of `key()`, for them to point at.
  virtual void read(Bytes key, Page& page) = 0;
};

class Index {
 public:
  virtual ~Index() = default;

  virtual Walker& forward() = 0;
  // Over the keys with their characters reversed, if the file has that.
  virtual Walker* backward() { return nullptr; }

  // Offers the entries of a key that a walk has found.
  virtual void offer(Bytes key, unsigned distance, Ranking& ranking) = 0;
  // Offers at least the `ranking.limit()` best entries under a prefix that a walk has found.
  virtual void offerHeaviest(Bytes prefix, unsigned distance, Ranking& ranking) = 0;

  virtual std::unique_ptr<Cursor> seek(Bytes least) = 0;

 protected:
  // `offerHeaviest` for a file without weights, where the first keys are the best.
  void offerInKeyOrder(Bytes prefix, unsigned distance, Ranking& ranking) {
    const std::unique_ptr<Cursor> cursor = seek(prefix);
    Page page;
    for (size_t given = 0; given < ranking.limit() && cursor->next() && startsWith(cursor->key(), prefix); given++) {
      page.entries.clear();
      cursor->read(cursor->key(), page);
      bool accepted = false;
      for (const Entry& entry : page.entries) accepted |= ranking.offer(cursor->key(), entry, distance);
      if (!accepted) return;
    }
  }
};

}  // namespace lookaside
