// The file that holds a hash table, an FST or ranges. docs/format.md describes every byte.
//
//   header (512 bytes) | section | section | … | trailer (16 bytes)
#pragma once

#include <array>

#include "store/store.h"

namespace lookaside {

enum class Kind : uint8_t { kHash = 1, kFst = 2, kSparkey = 3 /* builds only */ };

enum class SectionType : uint32_t {
  kAbout = 1,
  kShapes = 2,
  kRecords = 3,  // parameter: the length of the shared values, with which they start
  kBuckets = 4,
  kAutomaton = 5,        // parameter: the root's address
  kSuffixAutomaton = 6,  // parameter: the root's address
  kOffsets = 7,          // parameter: the width of a number
  kWeights = 8,          // parameter: the width of a number
  kWordIndex = 9,        // parameter: how many shards it covers
  kBoundaries = 12,      // parameter: the root's offset
  kSymbols = 13,         // parameter: the width of the longest code
  kHashIndex = 14,       // parameter: how many buckets are homes
  kLinkIndex = 15,       // as `kWordIndex`, over whole keys; empty where they have one part, and that one serves
  kSynonyms = 16,
};

struct SectionRow {
  SectionType type;
  uint32_t checksum;  // from the end of the section before it, so padding is covered too
  uint64_t offset;
  uint64_t length;
  uint64_t parameter;
};

struct Header {
  static constexpr Bytes kMagic{"\x89LOOKAS\n", 8};
  static constexpr uint32_t kNewestVersion = 3;
  // Also what lets a reader load 16 bytes at once from the very end of a section.
  static constexpr Bytes kTrailer{"end of lookaside"};

  std::array<char, 8> magic;
  uint32_t version;
  uint32_t checksum;  // of the header, with zero in this field
  uint64_t id;
  uint64_t fileBytes;
  uint64_t entries;
  uint64_t keys;  // distinct folded keys
  Kind kind;
  uint8_t fold;
  Duplicates duplicates;
  uint8_t sectionCount;
  uint8_t leadingParts;  // of each key: all but the last
  Ranges ranges;
  uint8_t compressed;
  uint8_t scripts;        // the `Scripts` of all shards' keys, if it transliterates and indexes words
  uint8_t commonScripts;  // those of at least one entry in a hundred
  std::array<char, 7> reserved;
  std::array<SectionRow, 14> sections;

  // The lowest version whose readers read a file with this header rightly, which is the one that a build writes.
  uint32_t neededVersion() const;
  uint32_t computeChecksum() const;
};
static_assert(sizeof(Header) == 512);

struct Section {
  Bytes bytes;
  uint64_t parameter = 0;
};

// Checks a file's header, and nothing else.
Header readHeader(const MappedFile& file);

// What the stores of our own files share.
class ContainerStore : public Store {
 public:
  const std::string& path() const override { return file_->path(); }
  void checkIntact() const override { file_->checkIntact(); }
  void verify(Progress& progress) override;

 protected:
  ContainerStore(FileRef file, const Header& header);

  // Empty if the file has no such section.
  Section section(SectionType type) const;
  // A packed value fills the page by the length that it will have.
  void addTo(Page& page, const Entry& entry) const {
    page.add(entry);
    if (isPacked(entry.value.tag)) page.bytes += packed_.open(entry.value).length;
  }

  FileRef file_;
  Header header_;
};

}  // namespace lookaside
