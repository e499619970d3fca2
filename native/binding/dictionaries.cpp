// Opening dictionaries, and asking about their files.
#include <random>

#include "binding/convert.h"
#include "binding/open_dictionary.h"
#include "binding/work.h"
#include "io/registry.h"

namespace lookaside {
namespace {

template <class Items, class Convert>
Napi::Array arrayFrom(Napi::Env env, const Items& items, Convert&& convert) {
  auto array = Napi::Array::New(env, items.size());
  for (uint32_t i = 0; i < items.size(); i++) array[i] = convert(items[i]);
  return array;
}

Napi::Value describe(Napi::Env env, const Dictionary& dictionary) {
  const Facts& facts = dictionary.stores().front()->facts();
  uint64_t size = 0;
  bool hashIndex = false;
  for (const auto& store : dictionary.stores()) {
    size += store->facts().size;
    hashIndex |= store->facts().hashIndex;
  }
  uint64_t bytes = 0;
  for (const FileRef& file : dictionary.files()) bytes += file->bytes().size();

  auto result = Napi::Object::New(env);
  result["format"] = facts.format;
  result["version"] = facts.version;
  result["kind"] = facts.kind;
  result["fold"] = static_cast<unsigned>(facts.fold);
  result["duplicates"] = static_cast<unsigned>(facts.duplicates);
  result["keyParts"] = facts.keyParts;
  result["ranges"] = static_cast<unsigned>(facts.ranges);
  result["hashIndex"] = hashIndex;
  result["wordIndex"] = dictionary.hasWordIndex();
  result["link"] = dictionary.hasLinkIndex();
  result["compress"] = dictionary.isCompressed();
  result["size"] = numberFrom(env, size);
  result["bytes"] = numberFrom(env, bytes);
  result["ids"] = arrayFrom(env, dictionary.stores(), [&](auto& it) { return Napi::BigInt::New(env, it->facts().id); });
  result["mappings"] = arrayFrom(env, dictionary.files(), [&](auto& file) { return numberFrom(env, file->serial()); });
  return result;
}

// (path, the files' paths or the serial numbers of their mappings) → description
Napi::Value open(Call call, ThreadState& state) {
  const std::string path = call[0].As<Napi::String>();
  const auto sources = call[1].As<Napi::Array>();
  std::vector<FileRef> files;
  for (uint32_t i = 0; i < sources.Length(); i++) {
    const Napi::Value source = sources[i];
    files.push_back(source.IsString() ? mapFile(source.As<Napi::String>()) : findMapping(integerFrom(source)));
    if (!files.back()) {
      throw Error(Code::kClosed, "The handle of " + path +
                                     " is no longer good: every thread has closed that dictionary. Keep it open until "
                                     "the other threads have opened the handle.");
    }
    if (!source.IsString()) files.back()->checkIntact(0);
  }
  if (files.empty()) throw Error(Code::kBadFormat, path + " has no files.");
  auto opened = std::make_unique<OpenDictionary>(path, std::move(files), state.decompressor);
  auto description = describe(call.Env(), opened->dictionary).As<Napi::Object>();
  description["slot"] = state.hold(std::move(opened));
  return description;
}

// (dictionary, part) → Buffer
template <Bytes Facts::*note>
Napi::Value readNote(Call call, ThreadState& state) {
  Dictionary& dictionary = dictionaryOf(call, state);
  const Bytes bytes = dictionary.stores().at(integerFrom(call[1]))->facts().*note;
  return dictionary.read(
      [&] { return Napi::Buffer<char>::Copy(call.Env(), bytes.empty() ? "" : bytes.data(), bytes.size()); });
}

// (dictionary) → bytes or undefined
Napi::Value cachedBytes(Call call, ThreadState& state) {
  Dictionary& dictionary = dictionaryOf(call, state);
  return dictionary.read([&]() -> Napi::Value {
    uint64_t total = 0;
    for (const FileRef& file : dictionary.files()) {
      const std::optional<uint64_t> cached = file->cachedBytes();
      if (!cached) return {};
      total += *cached;
    }
    return numberFrom(call.Env(), total);
  });
}

// Reads a whole dictionary on another thread, and so through readers of its own. They are opened on this one, and
// only opening them may call the decompressor.
class Inspection final : public Work {
 public:
  Inspection(const Dictionary& source, Decompressor& decompressor)
      : dictionary(source.path(), source.files(), decompressor) {}
  ~Inspection() override { stop(); }

  Dictionary dictionary;
};

// (dictionary) → work
template <void (Dictionary::*inspect)(Progress&)>
Napi::Value startInspection(Call call, ThreadState& state) {
  Dictionary& source = dictionaryOf(call, state);
  auto work = source.read([&] { return std::make_unique<Inspection>(source, state.decompressor); });
  work->job.start([&it = *work] { (it.dictionary.*inspect)(it.progress); });
  return numberFrom(call.Env(), state.hold(std::move(work)));
}

Napi::Value mappings(Call call, ThreadState& /*state*/) {
  return arrayFrom(call.Env(), listMappings(), [&](const MappingUse& use) {
    auto result = Napi::Object::New(call.Env());
    result["path"] = use.path;
    result["bytes"] = numberFrom(call.Env(), use.bytes);
    result["references"] = use.references;
    return result;
  });
}

}  // namespace

void defineDictionaries(Napi::Object exports) {
  define<open>(exports, "open");
  define<readNote<&Facts::about>>(exports, "about");
  define<readNote<&Facts::shapes>>(exports, "shapes");
  define<readNote<&Facts::synonyms>>(exports, "synonyms");
  define<cachedBytes>(exports, "cachedBytes");
  define<startInspection<&Dictionary::verify>>(exports, "startVerify");
  define<startInspection<&Dictionary::warm>>(exports, "startWarm");
  define<mappings>(exports, "mappings");

  // Serial numbers mean something else in another process, so a handle carries this too.
  static const uint64_t kRegistryId = uint64_t{std::random_device()()} << 20 ^ std::random_device()();
  exports["registryId"] = numberFrom(exports.Env(), kRegistryId);
}

}  // namespace lookaside
