#include "text/unicode.h"

#include <algorithm>
#include <unordered_map>
#include <vector>

namespace lookaside::unicode {
namespace {

struct Range {
  Char first, last;
};
struct ClassRange {
  Char first, last;
  unsigned value;
};
struct Mapping {
  Char from;
  Char to[3];  // padded with zeros

  Chars chars() const { return {to, to[2] != 0 ? 3U : to[1] != 0 ? 2U : 1U}; }
};

struct CompatibleRow {
  Char from;
  uint32_t end;  // in `kCompatibleChars`, where the next row's start
};

#include "text/folding_tables.inc"
#include "text/unicode_tables.inc"

template <class Row, size_t N>
const Row* findRange(const Row (&rows)[N], Char c) {
  const Row* row = std::partition_point(rows, rows + N, [c](const Row& each) { return each.last < c; });
  return row != rows + N && row->first <= c ? row : nullptr;
}

template <class Row, size_t N>
const Row* findRow(const Row (&rows)[N], Char c) {
  if (c < rows[0].from || c > rows[N - 1].from) return nullptr;
  const Row* row = std::partition_point(rows, rows + N, [c](const Row& each) { return each.from < c; });
  return row->from == c ? row : nullptr;
}

template <size_t N>
Chars mappingOf(const Mapping (&rows)[N], Char c) {
  return std::partition_point(rows, rows + N, [c](const Mapping& each) { return each.from < c; })->chars();
}

enum Trait : uint8_t {
  kWord = 1,
  kSpace = 2,
  kLatinOrGreek = 4,
  kCombining = 8,
  kAttaches = 16,
  kDecomposes = 32,
  kFoldsCase = 64,
  kHasBareLetter = 128,
};

// A byte a character answers most questions with one load; only the few marked characters search a table.
class Tables {
 public:
  Tables() : traits_(kNoChar + 1) {
    mark(kWordRanges, kWord);
    mark(kSpaceRanges, kSpace);
    mark(kLatinAndGreekRanges, kLatinOrGreek);
    mark(kCombiningClasses, kCombining | kAttaches);
    mark(kComposesBackwardRanges, kAttaches);
    for (const Mapping& row : kCaseFoldings) traits_[row.from] |= kFoldsCase;
    for (const Mapping& row : kBareLetters) traits_[row.from] |= kHasBareLetter;
    for (const Mapping& row : kDecompositions) {
      traits_[row.from] |= kDecomposes | (traits_[row.to[0]] & kAttaches);
      if (findRange(kNeverComposedRanges, row.from) == nullptr) compositions_[pair(row.to[0], row.to[1])] = row.from;
    }
  }

  bool has(Char c, unsigned traits) const { return (traits_[c] & traits) != 0; }

  Char compose(Char first, Char second) const {
    const auto found = compositions_.find(pair(first, second));
    return found == compositions_.end() ? 0 : found->second;
  }

 private:
  static uint64_t pair(Char first, Char second) { return uint64_t{first} << 32 | second; }

  template <class Row, size_t N>
  void mark(const Row (&rows)[N], unsigned traits) {
    for (const Row& row : rows) {
      for (Char c = row.first; c <= row.last; c++) traits_[c] |= traits;
    }
  }

  std::vector<uint8_t> traits_;
  std::unordered_map<uint64_t, Char> compositions_;
};

// Never destroyed: workers may still be running while the main thread exits.
const Tables& tables() {
  static const auto* instance = new Tables;
  return *instance;
}

// Hangul composes by arithmetic (The Unicode Standard, section 3.12).
constexpr Char kSyllable = 0xAC00, kLeading = 0x1100, kVowel = 0x1161, kTrailing = 0x11A7;
constexpr Char kLeadings = 19, kVowels = 21, kTrailings = 28;

Char composeHangul(Char first, Char second) {
  if (first - kLeading < kLeadings && second - kVowel < kVowels) {
    return kSyllable + ((first - kLeading) * kVowels + (second - kVowel)) * kTrailings;
  }
  const bool open = first - kSyllable < kLeadings * kVowels * kTrailings && (first - kSyllable) % kTrailings == 0;
  return open && second > kTrailing && second - kTrailing < kTrailings ? first + (second - kTrailing) : 0;
}

}  // namespace

bool isWordChar(Char c) { return tables().has(c, kWord); }
bool isSpace(Char c) { return tables().has(c, kSpace); }
bool isMark(Char c) { return c >= kMarkRanges[0].first && findRange(kMarkRanges, c) != nullptr; }
bool isSpaceless(Char c) { return c >= kSpacelessRanges[0].first && findRange(kSpacelessRanges, c) != nullptr; }
bool isLatinOrGreek(Char c) { return tables().has(c, kLatinOrGreek); }
bool attaches(Char c) { return tables().has(c, kAttaches); }
bool isPlain(Char c) { return !tables().has(c, kAttaches | kDecomposes | kFoldsCase | kHasBareLetter); }

unsigned combiningClass(Char c) { return tables().has(c, kCombining) ? findRange(kCombiningClasses, c)->value : 0; }
Chars caseFolding(Char c) { return tables().has(c, kFoldsCase) ? mappingOf(kCaseFoldings, c) : Chars(); }
Char bareLetter(Char c) { return tables().has(c, kHasBareLetter) ? mappingOf(kBareLetters, c)[0] : c; }

void appendDecomposed(std::u32string& out, Char c) {
  if (!tables().has(c, kDecomposes)) return out.push_back(c);
  for (const Char part : mappingOf(kDecompositions, c)) appendDecomposed(out, part);
}

std::optional<Chars> compatibleForm(Char c) {
  const CompatibleRow* row = findRow(kCompatibleRows, c);
  if (row == nullptr) return std::nullopt;
  const uint32_t start = row == kCompatibleRows ? 0 : row[-1].end;
  return Chars(kCompatibleChars + start, row->end - start);
}

void appendJamo(std::u32string& out, Char c) {
  const Char index = c - kSyllable;
  if (index >= kLeadings * kVowels * kTrailings) return out.push_back(c);
  out.push_back(kLeading + index / kTrailings / kVowels);
  out.push_back(kVowel + index / kTrailings % kVowels);
  if (index % kTrailings != 0) out.push_back(kTrailing + index % kTrailings);
}

const LatinSpelling* latinSpelling(Char c) { return findRow(kLatinSpellings, c); }

Char compose(Char first, Char second) {
  if (!attaches(second)) return 0;
  const Char syllable = composeHangul(first, second);
  return syllable != 0 ? syllable : tables().compose(first, second);
}

}  // namespace lookaside::unicode
