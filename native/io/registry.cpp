#include "io/registry.h"

#include <map>
#include <mutex>

#include "io/files.h"

namespace lookaside {
namespace {

struct Registry {
  // Recursive, because a reference taken under the lock may turn out to be the last one.
  std::recursive_mutex mutex;
  std::map<uint64_t, std::weak_ptr<const MappedFile>> bySerial;
  std::map<FileId, uint64_t> newest;
  uint64_t lastSerial = 0;
};

// Never destroyed: workers may still be running while the main thread exits.
Registry& registry() {
  static auto* instance = new Registry;
  return *instance;
}

void forget(const FileId& id, uint64_t serial) {
  Registry& all = registry();
  const std::lock_guard lock(all.mutex);
  all.bySerial.erase(serial);
  const auto found = all.newest.find(id);
  if (found != all.newest.end() && found->second == serial) all.newest.erase(found);
}

// Counts as one reference however often it is copied, so that the count is that of the open dictionaries.
FileRef lease(const FileRef& file) {
  if (!file) return nullptr;
  return {file.get(), [held = file](const MappedFile* /*same*/) mutable { held.reset(); }};
}

}  // namespace

FileRef mapFile(const std::string& path) {
  const OpenFile file = openToRead(path);
  if (!file.regular) throw Error(Code::kBadFormat, path + " is not a regular file, so it cannot be mapped.");
  if (file.size == 0) throw Error(Code::kBadFormat, path + " is empty, not a dictionary. Build or copy it again.");

  Registry& all = registry();
  const std::lock_guard lock(all.mutex);
  if (const auto found = all.newest.find(file.id); found != all.newest.end()) {
    FileRef known = findMapping(found->second);
    if (known && known->bytes().size() == file.size && known->intact()) return known;
  }
  const uint64_t serial = ++all.lastSerial;
  FileRef mapped(new MappedFile(path, serial, Pages::ofFile(file.descriptor, file.size, path), file.cacheIsVisible),
                 [id = file.id](const MappedFile* last) {
                   forget(id, last->serial());
                   delete last;
                 });
  all.bySerial[serial] = mapped;
  all.newest[file.id] = serial;
  return lease(mapped);
}

FileRef findMapping(uint64_t serial) {
  Registry& all = registry();
  const std::lock_guard lock(all.mutex);
  const auto found = all.bySerial.find(serial);
  return found == all.bySerial.end() ? nullptr : lease(found->second.lock());
}

std::vector<MappingUse> listMappings() {
  std::vector<FileRef> held;
  {
    Registry& all = registry();
    const std::lock_guard lock(all.mutex);
    for (const auto& [serial, weak] : all.bySerial) {
      if (FileRef file = weak.lock()) held.push_back(std::move(file));
    }
  }
  std::vector<MappingUse> uses;
  uses.reserve(held.size());
  for (const FileRef& file : held) uses.push_back({file->path(), file->bytes().size(), file.use_count() - 1});
  return uses;
}

}  // namespace lookaside
