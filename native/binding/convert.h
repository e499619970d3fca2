// Bytes and text, to and from JavaScript.
#pragma once

#include "binding/thread_state.h"

namespace lookaside {

inline void check(napi_env env, napi_status status) {
  if (status != napi_ok) throw Napi::Error::New(env);
}

// The memory of a typed array or a Buffer.
Bytes bytesFrom(Napi::Value array);

// Throws `std::bad_alloc` if there is no memory for it.
Napi::ArrayBuffer newBuffer(Napi::Env env, size_t length);

struct Text {
  Bytes bytes;
  bool fromString = false;
  bool wellFormed = true;  // if not, each half of a surrogate pair is spelled `kNoCharByte`
};

// Reads a string or a Uint8Array. The bytes last until the next call. Once it has `enough` of them it may stop, even
// inside a character.
Text textFrom(Napi::Value value, ThreadState& state, size_t enough = SIZE_MAX);

// Null unless `bytes` are valid UTF-8, so that nothing turns into U+FFFD unannounced.
napi_value stringFrom(napi_env env, Bytes bytes, ThreadState& state);

inline uint64_t integerFrom(Napi::Value number) {
  const double value = number.As<Napi::Number>();
  return value >= 0x1p63 ? UINT64_MAX : value > 0 ? static_cast<uint64_t>(value) : 0;
}

inline Napi::Value numberFrom(Napi::Env env, uint64_t value) {
  return Napi::Number::New(env, static_cast<double>(value));
}

}  // namespace lookaside
