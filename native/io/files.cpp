#include "io/files.h"

#include <random>

namespace lookaside {

std::string UnnamedFile::newName() const {
  std::random_device random;
  return directory_ + "/.lookaside-" + std::to_string(random()) + std::to_string(random()) + ".tmp";
}

}  // namespace lookaside
