#include "store/sparkey/shards.h"

#include "store/sparkey/sparkey_store.h"
#include "text/utf8.h"

namespace lookaside {
namespace {

// The files do not say whether the job had string or byte keys, so this tries both routers on the keys that are there.
// The two disagree on about every other key at least, so a few tell; and if they agree on all, either will do.
class RouterInference {
 public:
  explicit RouterInference(size_t shards) : shards_(shards) {}

  // Reads until one router is ruled out, and at least one key, which shows whether the shard is in its place.
  void learnFrom(Store& store, size_t shard) {
    Arena arena;
    uint64_t position = 0;
    bool more = false;
    do {
      arena.clear();
      Page page;
      page.wanted = 1;
      more = store.scan(position, page, arena);
      for (const Entry& entry : page.entries) {
        byString_ &= isUtf8(entry.key) && routeScioString(entry.key, shards_) == shard;
        byBytes_ &= routeScioBytes(entry.key, shards_) == shard;
      }
    } while (more && byString_ && byBytes_);
    store.checkIntact();
    if (byString_ || byBytes_) return;
    throw Error(Code::kBadFormat, store.path() +
                                      " holds a key that belongs in another shard. It is damaged or was renamed, or "
                                      "the set was not sharded as Scio does from 0.9 on. Write the set again.");
  }

  Router router() const { return byString_ ? routeScioString : routeScioBytes; }

 private:
  size_t shards_;
  bool byString_ = true;
  bool byBytes_ = true;
};

Router inferRouter(const std::vector<std::unique_ptr<Store>>& stores) {
  RouterInference inference(stores.size());
  for (size_t shard = 0; shard < stores.size(); shard++) {
    try {
      inference.learnFrom(*stores[shard], shard);
    } catch (const Damage& damage) {
      stores[shard]->checkIntact();
      throw damage.in(stores[shard]->path());
    }
  }
  return inference.router();
}

}  // namespace

Shards openSparkey(const std::vector<FileRef>& files, Decompressor& decompressor) {
  if (files.size() % 2 != 0) {
    throw Error(Code::kBadFormat, files.back()->path() +
                                      " is one half of a Sparkey store. Name the index NAME.spi and the log NAME.spl, "
                                      "and keep them side by side.");
  }
  Shards shards;
  const auto cache = std::make_shared<BlockCache>(decompressor);
  for (size_t at = 0; at < files.size(); at += 2) {
    shards.stores.push_back(std::make_unique<SparkeyStore>(files[at], files[at + 1], cache));
  }
  if (shards.stores.size() > 1) shards.router = inferRouter(shards.stores);
  return shards;
}

}  // namespace lookaside
