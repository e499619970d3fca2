// The compiler and the sorter. A batch is copied before its step starts, so JavaScript can refill its buffer at once.
#include "binding/convert.h"
#include "binding/exports.h"
#include "binding/work.h"
#include "compile/compiler.h"
#include "io/file_lock.h"

namespace lookaside {
namespace {

constexpr size_t kSortedBatchBytes = 256 << 10;

struct Build final : Work {
  explicit Build(BuildSettings settings) : compiler(std::move(settings), progress) {}
  ~Build() override { stop(); }

  Compiler compiler;
  std::string batch;
  Compiler::Totals totals;
};

struct Sort final : Work {
  Sort(size_t memoryBytes, std::string directory) : sorter(memoryBytes, std::move(directory), progress) {}
  ~Sort() override { stop(); }

  Sorter sorter;
  std::unique_ptr<RecordSource> sorted;
  std::string batch;
};

struct Lock final : Resource {
  explicit Lock(const std::string& path) : file(path) {}

  FileLock file;
};

template <class T>
T& idle(Call call, ThreadState& state) {
  T& work = state.get<T>(call[0]);
  work.checkIdle();
  return work;
}

// (settings) → build
Napi::Value createBuild(Call call, ThreadState& state) {
  const auto given = call[0].As<Napi::Object>();
  BuildSettings settings;
  settings.kind = static_cast<Kind>(integerFrom(given["kind"]));
  settings.duplicates = static_cast<Duplicates>(integerFrom(given["duplicates"]));
  settings.fold = static_cast<uint8_t>(integerFrom(given["fold"]));
  settings.ranges = static_cast<Ranges>(integerFrom(given["ranges"]));
  if (const Napi::Value asked = given["hashIndex"]; asked.IsBoolean()) settings.hashIndex = asked.As<Napi::Boolean>();
  settings.suffixIndex = given.Get("suffixIndex").As<Napi::Boolean>();
  settings.wordIndex = given.Get("wordIndex").As<Napi::Boolean>();
  settings.link = given.Get("link").As<Napi::Boolean>();
  settings.synonyms = given.Get("synonyms").As<Napi::String>();
  settings.compress = given.Get("compress").As<Napi::Boolean>();
  settings.shards = std::clamp<uint64_t>(integerFrom(given["shards"]), 1, UINT16_MAX);
  settings.memoryBytes = integerFrom(given["memoryBytes"]);
  settings.spillDirectory = given.Get("spillDirectory").As<Napi::String>();
  settings.durable = given.Get("durable").As<Napi::Boolean>();
  return numberFrom(call.Env(), state.hold(std::make_unique<Build>(std::move(settings))));
}

// (build, batch)
Napi::Value startAdding(Call call, ThreadState& state) {
  auto& build = idle<Build>(call, state);
  build.batch = bytesFrom(call[1]);
  build.job.start([&build] { build.compiler.add(build.batch); });
  return {};
}

// (build, directory, about, shapes, parts of a key)
Napi::Value startWriting(Call call, ThreadState& state) {
  auto& build = idle<Build>(call, state);
  const std::string directory = call[1].As<Napi::String>();
  const std::string about = call[2].As<Napi::String>();
  const std::string shapes = call[3].As<Napi::String>();
  const auto parts = static_cast<unsigned>(integerFrom(call[4]));
  build.batch = std::string();
  build.job.start([&build, directory, about, shapes, parts] {
    build.totals = build.compiler.finish(directory, about, shapes, parts);
  });
  return {};
}

// (build) → { size, bytes, overrun }
Napi::Value buildTotals(Call call, ThreadState& state) {
  const Compiler::Totals& totals = idle<Build>(call, state).totals;
  auto result = Napi::Object::New(call.Env());
  result["size"] = numberFrom(call.Env(), totals.entries);
  result["bytes"] = numberFrom(call.Env(), totals.bytes);
  result["overrun"] = totals.overrun;
  return result;
}

// (path) → lock, 'busy' or 'unsupported'
Napi::Value tryLock(Call call, ThreadState& state) {
  auto lock = std::make_unique<Lock>(call[0].As<Napi::String>());
  const FileLock::Outcome outcome = lock->file.outcome();
  if (outcome == FileLock::Outcome::kHeld) return numberFrom(call.Env(), state.hold(std::move(lock)));
  return Napi::String::New(call.Env(), outcome == FileLock::Outcome::kBusy ? "busy" : "unsupported");
}

// (memoryBytes, directory) → sort
Napi::Value createSort(Call call, ThreadState& state) {
  return numberFrom(call.Env(), state.hold(std::make_unique<Sort>(integerFrom(call[0]), call[1].As<Napi::String>())));
}

// (sort, records)
Napi::Value startSorting(Call call, ThreadState& state) {
  auto& sort = idle<Sort>(call, state);
  sort.batch = bytesFrom(call[1]);
  sort.job.start([&sort] {
    for (ByteReader reader(sort.batch); !reader.done();) {
      const auto keyLength = reader.fixed<uint32_t>();
      const auto payloadLength = reader.fixed<uint32_t>();
      const Bytes key = reader.take(keyLength);
      sort.sorter.add({key}, {reader.take(payloadLength)});
    }
  });
  return {};
}

// (sort)
Napi::Value startReading(Call call, ThreadState& state) {
  auto& sort = idle<Sort>(call, state);
  sort.job.start([&sort] {
    if (!sort.sorted) sort.sorted = sort.sorter.finish();
    sort.batch.clear();
    for (Record record; sort.batch.size() < kSortedBatchBytes && sort.sorted->next(record);)
      sort.batch += record.stored();
  });
  return {};
}

// (sort) → the records that were read; none after the last
Napi::Value sortedBatch(Call call, ThreadState& state) {
  const std::string& batch = idle<Sort>(call, state).batch;
  return Napi::Buffer<char>::Copy(call.Env(), batch.data(), batch.size());
}

}  // namespace

void defineBuilds(Napi::Object exports) {
  define<createBuild>(exports, "createBuild");
  define<startAdding>(exports, "startAdding");
  define<startWriting>(exports, "startWriting");
  define<buildTotals>(exports, "buildTotals");
  define<tryLock>(exports, "tryLock");
  define<createSort>(exports, "createSort");
  define<startSorting>(exports, "startSorting");
  define<startReading>(exports, "startReading");
  define<sortedBatch>(exports, "sortedBatch");
}

}  // namespace lookaside
