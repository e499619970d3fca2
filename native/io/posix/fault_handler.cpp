// A read past the end of a file that was cut short raises SIGBUS.
#include <dlfcn.h>
#include <sys/mman.h>

#include <cerrno>
#include <csignal>

#include "io/fault_guard.h"

namespace lookaside {
namespace {

struct sigaction previous;

bool absorb(const void* address) {
  const Bytes mapped = FaultGuard::tripAt(address);
  if (mapped.empty()) return false;
  constexpr int kFlags = MAP_FIXED | MAP_PRIVATE | MAP_ANON;
  return mmap(const_cast<char*>(mapped.data()), mapped.size(), PROT_READ, kFlags, -1, 0) != MAP_FAILED;
}

void onBusError(int number, siginfo_t* info, void* context) {
  const int savedErrno = errno;
  const bool ours = info->si_code > 0 && absorb(info->si_addr);
  errno = savedErrno;
  if (ours) return;
  if ((previous.sa_flags & SA_SIGINFO) != 0) {
    previous.sa_sigaction(number, info, context);
  } else if (previous.sa_handler != SIG_DFL && previous.sa_handler != SIG_IGN) {
    previous.sa_handler(number);
  } else {
    sigaction(SIGBUS, &previous, nullptr);
    raise(SIGBUS);
  }
}

}  // namespace

void FaultGuard::installHandler() {
  Dl_info self;
  if (dladdr(reinterpret_cast<void*>(&onBusError), &self) != 0) dlopen(self.dli_fname, RTLD_LAZY | RTLD_NODELETE);

  struct sigaction action {};
  action.sa_sigaction = onBusError;
  action.sa_flags = SA_SIGINFO | SA_ONSTACK;
  sigaction(SIGBUS, &action, &previous);
}

}  // namespace lookaside
