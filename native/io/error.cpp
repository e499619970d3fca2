#include "io/error.h"

namespace lookaside {

Error Damage::in(const std::string& path) const {
  return {Code::kCorrupt, path + " is damaged: " + what() + ". Build it again, or restore a good copy."};
}

void throwDamage(const char* what) { throw Damage(what); }

}  // namespace lookaside
