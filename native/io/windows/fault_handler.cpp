// Windows lets nobody cut a mapped file short, but a file server can, and any disk can fail. A read then raises an
// exception.
#include <mutex>

#include "io/fault_guard.h"
#include "io/windows/system.h"

namespace lookaside {
namespace {

std::mutex replacing;

// Committed memory counts against the machine's limit even as zeros, so the view's place is only reserved, and each
// page is committed when a read comes to it. That read is an access violation, as is one between the two calls here.
bool absorb(void* address) {
  const Bytes mapped = FaultGuard::tripAt(address);
  if (mapped.empty()) return false;
  const std::lock_guard lock(replacing);
  char* start = const_cast<char*>(mapped.data());
  MEMORY_BASIC_INFORMATION region{};
  VirtualQuery(start, &region, sizeof region);
  if (region.Type == MEM_MAPPED) {
    if (UnmapViewOfFile(start) == 0) return false;
    if (VirtualAlloc(start, mapped.size(), MEM_RESERVE, PAGE_READONLY) == nullptr) return false;
  }
  return VirtualAlloc(address, 1, MEM_COMMIT, PAGE_READONLY) != nullptr;
}

LONG CALLBACK onException(EXCEPTION_POINTERS* exception) {
  const EXCEPTION_RECORD& record = *exception->ExceptionRecord;
  const bool fault = record.ExceptionCode == static_cast<DWORD>(EXCEPTION_IN_PAGE_ERROR) ||
                     record.ExceptionCode == static_cast<DWORD>(EXCEPTION_ACCESS_VIOLATION);
  if (!fault || record.ExceptionInformation[0] != EXCEPTION_READ_FAULT) return EXCEPTION_CONTINUE_SEARCH;
  const DWORD savedError = GetLastError();
  const bool ours = absorb(reinterpret_cast<void*>(record.ExceptionInformation[1]));
  SetLastError(savedError);
  return ours ? EXCEPTION_CONTINUE_EXECUTION : EXCEPTION_CONTINUE_SEARCH;
}

}  // namespace

void FaultGuard::installHandler() {
  HMODULE self = nullptr;
  constexpr DWORD kPinByAddress = GET_MODULE_HANDLE_EX_FLAG_PIN | GET_MODULE_HANDLE_EX_FLAG_FROM_ADDRESS;
  GetModuleHandleExW(kPinByAddress, reinterpret_cast<LPCWSTR>(&replacing), &self);
  AddVectoredExceptionHandler(1, onException);
}

}  // namespace lookaside
