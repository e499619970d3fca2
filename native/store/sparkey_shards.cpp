#include "store/sparkey_shards.h"

#include "store/sparkey_store.h"
#include "text/utf8.h"

namespace lookaside {
namespace {

// The router that put the keys of this store in shard `shard`, or null if both would have.
Router routerOf(Store& store, size_t shard, size_t shards) {
  Arena arena;
  uint64_t position = 0;
  for (bool more = true; more; arena.clear()) {
    Page page;
    page.wanted = 1;
    more = store.scan(position, page, arena);
    for (const Entry& entry : page.entries) {
      const bool asString = isUtf8(entry.key) && routeScioString(entry.key, shards) == shard;
      const bool asBytes = routeScioBytes(entry.key, shards) == shard;
      if (asString != asBytes) return asString ? routeScioString : routeScioBytes;
      if (asString) continue;
      store.checkIntact();
      throw Error(Code::kBadFormat, store.path() +
                                        " holds a key that belongs in another shard. It is damaged or was renamed, or "
                                        "the set was not sharded as Scio does from 0.9 on. Write the set again.");
    }
  }
  return nullptr;
}

// The files do not say whether the job had string or byte keys. But the two routers disagree on at least every other
// key, so the first few tell; and if they agree on all, either will do.
Router inferRouter(const std::vector<std::unique_ptr<Store>>& stores) {
  for (size_t shard = 0; shard < stores.size(); shard++) {
    try {
      if (const Router router = routerOf(*stores[shard], shard, stores.size())) return router;
    } catch (const Damage& damage) {
      stores[shard]->checkIntact();
      throw damage.in(stores[shard]->path());
    }
  }
  return routeScioString;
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
