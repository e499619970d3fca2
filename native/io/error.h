#pragma once

#include <cstdint>
#include <stdexcept>
#include <string>

namespace lookaside {

// The codes of `LookasideError` that native code can raise.
enum class Code : uint8_t {
  kNotFound,
  kBadFormat,
  kCorrupt,
  kFileChanged,
  kClosed,
  kUnsupported,
  kDuplicateKey,
  kBadInput,
  kLimit,
  kIo,
};

class Error : public std::runtime_error {
 public:
  Error(Code code, const std::string& message) : std::runtime_error(message), code_(code) {}
  Code code() const { return code_; }

 private:
  Code code_;
};

// Part of a message that names an option to a program, and a flag at the command line. src/remedies.ts picks one.
inline std::string either(const std::string& inCode, const std::string& inCommand) {
  return '\x02' + inCode + '\x1f' + inCommand + '\x03';
}

// Thrown by readers, which say what was wrong but do not know the file's name; `Dictionary` adds that.
class Damage : public Error {
 public:
  explicit Damage(const std::string& what) : Error(Code::kCorrupt, what) {}
  Error in(const std::string& path) const;
};

// Out of line, so that a bounds check costs a hot loop one compare and one branch that is never taken.
[[noreturn]] void throwDamage(const char* what);

// Throws for the system's last error in this thread: "Cannot <action> <path>: <reason>".
[[noreturn]] void throwSystemError(const char* action, const std::string& path);

}  // namespace lookaside
