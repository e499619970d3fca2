#include "store/dictionary.h"

#include <algorithm>
#include <array>

#include "store/words/linker.h"

namespace lookaside {
namespace {

// Where a listing of stores without an index goes on.
struct ScanPlace {
  uint64_t part = 0;
  uint64_t position = 0;
};

void markPart(Page& page, size_t from, size_t part) {
  for (size_t i = from; i < page.entries.size(); i++) page.entries[i].value.part = static_cast<uint16_t>(part);
}

[[noreturn]] void throwHoldsRanges(const std::string& path, const char* method) {
  throw Error(Code::kUnsupported,
              path + " holds ranges, so it cannot answer " + method + ". Look a point up with get.");
}

}  // namespace

Dictionary::Dictionary(std::string path, std::vector<FileRef> files, Decompressor& decompressor)
    : path_(std::move(path)),
      files_(std::move(files)),
      shards_(openShards(files_, decompressor)),
      folder_(stores().front()->facts().fold) {
  for (const auto& store : stores()) compressed_ |= store->facts().compressed;
  if (stores().front()->index() == nullptr) return;
  std::vector<Index*> indexes;
  for (const auto& store : stores()) indexes.push_back(store->index());
  queries_.emplace(std::move(indexes), stores().front()->facts().keyParts, folder_, arena_);
}

Dictionary::~Dictionary() = default;

void Dictionary::checkIntact() const {
  if (onlyShard_ != nullptr) return onlyShard_->checkIntact();
  for (const auto& store : stores()) store->checkIntact();
}

inline uint16_t Dictionary::prepare(Lookup& lookup, Bytes key) {
  lookup.spelling = key;
  lookup.key = folder_.fold(key, arena_);
  const size_t part = stores().size() == 1 ? 0 : shards_.router(lookup.key, stores().size());
  lookup.store = stores()[part].get();
  lookup.stage = 0;
  lookup.value = {};
  return static_cast<uint16_t>(part);
}

Value Dictionary::find(Bytes key) {
  Lookup lookup;
  const uint16_t part = prepare(lookup, key);
  onlyShard_ = lookup.store;
  while (lookup.store->advance(lookup, arena_)) {
  }
  // Left to itself, a large value that is not cached would come in one page at a time.
  if (lookup.next.size() > 32 << 10) requestPages(lookup.next);
  lookup.value.part = part;
  return lookup.value;
}

void Dictionary::findMany(const std::vector<std::optional<Bytes>>& keys, std::vector<Value>& values) {
  lookups_.resize(Stages::kBatch);
  values.assign(keys.size(), {});
  std::array<Value*, Stages::kBatch> answers;
  for (size_t next = 0; next < keys.size();) {
    size_t count = 0;
    for (; next < keys.size() && count < Stages::kBatch; next++) {
      if (!keys[next]) continue;
      values[next].part = prepare(lookups_[count], *keys[next]);
      answers[count++] = &values[next];
    }
    stages_.run(lookups_.data(), count, arena_);
    for (size_t i = 0; i < count; i++) {
      answers[i]->bytes = lookups_[i].value.bytes;
      answers[i]->tag = lookups_[i].value.tag;
      answers[i]->tied = lookups_[i].value.tied;
    }
  }
}

void Dictionary::askForValues(const Queries::Matches& matches, size_t count) const {
  if (Pager::current == nullptr || isPostponed()) return;
  for (size_t i = 0; i < std::min(count, matches.size()); i++) {
    countSteps();
    const Value& value = matches[i].entry.value;
    Pager::current->ask(stores()[value.part]->packed().storedBytes(value));
  }
}

Queries& Dictionary::queries(const char* method) {
  if (queries_) return *queries_;
  if (stores().front()->facts().ranges != Ranges::kNone) throwHoldsRanges(path_, method);
  throw Error(Code::kUnsupported, path_ + " is of kind '" + stores().front()->facts().kind +
                                      "', which finds exact keys only, so it cannot answer " + method +
                                      ". Build it with " + either("kind 'fst'", "--kind fst") +
                                      ", or convert it with `lookaside merge`.");
}

// A first shard that is opened alone has an index of keys that are not there.
bool Dictionary::hasWordIndex() const {
  const auto* first = dynamic_cast<const FstStore*>(stores().front().get());
  return first != nullptr && first->wordIndex().parameter == stores().size();
}

WordQueries& Dictionary::wordQueries(const char* method) {
  if (wordQueries_) return *wordQueries_;
  if (stores().front()->facts().ranges != Ranges::kNone) throwHoldsRanges(path_, method);
  if (!hasWordIndex()) {
    throw Error(Code::kUnsupported, path_ + " has no word index, so it cannot answer " + method + ". Build it with " +
                                        either("wordIndex: true", "--word-index") + ", or add one: lookaside merge " +
                                        path_ + " --word-index -o new.dict");
  }
  wordQueries_ = std::make_unique<WordQueries>(fstShards(), folder_, arena_);
  return *wordQueries_;
}

bool Dictionary::hasLinkIndex() const {
  const auto* first = dynamic_cast<const FstStore*>(stores().front().get());
  return first != nullptr && first->linkIndex().parameter == stores().size();
}

Linker& Dictionary::linker() {
  if (linker_) return *linker_;
  const Facts& facts = stores().front()->facts();
  if (facts.ranges != Ranges::kNone) throwHoldsRanges(path_, "link");
  if (facts.keyParts == 1 ? !hasWordIndex() : !hasLinkIndex()) {
    throw Error(Code::kUnsupported, path_ + " has no index of the words of all parts, so it cannot answer link. " +
                                        "Build it with " + either("link: true", "--link") +
                                        ", or add one: lookaside merge " + path_ + " --link -o new.dict");
  }
  const std::vector<FstStore*> shards = fstShards();
  const Section index = facts.keyParts == 1 ? shards.front()->wordIndex() : shards.front()->linkIndex();
  linker_ = std::make_unique<Linker>(shards, index.bytes, arena_);
  return *linker_;
}

std::vector<FstStore*> Dictionary::fstShards() const {
  std::vector<FstStore*> shards;
  for (const auto& store : stores()) {
    shards.push_back(dynamic_cast<FstStore*>(store.get()));
    if (shards.back() == nullptr) throw Damage("its shards are of different formats");
  }
  return shards;
}

std::optional<Bytes> Dictionary::list(const Bounds& bounds, std::optional<Bytes> resume, Page& page) {
  if (bounds.prefix || bounds.least || bounds.limit) queries("entries with prefix, gte or lt");
  return queries_ ? listInOrder(bounds, resume, page) : listAsStored(resume, page);
}

std::optional<Bytes> Dictionary::listInOrder(const Bounds& bounds, std::optional<Bytes> resume, Page& page) {
  const auto folded = [&](std::optional<Bytes> bound) { return folder_.fold(bound.value_or(""), arena_); };
  const Bytes prefix = folded(bounds.prefix);
  const Bytes limit = folded(bounds.limit);
  const Bytes least = resume ? *resume : std::max(prefix, folded(bounds.least));

  struct Source {
    std::unique_ptr<Cursor> cursor;
    size_t part;
    bool operator<(const Source& other) const { return cursor->key() > other.cursor->key(); }
  };
  std::vector<Source> heap;
  for (size_t part = 0; part < stores().size(); part++) {
    std::unique_ptr<Cursor> cursor = stores()[part]->index()->seek(least);
    if (cursor->next()) heap.push_back({std::move(cursor), part});
  }
  std::make_heap(heap.begin(), heap.end());
  while (!heap.empty()) {
    std::pop_heap(heap.begin(), heap.end());
    const auto& [cursor, part] = heap.back();
    const Bytes key = arena_.copy(cursor->key());
    if (!startsWith(key, prefix) || (bounds.limit && key >= limit)) break;
    if (page.full()) return key;
    const size_t before = page.entries.size();
    cursor->read(key, page);
    markPart(page, before, part);
    if (cursor->next()) {
      std::push_heap(heap.begin(), heap.end());
    } else {
      heap.pop_back();
    }
  }
  return std::nullopt;
}

std::optional<Bytes> Dictionary::listAsStored(std::optional<Bytes> resume, Page& page) {
  ScanPlace place = resume ? ByteReader(*resume).fixed<ScanPlace>() : ScanPlace();
  while (place.part < stores().size()) {
    if (page.full()) return arena_.copy(bytesOf(place));
    const size_t before = page.entries.size();
    const bool more = stores()[place.part]->scan(place.position, page, arena_);
    markPart(page, before, place.part);
    if (!more) place = {place.part + 1, 0};
  }
  return std::nullopt;
}

void Dictionary::warm(Progress& progress) {
  constexpr size_t kPieceBytes = 32 << 20;
  for (const FileRef& file : files_) {
    for (size_t at = 0; at < file->bytes().size(); at += kPieceBytes) {
      const Bytes piece = file->bytes().substr(at, kPieceBytes);
      loadIntoHugePages(piece);
      file->stream(piece, touchPages);
      progress.advance(piece.size());
    }
  }
  checkIntact();
}

void Dictionary::verify(Progress& progress) {
  for (const auto& store : stores()) {
    try {
      store->verify(progress);
      store->checkIntact();
    } catch (const Damage& damage) {
      store->checkIntact();
      throw damage.in(store->path());
    }
  }
}

}  // namespace lookaside
