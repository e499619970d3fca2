// Windows' own header, and the two conversions that every call to it needs.
#pragma once

#ifndef NOMINMAX
#define NOMINMAX
#endif
#ifndef WIN32_LEAN_AND_MEAN
#define WIN32_LEAN_AND_MEAN
#endif
#include <windows.h>

#include <string>

#include "io/descriptor.h"

namespace lookaside {

constexpr DWORD kShareAll = FILE_SHARE_READ | FILE_SHARE_WRITE | FILE_SHARE_DELETE;

// Takes what a call returned, whichever way that call says that it failed.
inline Descriptor own(HANDLE handle) { return Descriptor(handle == nullptr ? -1 : HandleToLong(handle)); }

inline HANDLE handleOf(const Descriptor& file) { return LongToHandle(file.get()); }

// A UTF-8 path in the form that may hold any character, and more than 260 of them.
std::wstring widePath(const std::string& path);

}  // namespace lookaside
