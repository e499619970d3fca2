#include "io/file_lock.h"

#include "io/files.h"
#include "io/windows/system.h"

namespace lookaside {

FileLock::FileLock(const std::string& path) {
  OpenFile opened = openToRead(path);
  if (opened.regular) {
    // A lock keeps readers out of its range, so this one takes a byte far past any file's end.
    OVERLAPPED place{};
    place.OffsetHigh = 1U << 30;
    file_ = std::move(opened.descriptor);
    if (LockFileEx(handleOf(file_), LOCKFILE_EXCLUSIVE_LOCK | LOCKFILE_FAIL_IMMEDIATELY, 0, 1, 0, &place) != 0) return;
    outcome_ = GetLastError() == ERROR_LOCK_VIOLATION ? Outcome::kBusy : Outcome::kUnsupported;
    return;
  }

  // A directory cannot be locked. In its place stands an object that is named after it, and exists while it is held.
  // Other machines do not see that.
  std::wstring name = LR"(Global\lookaside)";
  for (const uint64_t part : opened.id) name += L'-' + std::to_wstring(part);
  SetLastError(ERROR_SUCCESS);
  Descriptor event = own(CreateEventW(nullptr, TRUE, FALSE, name.c_str()));
  const DWORD error = GetLastError();
  if (error == ERROR_ALREADY_EXISTS || error == ERROR_ACCESS_DENIED /* it is another user's */) {
    outcome_ = Outcome::kBusy;
  } else if (event) {
    file_ = std::move(event);
  } else {
    outcome_ = Outcome::kUnsupported;
  }
}

}  // namespace lookaside
