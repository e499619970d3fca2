#include "harness.h"

#include <snappy-c.h>
#include <zstd.h>

#include <algorithm>

#include "store/dictionary.h"
#include "store/ranges/places.h"
#include "store/words/linker.h"

namespace lookaside::fuzz {
namespace {

// A few states can spell any number of keys, and a search may take time in proportion to the number that the header
// claims. So only a dictionary that claims few must answer the wide searches quickly.
constexpr uint64_t kFewKeys = 5000;
constexpr size_t kPages = 3;
constexpr size_t kPageEntries = 24;

// The addon's codecs are JavaScript, so the C libraries stand in for them.
class LibraryDecompressor final : public Decompressor {
 public:
  std::string expand(Codec codec, Bytes block, size_t limit) override {
    std::string out(std::min<size_t>(limit, 128 << 10), '\0');
    size_t length = out.size();
    if (codec == Codec::kZstd) {
      length = ZSTD_decompress(out.data(), length, block.data(), block.size());
      if (ZSTD_isError(length) != 0) throwDamage("a block is not zstd");
    } else if (snappy_uncompress(block.data(), block.size(), out.data(), &length) != SNAPPY_OK) {
      throwDamage("a block is not Snappy");
    }
    return out.substr(0, length);
  }
};

FileRef fileOf(const std::string& bytes) {
  Pages pages = Pages::zeroed(bytes.size());
  bytes.copy(pages.data(), bytes.size());
  return std::make_shared<MappedFile>("input", 0, std::move(pages), true);
}

// Copies a result, as the binding would, so that ASan checks all of it.
void consume(Bytes bytes) {
  static std::string copy;
  copy.assign(bytes);
}

void consume(Dictionary& dictionary, Value value) {
  Expansion expansion = dictionary.expansion();
  expansion.add(value);
  expansion.finish();
  consume(value.bytes);
}

void consume(Dictionary& dictionary, const Entry& entry) {
  consume(entry.key);
  consume(dictionary, entry.value);
}

// One query's refusal must not keep the next from running.
template <class Use>
void attempt(Dictionary& dictionary, Use&& use) {
  try {
    dictionary.read([&] {
      use();
      return true;
    });
  } catch (const Error& error) {
    consume(error.what());
  }
}

// Returns the keys of the first few pages.
std::vector<std::string> list(Dictionary& dictionary, const Bounds& bounds) {
  std::vector<std::string> keys;
  std::optional<std::string> resume;
  for (size_t count = 0; count < kPages && (count == 0 || resume); count++) {
    attempt(dictionary, [&] {
      Page page;
      page.wanted = kPageEntries;
      resume = dictionary.list(bounds, resume, page);
      for (const Entry& entry : page.entries) {
        consume(dictionary, entry);
        keys.emplace_back(entry.key);
      }
    });
  }
  return keys;
}

// The starts and ends of some ranges. So a mutation of a range's spelling tries the reading of points too.
std::vector<std::string> endsOf(const std::vector<std::string>& ranges) {
  std::vector<std::string> points;
  for (const std::string& key : ranges) {
    const SpelledRange range(key);
    for (const Bytes end : {range.from, range.to}) points.push_back(std::string(range.leading).append(end));
    for (const Ranges sort : {Ranges::kIp, Ranges::kNumber, Ranges::kDate}) Range().read(sort, range);
  }
  return points;
}

void lookUp(Dictionary& dictionary, const std::vector<std::string>& keys) {
  for (size_t i = 0; i < keys.size(); i += 4)
    attempt(dictionary, [&] { consume(dictionary, dictionary.find(keys[i])); });
  attempt(dictionary, [&] {
    std::vector<Value> values;
    dictionary.findMany({keys.begin(), keys.end()}, values);
    for (const Value& value : values) consume(dictionary, value);
  });
}

void search(Dictionary& dictionary, const Query& query) {
  for (const auto method :
       {&Queries::fuzzy, &Queries::complete, &Queries::longestPrefix, &Queries::near, &Queries::extract}) {
    attempt(dictionary, [&] {
      for (const Match& match : (dictionary.queries("search").*method)(query)) consume(dictionary, match.entry);
    });
  }
  attempt(dictionary, [&] {
    Linker& linker = dictionary.linker();
    Expansion expansion = dictionary.expansion();
    std::vector<Link> links;
    linker.link(query.text, std::vector<double>(linker.featureCount(), 1).data(), query.limit, expansion, links);
    for (const Link& link : links) consume(dictionary, link.match.entry);
  });
  if (!dictionary.hasWordIndex()) return;
  for (const auto method : {&WordQueries::similar, &WordQueries::completeWords}) {
    attempt(dictionary, [&] {
      for (const Match& match : (dictionary.wordQueries("search").*method)(query)) consume(dictionary, match.entry);
    });
  }
}

void inspect(Dictionary& dictionary, void (Dictionary::*method)(Progress&)) {
  Progress progress;
  attempt(dictionary, [&] { (dictionary.*method)(progress); });
}

void query(Dictionary& dictionary, size_t variant) {
  uint64_t claimed = 0;
  for (const auto& store : dictionary.stores()) {
    consume(store->facts().about);
    consume(store->facts().shapes);
    consume(store->facts().synonyms);
    claimed = std::max(claimed, store->facts().size);
  }
  std::vector<std::string> keys = list(dictionary, {});
  if (dictionary.stores().front()->facts().ranges != Ranges::kNone) keys = endsOf(keys);
  keys.insert(keys.end(), {"", "tea", "Łódź 東京", "\xFF\xC3"});
  lookUp(dictionary, keys);
  inspect(dictionary, &Dictionary::warm);

  if (dictionary.stores().front()->index() == nullptr) return inspect(dictionary, &Dictionary::verify);
  const std::string key = keys[variant % keys.size()].substr(0, 80);
  const std::string start = key.substr(0, key.size() / 2);
  list(dictionary, {start, {}, {}});
  list(dictionary, {{}, key, key + "z"});
  search(dictionary, {start, true, 0, 10});
  search(dictionary, {key + "x", false, 1, 1, 1, false, false});
  if (claimed > kFewKeys) return;
  search(dictionary, {start + " " + key, true, kAutoEdits, 3});
  search(dictionary, {Bytes(key).substr(0, 12), false, static_cast<int>(variant % (kMaxEdits + 1)), SIZE_MAX});
  inspect(dictionary, &Dictionary::verify);
}

}  // namespace

Files splitFiles(const uint8_t* data, size_t size) {
  Files files;
  for (Bytes rest(reinterpret_cast<const char*>(data), size); !rest.empty() && files.size() < 6;) {
    const Bytes file = rest.substr(0, rest.find(kFileBreak));
    // The registry refuses an empty file before any reader sees it.
    if (!file.empty()) files.emplace_back(file);
    rest.remove_prefix(std::min(rest.size(), file.size() + kFileBreak.size()));
  }
  return files;
}

void exercise(const Files& files) {
  if (files.empty()) return;
  std::vector<FileRef> mapped;
  // Picks the queries. The files' last bytes are cheap for the fuzzer to change, and change little else.
  size_t variant = 0;
  for (const std::string& file : files) {
    mapped.push_back(fileOf(file));
    variant += file.size() + static_cast<uint8_t>(file.back());
  }
  LibraryDecompressor decompressor;
  std::optional<Dictionary> dictionary;
  try {
    dictionary.emplace("input", std::move(mapped), decompressor);
  } catch (const Error& error) {
    return consume(error.what());
  }
  query(*dictionary, variant);
}

}  // namespace lookaside::fuzz
