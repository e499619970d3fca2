// Runs all that is shared between threads, for ThreadSanitizer to watch: the registry, the fault guard, a build's
// lanes and its automata. It takes an empty folder to work in.
#include <unistd.h>

#include <cstdio>
#include <cstdlib>
#include <fstream>

#include "compile/compiler.h"
#include "io/checksum.h"
#include "io/registry.h"
#include "store/dictionary.h"

namespace lookaside {
namespace {

constexpr unsigned kThreads = 4;
constexpr unsigned kRounds = 500;
constexpr size_t kFileBytes = 256 << 10;

void expect(bool holds, const char* claim) {
  if (holds) return;
  std::fprintf(stderr, "It is not so that %s.\n", claim);
  std::abort();
}

template <class Function>
void onEachThread(Function function) {
  std::vector<Job> jobs(kThreads);
  for (unsigned thread = 0; thread < kThreads; thread++) jobs[thread].start([=] { function(thread); });
  for (Job& job : jobs) job.finish();
}

std::string writeFile(const std::string& path, char fill) {
  std::ofstream(path) << std::string(kFileBytes, fill);
  return path;
}

// The last reference is dropped on one thread while others map the same file, find it or list it.
void shareMappings(const std::string& folder) {
  const std::string paths[] = {writeFile(folder + "/a", 'a'), writeFile(folder + "/b", 'b')};
  onEachThread([&](unsigned thread) {
    for (unsigned round = 0; round < kRounds; round++) {
      const std::string& path = paths[(thread + round) % 2];
      const FileRef file = mapFile(path);
      expect(file->bytes().back() == path.back(), "a path leads to its own file");
      expect(mapFile(path) == file && findMapping(file->serial()) == file, "a file is mapped once");
      expect(!listMappings().empty(), "a mapping in use is listed");
    }
  });
}

// The handler walks its list on one thread while others add to it, and reuse its links.
void cutFiles(const std::string& folder) {
  onEachThread([&](unsigned thread) {
    const std::string path = folder + "/cut" + std::to_string(thread);
    for (unsigned round = 0; round < kRounds / 5; round++) {
      const FileRef file = mapFile(writeFile(path, 'c'));
      expect(file->intact(), "a new mapping is intact");
      expect(truncate(path.c_str(), 1) == 0, "the file can be cut");
      expect(file->bytes()[kFileBytes / 2] == 0 && !file->intact(), "a read past the cut is absorbed and noticed");
    }
  });
}

// Bare keys, as src/build/entry-batch.ts packs them.
std::string batchOf(unsigned count) {
  std::string batch;
  for (unsigned row = 0; row < count; row++) {
    const std::string key = std::to_string(row);
    batch.append(bytesOf(uint64_t{key.size()})).append(bytesOf(1.0 * row)).append(bytesOf(1.0 * row)).append(key);
  }
  return batch;
}

struct NoCodecs final : Decompressor {
  std::string expand(Codec /*codec*/, Bytes /*block*/, size_t /*limit*/) override { std::abort(); }
};

// Lanes write shards side by side, and then several threads search them.
void buildAndSearch(const std::string& folder, Kind kind) {
  constexpr unsigned kKeys = 10'000;
  constexpr size_t kShards = 4;
  Progress progress;
  BuildSettings settings;
  settings.kind = kind;
  settings.shards = kShards;
  settings.hashIndex = true;
  settings.memoryBytes = size_t{1} << 30;
  settings.spillDirectory = folder;
  Compiler compiler(settings, progress);
  compiler.add(batchOf(kKeys));
  expect(compiler.finish(folder, "{}", "[]").entries == kKeys && progress.done() == kKeys, "every key is written");

  onEachThread([&](unsigned thread) {
    std::vector<FileRef> files;
    for (size_t shard = 0; shard < kShards; shard++) files.push_back(mapFile(folder + "/" + std::to_string(shard)));
    NoCodecs codecs;
    Dictionary dictionary(folder, files, codecs);
    dictionary.verify(progress);
    for (unsigned row = thread; row < kKeys; row += 97) {
      const std::string key = std::to_string(row);
      expect(dictionary.read([&] { return dictionary.find(key).tag == Tag::kTrue; }), "a key is found");
      if (kind == Kind::kHash) continue;
      const auto best = [&] { return dictionary.queries("fuzzy").fuzzy({key, true, 1, 5}).at(0).entry.key == key; };
      expect(dictionary.read(best), "a key is its own best match");
    }
  });
  for (size_t shard = 0; shard < kShards; shard++) unlink((folder + "/" + std::to_string(shard)).c_str());
}

// Runs are sorted and spilled, and an output is written, on one thread while the next bytes are made on another.
void sortIntoFile(const std::string& folder) {
  constexpr unsigned kRecords = 5000;
  const std::string payload(1500, 'x');
  Progress progress;
  Sorter sorter(1 << 20, folder, progress);
  for (unsigned n = 0; n < kRecords; n++) sorter.add({std::to_string(n)}, {payload});
  OutputFile out(folder, false, progress);
  uint32_t sum = 0;
  const std::unique_ptr<RecordSource> sorted = sorter.finish();
  for (Record record; sorted->next(record);) {
    out.append(record.payload);
    sum = checksum(record.payload, sum);
  }
  expect(out.size() == kRecords * payload.size() && out.takeChecksum() == sum, "every record is written");
}

// An automaton's states are written on one thread while the next are closed on another. These keys have states for
// several batches, and the second builder is dropped while one is under way, as in a build that fails.
void buildAutomata(const std::string& folder) {
  constexpr unsigned kKeys = 20'000;
  const auto keyOf = [](unsigned n) { return std::to_string(kKeys * 5 + n) + " ends in " + std::to_string(n * n); };
  ScratchFile states(folder);
  AutomatonBuilder builder(states, true);
  for (unsigned n = 0; n < kKeys; n++) builder.add(keyOf(n));
  const State root = builder.finish();
  states.append(std::string(16, '\0'));
  const Pages pages = states.map();
  const Fst fst({pages.data(), pages.size() - 16}, root, kKeys);
  for (unsigned n = 0; n < kKeys; n++) expect(keysWithPrefix(fst, keyOf(n)).begin == n, "a key leads to its ordinal");

  ScratchFile unfinished(folder);
  AutomatonBuilder dropped(unfinished, true);
  for (unsigned n = 0; n < kKeys / 2; n++) dropped.add(keyOf(n));
}

}  // namespace
}  // namespace lookaside

int main(int count, char** arguments) {
  using namespace lookaside;
  expect(count == 2, "a folder is given");
  shareMappings(arguments[1]);
  cutFiles(arguments[1]);
  buildAndSearch(arguments[1], Kind::kHash);
  buildAndSearch(arguments[1], Kind::kFst);
  sortIntoFile(arguments[1]);
  buildAutomata(arguments[1]);
  expect(listMappings().empty(), "every mapping is released");
  std::puts("No races.");
}
