#include "io/files.h"

#include <algorithm>

#include "io/windows/system.h"

namespace lookaside {
namespace {

constexpr size_t kMostBytesAtOnce = 1 << 30;

DWORD partOf(size_t length) { return static_cast<DWORD>(std::min(length, kMostBytesAtOnce)); }

OVERLAPPED placeAt(uint64_t offset) {
  OVERLAPPED place{};
  place.Offset = static_cast<DWORD>(offset);
  place.OffsetHigh = static_cast<DWORD>(offset >> 32);
  return place;
}

uint64_t joined(DWORD high, DWORD low) { return uint64_t{high} << 32 | low; }

// ReFS needs all 128 bits of an id. FAT and some servers have only the older 64.
FileId idOf(HANDLE file, const BY_HANDLE_FILE_INFORMATION& older) {
  FILE_ID_INFO info{};
  if (GetFileInformationByHandleEx(file, FileIdInfo, &info, sizeof info) != 0) {
    const char* id = bytesOf(info.FileId).data();
    return {info.VolumeSerialNumber, load<uint64_t>(id), load<uint64_t>(id + 8)};
  }
  return {older.dwVolumeSerialNumber, joined(older.nFileIndexHigh, older.nFileIndexLow), 0};
}

}  // namespace

OpenFile openToRead(const std::string& path) {
  constexpr DWORD kDirectoriesToo = FILE_FLAG_BACKUP_SEMANTICS;
  const std::wstring wide = widePath(path);
  OpenFile file{own(CreateFileW(wide.c_str(), GENERIC_READ, kShareAll, nullptr, OPEN_EXISTING,
                                kDirectoriesToo | FILE_FLAG_RANDOM_ACCESS, nullptr))};
  if (!file.descriptor) throwSystemError("open", path);
  const HANDLE handle = handleOf(file.descriptor);
  if (GetFileType(handle) != FILE_TYPE_DISK) return file;
  BY_HANDLE_FILE_INFORMATION status{};
  if (GetFileInformationByHandle(handle, &status) == 0) throwSystemError("open", path);
  file.regular = (status.dwFileAttributes & FILE_ATTRIBUTE_DIRECTORY) == 0;
  file.size = joined(status.nFileSizeHigh, status.nFileSizeLow);
  file.id = idOf(handle, status);
  return file;
}

UnnamedFile::UnnamedFile(std::string directory, Fate fate) : directory_(std::move(directory)) {
  const std::string name = newName();
  const std::wstring wide = widePath(name);
  const bool kept = fate == Fate::kMayBeKept;
  const DWORD flags = kept ? FILE_ATTRIBUTE_NORMAL : FILE_ATTRIBUTE_TEMPORARY | FILE_FLAG_DELETE_ON_CLOSE;
  file_ = own(CreateFileW(wide.c_str(), GENERIC_READ | GENERIC_WRITE, kShareAll, nullptr, CREATE_NEW, flags, nullptr));
  if (!file_) throwSystemError("create a file in", directory_);
  if (kept) temporaryName_ = name;
}

UnnamedFile::~UnnamedFile() {
  file_ = Descriptor();
  if (!temporaryName_.empty()) DeleteFileW(widePath(temporaryName_).c_str());
}

void UnnamedFile::write(uint64_t offset, Bytes bytes) {
  for (DWORD written = 0; !bytes.empty(); bytes.remove_prefix(written), offset += written) {
    OVERLAPPED place = placeAt(offset);
    if (WriteFile(handleOf(file_), bytes.data(), partOf(bytes.size()), &written, &place) == 0) {
      throwSystemError("write in", directory_);
    }
  }
}

void UnnamedFile::read(uint64_t offset, char* out, size_t length) const {
  for (DWORD got = 0; length > 0; length -= got, out += got, offset += got) {
    OVERLAPPED place = placeAt(offset);
    // With a place given, the end of the file is an error too.
    if (ReadFile(handleOf(file_), out, partOf(length), &got, &place) == 0) {
      throwSystemError("read back a spill in", directory_);
    }
  }
}

// Windows' lazy writer does this unasked.
void UnnamedFile::startSync(uint64_t /*offset*/, size_t /*length*/) {}

void UnnamedFile::sync() {
  if (FlushFileBuffers(handleOf(file_)) == 0) throwSystemError("write in", directory_);
}

void UnnamedFile::keepAs(const std::string& path) {
  file_ = Descriptor();
  const std::wstring from = widePath(temporaryName_);
  const std::wstring to = widePath(path);
  if (MoveFileExW(from.c_str(), to.c_str(), MOVEFILE_WRITE_THROUGH) == 0) throwSystemError("create", path);
  temporaryName_.clear();
}

}  // namespace lookaside
