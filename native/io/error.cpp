#include "io/error.h"

#include <cerrno>
#include <system_error>

namespace lookaside {

Error Damage::in(const std::string& path) const {
  return {Code::kCorrupt, path + " is damaged: " + what() + ". Build it again, or restore a good copy."};
}

void throwDamage(const char* what) { throw Damage(what); }

void throwSystemError(const char* action, const std::string& path) {
  const int number = errno;
  const Code code = number == ENOENT || number == ENOTDIR ? Code::kNotFound : Code::kIo;
  throw Error(code, std::string("Cannot ") + action + " " + path + ": " + std::generic_category().message(number));
}

}  // namespace lookaside
