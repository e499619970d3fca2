// Every decoder of pages takes the input as it is, and every encoder must give back what it was given. The first three
// bytes choose a width, a count and a number of bits.
#include <snappy-c.h>

#include <numeric>

#include "owned_columns.h"
#include "parquet/cells.h"
#include "parquet/compression.h"
#include "parquet/encodings.h"
#include "parquet/plain.h"

namespace lookaside {
namespace {

template <class Read>
bool isTaken(Read read) {
  try {
    read();
    return true;
  } catch (const Damage&) {
    return false;
  }
}

Bytes viewOf(const std::vector<char>& bytes) { return {bytes.data(), bytes.size()}; }

void checkCompression(Bytes input, size_t count) {
  Output block;
  compressSnappy(input, block);
  std::vector<char> ours(input.size());
  std::vector<char> theirs(input.size() + 1);
  size_t length = theirs.size();
  expandSnappy(block.bytes(), ours.data(), ours.size());
  require(snappy_uncompress(block.bytes().data(), block.size(), theirs.data(), &length) == SNAPPY_OK);
  require(viewOf(ours) == input && Bytes(theirs.data(), length) == input);

  std::vector<char> room(count);
  isTaken([&] { expandLz4(input, room.data(), count); });
  isTaken([&] { expandSnappy(input, room.data(), count); });
}

void checkRuns(Bytes input, size_t count, unsigned bits) {
  std::vector<uint32_t> numbers(count);
  std::vector<uint32_t> again(count);
  const uint64_t limit = uint64_t{1} << bits;
  if (!isTaken([&] { decodeRuns(input, bits, limit, arrayOver(numbers)); })) return;
  Output runs;
  encodeRuns(arrayOver(numbers), bits, runs);
  decodeRuns(runs.bytes(), bits, limit, arrayOver(again));
  require(again == numbers);
}

// The values go through a dictionary into cells, and from there back into a page.
void checkValues(Bytes plain, size_t width, size_t count) {
  std::vector<uint32_t> indexes(count);
  Output dictionary;
  std::vector<uint32_t> offsets(findDistinct(plain, width, true, arrayOver(indexes), dictionary) + 1);
  if (width == 0) findOffsets(dictionary.bytes(), arrayOver(offsets));
  if (width != 0 && width != 8) return;
  findBounds(dictionary.bytes(), width == 0 ? SortOrder::kBytes : SortOrder::kDoubles);

  const LeafType type{width == 0 ? CellType::kText : CellType::kInteger, width, 0};
  std::vector<uint8_t> levels(count);
  PageCursor page{arrayOver(levels), arrayOver(indexes), dictionary.bytes(), arrayOver(offsets)};
  OwnedColumns owned(1, count, {});
  Output heap;
  loadCells(type, page, owned.columns, 0, count, heap);
  owned.keep(heap);
  std::vector<int32_t> rows(count);
  std::iota(rows.begin(), rows.end(), 0);
  Output stored;
  require(storeCells(type, owned[0], arrayOver(rows), arrayOver(levels), stored).values == count);
  require(startsWith(plain, stored.bytes()));
}

}  // namespace
}  // namespace lookaside

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  using namespace lookaside;
  if (size < 3) return 0;
  const size_t width = data[0] % 13;
  const size_t count = data[1];
  const Bytes input(reinterpret_cast<const char*>(data) + 3, size - 3);
  checkCompression(input, count);
  checkRuns(input, count, data[2] % 33);
  isTaken([&] { checkValues(input, width, count); });
  for (const Encoding encoding : {Encoding::kDeltaBinaryPacked, Encoding::kDeltaLengthByteArray,
                                  Encoding::kDeltaByteArray, Encoding::kByteStreamSplit}) {
    Output plain;
    if (isTaken([&] { decodeToPlain(encoding, input, width, count, plain); })) checkValues(plain.bytes(), width, count);
  }
  return 0;
}
