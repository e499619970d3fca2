#pragma once

#include <algorithm>
#include <optional>
#include <string>
#include <vector>

#include "store/container.h"

namespace lookaside {

struct BuildSettings {
  Kind kind = Kind::kFst;
  Duplicates duplicates = Duplicates::kError;
  uint8_t fold = 0;
  Ranges ranges = Ranges::kNone;
  std::optional<bool> hashIndex;  // see `BuildContext::hasHashIndex`
  bool suffixIndex = true;
  bool wordIndex = false;
  bool link = false;
  std::string synonyms;  // as they are stored
  bool compress = false;
  size_t shards = 1;
  size_t memoryBytes = 0;
  bool durable = true;  // whether the files must survive a crash of the system
  std::string spillDirectory;
  std::string outputDirectory;  // known only once the writing starts

  bool indexesWords() const { return wordIndex || link; }
};

// What is known only once all the input has been seen.
struct InputSummary {
  bool hasRecords = false;  // some entry is more than a bare key
  bool hasValues = false;   // some value is not `true`
  bool hasWeights = false;
  bool allUtf8 = true;
  uint8_t scripts = 0;  // these two as the header has them
  uint8_t commonScripts = 0;
  unsigned keyParts = 1;
  std::string about;
  std::string shapes;
};

// All that a writer needs besides its entries.
struct BuildContext {
  const BuildSettings& settings;
  const InputSummary& input;
  size_t memoryBytes;
  Progress& progress;

  // By default it is left out where it would be most of the file, or where a small file was asked for.
  bool hasHashIndex() const { return settings.hashIndex.value_or(input.hasValues && !settings.compress); }
};

inline uint64_t greatestWeight(const std::vector<Entry>& entries) {
  uint64_t weight = 0;
  for (const Entry& entry : entries) weight = std::max(weight, entry.weight);
  return weight;
}

// Whether a group of `count` entries, of which this is one, holds nothing but a value.
inline bool isBare(size_t count, const Entry& entry, Bytes folded) {
  return count == 1 && entry.weight == 0 && entry.key == folded;
}

class ContainerWriter;

// Writes one shard.
class PartWriter {
 public:
  virtual ~PartWriter() = default;

  // Takes the entries of a folded key. Keys come in the order that the writer's kind asks for.
  virtual void add(Bytes key, const std::vector<Entry>& entries) = 0;
  // The file, if it is of our own format. Its records are begun at once.
  virtual ContainerWriter* container() { return nullptr; }
  // The start of the first range that was given no end, and so runs over a later one. Empty if there is none.
  virtual Bytes overrun() const { return {}; }
  // Returns how many bytes it wrote.
  virtual uint64_t finish(const std::string& path) = 0;
};

}  // namespace lookaside
