#pragma once

#include <optional>

#include "search/queries.h"
#include "store/formats.h"
#include "store/packed/expansion.h"
#include "store/stages.h"
#include "store/words/word_queries.h"

namespace lookaside {

class Linker;

// The keys that a listing covers, as they were asked for.
struct Bounds {
  std::optional<Bytes> prefix;
  std::optional<Bytes> least;
  std::optional<Bytes> limit;  // not included
};

// One thread's open dictionary: its shards, of which most have one, and the memory that its queries reuse.
class Dictionary {
 public:
  Dictionary(std::string path, std::vector<FileRef> files, Decompressor& decompressor);
  ~Dictionary();

  const std::string& path() const { return path_; }
  const std::vector<FileRef>& files() const { return files_; }
  const std::vector<std::unique_ptr<Store>>& stores() const { return shards_.stores; }

  // Every query goes through here. `use` must copy out all that it wants of the results, because only bytes that
  // were read before the closing check can be trusted.
  template <class Use>
  auto read(Use&& use) {
    arena_.clear();
    onlyShard_ = nullptr;
    try {
      auto result = use();
      checkIntact();
      return result;
    } catch (const Damage& damage) {
      checkIntact();
      throw damage.in(path_);
    } catch (const Error&) {
      checkIntact();
      throw;
    }
  }

  // Whether the values that queries give may be packed, and so must go through an expansion.
  bool isCompressed() const { return compressed_; }
  Expansion expansion() { return {stores(), arena_}; }

  Value find(Bytes key);
  // An empty optional stands for a key that cannot be there.
  void findMany(const std::vector<std::optional<Bytes>>& keys, std::vector<Value>& values);
  // Runs searches as `Stages::search` does.
  void search(size_t count, const Pager::Attempt& attempt) { stages_.search(count, attempt); }
  // In an attempt that stands, asks the disk for the values of the first `count` matches.
  void askForValues(const Queries::Matches& matches, size_t count) const;

  // Throws UNSUPPORTED, naming `method`, for a kind that cannot search.
  Queries& queries(const char* method);
  // The same, for a dictionary without a word index.
  WordQueries& wordQueries(const char* method);
  bool hasWordIndex() const;
  // The same, for one that was not built for `link`, unless its keys have one part and a word index.
  Linker& linker();
  bool hasLinkIndex() const;

  // Fills `page`. Returns what to pass as `resume` for the next one, or nothing after the last. An abandoned listing
  // thus holds no native memory.
  std::optional<Bytes> list(const Bounds& bounds, std::optional<Bytes> resume, Page& page);

  void verify(Progress& progress);
  // Brings the files into the page cache.
  void warm(Progress& progress);

 private:
  void checkIntact() const;
  std::vector<FstStore*> fstShards() const;
  // Readies a lookup, and returns its shard.
  uint16_t prepare(Lookup& lookup, Bytes key);
  std::optional<Bytes> listInOrder(const Bounds& bounds, std::optional<Bytes> resume, Page& page);
  std::optional<Bytes> listAsStored(std::optional<Bytes> resume, Page& page);

  std::string path_;
  std::vector<FileRef> files_;
  Shards shards_;
  bool compressed_ = false;
  Arena arena_;
  Folder folder_;
  Stages stages_;
  std::vector<Lookup> lookups_;
  std::optional<Queries> queries_;
  std::unique_ptr<WordQueries> wordQueries_;  // made on first use
  std::unique_ptr<Linker> linker_;            // likewise
  const Store* onlyShard_ = nullptr;          // set by a query that read no other
};

}  // namespace lookaside
