#include "io/windows/system.h"

#include "io/error.h"

namespace lookaside {
namespace {

std::string reasonFor(DWORD number) {
  wchar_t wide[256];
  constexpr DWORD kOneLine = FORMAT_MESSAGE_FROM_SYSTEM | FORMAT_MESSAGE_IGNORE_INSERTS | FORMAT_MESSAGE_MAX_WIDTH_MASK;
  auto length = static_cast<int>(FormatMessageW(kOneLine, nullptr, number, 0, wide, ARRAYSIZE(wide), nullptr));
  while (length > 0 && (wide[length - 1] == L' ' || wide[length - 1] == L'.')) length--;
  if (length == 0) return "error " + std::to_string(number);
  char text[3 * ARRAYSIZE(wide)];
  return {text, text + WideCharToMultiByte(CP_UTF8, 0, wide, length, text, sizeof text, nullptr, nullptr)};
}

}  // namespace

void throwSystemError(const char* action, const std::string& path) {
  const DWORD number = GetLastError();
  const bool missing = number == ERROR_FILE_NOT_FOUND || number == ERROR_PATH_NOT_FOUND ||
                       number == ERROR_INVALID_NAME || number == ERROR_DELETE_PENDING;
  throw Error(missing ? Code::kNotFound : Code::kIo,
              std::string("Cannot ") + action + " " + path + ": " + reasonFor(number));
}

void Descriptor::close() const { CloseHandle(handleOf(*this)); }

std::wstring widePath(const std::string& path) {
  const auto length = static_cast<int>(path.size());
  std::wstring given(path.size(), L'\0');
  given.resize(MultiByteToWideChar(CP_UTF8, 0, path.data(), length, given.data(), length));

  // The long form is taken as it stands, so the path must first be absolute, with backslashes and without dots.
  std::wstring full(GetFullPathNameW(given.c_str(), 0, nullptr, nullptr), L'\0');
  full.resize(GetFullPathNameW(given.c_str(), static_cast<DWORD>(full.size()), full.data(), nullptr));
  if (full.empty()) throwSystemError("find", path);
  if (full.rfind(LR"(\\?\)", 0) == 0 || full.rfind(LR"(\\.\)", 0) == 0) return full;
  return full.rfind(LR"(\\)", 0) == 0 ? LR"(\\?\UNC)" + full.substr(1) : LR"(\\?\)" + full;
}

}  // namespace lookaside
