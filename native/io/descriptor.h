#pragma once

#include <utility>

namespace lookaside {

// Owns a file descriptor, or on Windows a handle, which also has only 32 bits that matter.
class Descriptor {
 public:
  explicit Descriptor(int number = -1) : number_(number) {}
  Descriptor(Descriptor&& other) noexcept : number_(std::exchange(other.number_, -1)) {}
  Descriptor& operator=(Descriptor&& other) noexcept {
    std::swap(number_, other.number_);
    return *this;
  }
  ~Descriptor() {
    if (*this) close();
  }

  int get() const { return number_; }
  explicit operator bool() const { return number_ != -1; }

 private:
  void close() const;

  int number_;
};

}  // namespace lookaside
