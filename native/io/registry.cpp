#include "io/registry.h"

#include <fcntl.h>
#include <sys/stat.h>

#include <map>
#include <mutex>

#include "io/descriptor.h"

namespace lookaside {
namespace {

using Inode = std::pair<dev_t, ino_t>;

struct Registry {
  // Recursive, because a reference taken under the lock may turn out to be the last one.
  std::recursive_mutex mutex;
  std::map<uint64_t, std::weak_ptr<const MappedFile>> bySerial;
  std::map<Inode, uint64_t> newest;
  uint64_t lastSerial = 0;
};

// Never destroyed: workers may still be running while the main thread exits.
Registry& registry() {
  static auto* instance = new Registry;
  return *instance;
}

void forget(const Inode& inode, uint64_t serial) {
  Registry& all = registry();
  const std::lock_guard lock(all.mutex);
  all.bySerial.erase(serial);
  const auto found = all.newest.find(inode);
  if (found != all.newest.end() && found->second == serial) all.newest.erase(found);
}

// Linux reports every page as cached to a process that neither owns the file nor could write to it.
bool cacheIsVisible([[maybe_unused]] const std::string& path, [[maybe_unused]] const struct stat& status) {
#ifdef __linux__
  return geteuid() == 0 || geteuid() == status.st_uid || faccessat(AT_FDCWD, path.c_str(), W_OK, AT_EACCESS) == 0;
#else
  return true;
#endif
}

// Counts as one reference however often it is copied, so that the count is that of the open dictionaries.
FileRef lease(const FileRef& file) {
  if (!file) return nullptr;
  return {file.get(), [held = file](const MappedFile* /*same*/) mutable { held.reset(); }};
}

}  // namespace

FileRef mapFile(const std::string& path) {
  // Without O_NONBLOCK, opening a named pipe would wait for a writer.
  const Descriptor file(open(path.c_str(), O_RDONLY | O_CLOEXEC | O_NONBLOCK));
  struct stat status {};
  if (!file || fstat(file.get(), &status) != 0) throwSystemError("open", path);
  if (!S_ISREG(status.st_mode)) throw Error(Code::kBadFormat, path + " is not a regular file, so it cannot be mapped.");
  if (status.st_size == 0) throw Error(Code::kBadFormat, path + " is empty, not a dictionary. Build or copy it again.");
  const auto size = static_cast<size_t>(status.st_size);
  const Inode inode{status.st_dev, status.st_ino};

  Registry& all = registry();
  const std::lock_guard lock(all.mutex);
  if (const auto found = all.newest.find(inode); found != all.newest.end()) {
    FileRef known = findMapping(found->second);
    if (known && known->bytes().size() == size && known->intact()) return known;
  }
  const uint64_t serial = ++all.lastSerial;
  FileRef mapped(new MappedFile(path, serial, Pages::ofFile(file.get(), size, path), cacheIsVisible(path, status)),
                 [inode](const MappedFile* last) {
                   forget(inode, last->serial());
                   delete last;
                 });
  all.bySerial[serial] = mapped;
  all.newest[inode] = serial;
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
