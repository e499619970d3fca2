// The one interface behind which every format is read. A store belongs to one thread; only its mapping is shared.
#pragma once

#include <memory>
#include <vector>

#include "io/arena.h"
#include "io/job.h"
#include "io/mapped_file.h"
#include "store/packed/packed_values.h"

namespace lookaside {

class Index;

enum class Duplicates : uint8_t { kError, kFirst, kLast, kCollect, kRefuse /* even identical repeats; builds only */ };

// What the last part of a key is a range of. Mirrored in src/dictionary/codes.ts.
enum class Ranges : uint8_t { kNone, kIp, kNumber, kDate };

// What a header says.
struct Facts {
  const char* format = "";
  const char* kind = "";
  unsigned version = 0;
  uint8_t fold = 0;
  Duplicates duplicates = Duplicates::kError;
  unsigned keyParts = 1;
  Ranges ranges = Ranges::kNone;
  bool compressed = false;
  bool hashIndex = false;
  uint64_t size = 0;  // in entries
  uint64_t id = 0;    // tells builds apart, where the format has such a number
  Bytes about;        // JSON: `{ fields, metadata }`, or keyvi's first header
  Bytes shapes;       // JSON: the field names of each kind of object
  Bytes synonyms;
};

class Store;

// One exact lookup under way. It moves a read at a time, so that many can wait for memory or the disk together.
struct Lookup {
  Bytes key;       // folded
  Bytes spelling;  // as it was asked for
  Store* store = nullptr;
  Value value;
  // The store's own notes. `stage` starts at 0.
  unsigned stage = 0;
  uint64_t notes[3] = {};
  Bytes next;  // the mapped bytes that the next step will read, or that hold the value once it is found
};

class Store {
 public:
  virtual ~Store() = default;

  const Facts& facts() const { return facts_; }
  const PackedValues& packed() const { return packed_; }
  virtual const std::string& path() const = 0;

  // Takes one step of a lookup, and returns whether another must follow. Bytes that it has to make go in `arena`.
  virtual bool advance(Lookup& lookup, Arena& arena) = 0;

  // The store's keys in order, or null if it cannot search them.
  virtual Index* index() { return nullptr; }
  // For a store without an index: fills `page` from `position` (at first 0) on. Returns whether more may follow.
  virtual bool scan(uint64_t& /*position*/, Page& /*page*/, Arena& /*arena*/) { return false; }

  // Throws FILE_CHANGED unless all that was read so far can be trusted.
  virtual void checkIntact() const = 0;
  // Reads everything, and throws at the first fault. Runs on a thread that has no JavaScript.
  virtual void verify(Progress& progress) = 0;

 protected:
  Facts facts_;
  PackedValues packed_;
};

}  // namespace lookaside
