#include "store/formats.h"

#include <algorithm>

#include "io/checksum.h"
#include "store/fst/fst_store.h"
#include "store/hash/hash_store.h"
#include "store/keyvi/keyvi_store.h"
#include "store/ranges/range_store.h"
#include "store/sparkey/header.h"
#include "store/sparkey/shards.h"

namespace lookaside {
namespace {

// A file that ends inside the magic bytes passes, and is then reported as truncated.
bool hasMagic(const MappedFile& file, Bytes magic) { return startsWith(magic, file.bytes().substr(0, magic.size())); }

std::unique_ptr<Store> openStore(const FileRef& file) {
  if (hasMagic(*file, Header::kMagic)) {
    const Header header = readHeader(*file);
    if (header.ranges != Ranges::kNone) return std::make_unique<RangeStore>(file, header);
    if (header.kind == Kind::kHash) return std::make_unique<HashStore>(file, header);
    return std::make_unique<FstStore>(file, header);
  }
  if (hasMagic(*file, KeyviHeader::kMagic)) return std::make_unique<KeyviStore>(file);
  throw Error(Code::kBadFormat, file->path() +
                                    " is not a dictionary: it starts like no Lookaside, keyvi or Sparkey file. "
                                    "To make one from text, run `lookaside build`.");
}

bool isSparkey(const FileRef& file) {
  return hasMagic(*file, SparkeyIndexHeader::kMagic) || hasMagic(*file, SparkeyLogHeader::kMagic);
}

}  // namespace

size_t routeByChecksum(Bytes key, size_t shards) { return checksum(key) % static_cast<uint32_t>(shards); }

Shards openShards(const std::vector<FileRef>& files, Decompressor& decompressor) {
  if (std::any_of(files.begin(), files.end(), isSparkey)) return openSparkey(files, decompressor);
  Shards shards;
  for (const FileRef& file : files) {
    try {
      shards.stores.push_back(openStore(file));
    } catch (const Damage& damage) {
      file->checkIntact();
      throw damage.in(file->path());
    }
    const Facts& first = shards.stores.front()->facts();
    const Facts& facts = shards.stores.back()->facts();
    if (Bytes(facts.kind) != first.kind || facts.fold != first.fold || facts.duplicates != first.duplicates ||
        facts.keyParts != first.keyParts || facts.ranges != first.ranges) {
      throw Error(Code::kBadFormat, file->path() + " was built with other options than " + files.front()->path() +
                                        ", so the two cannot be shards of one dictionary. Build them again.");
    }
    if (facts.ranges != Ranges::kNone) shards.router = routeByLeadingParts;
  }
  return shards;
}

}  // namespace lookaside
