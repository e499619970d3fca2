#include "binding/convert.h"

#include "text/utf8.h"

namespace lookaside {
namespace {

constexpr size_t kUsualTextBytes = 1024;

bool isHighSurrogate(Char unit) { return (unit & 0xFC00) == 0xD800; }
bool isLowSurrogate(Char unit) { return (unit & 0xFC00) == 0xDC00; }

// Node's own conversion turns half a surrogate pair into U+FFFD, which would then match a stored one.
Text fromUtf16(Napi::Value string, size_t mostUnits, std::string& out) {
  size_t length = 0;
  check(string.Env(), napi_get_value_string_utf16(string.Env(), string, nullptr, 0, &length));
  std::u16string units(std::min(length, mostUnits), 0);
  check(string.Env(), napi_get_value_string_utf16(string.Env(), string, units.data(), units.size() + 1, nullptr));
  bool wellFormed = true;
  out.clear();
  for (size_t i = 0; i < units.size(); i++) {
    countSteps();
    Char c = units[i];
    if (isHighSurrogate(c) && isLowSurrogate(units[i + 1])) {
      c = 0x10000 + ((c & 0x3FF) << 10 | (units[++i] & 0x3FF));
    } else if (isHighSurrogate(c) || isLowSurrogate(c)) {
      c = kNoChar;
      wellFormed = false;
    }
    appendChar(out, c);
  }
  return {out, true, wellFormed};
}

}  // namespace

Bytes bytesFrom(Napi::Value array) {
  napi_typedarray_type type{};
  size_t length = 0;
  void* data = nullptr;
  check(array.Env(), napi_get_typedarray_info(array.Env(), array, &type, &length, &data, nullptr, nullptr));
  const size_t itemBytes = type == napi_float64_array  ? sizeof(double)
                           : type == napi_uint32_array ? sizeof(uint32_t)
                                                       : 1;
  return {static_cast<const char*>(data), length * itemBytes};
}

Napi::ArrayBuffer newBuffer(Napi::Env env, size_t length) {
  const Napi::Value buffer = ThreadState::of(env).allocate.Call({numberFrom(env, length)});
  if (buffer.IsUndefined()) throw std::bad_alloc();
  return buffer.As<Napi::ArrayBuffer>();
}

Text textFrom(Napi::Value value, ThreadState& state, size_t enough) {
  if (state.text.size() != kUsualTextBytes) state.text = std::string(kUsualTextBytes, '\0');
  size_t length = 0;
  const napi_status status =
      napi_get_value_string_utf8(value.Env(), value, state.text.data(), kUsualTextBytes, &length);
  if (status == napi_string_expected) return {bytesFrom(value).substr(0, enough)};
  check(value.Env(), status);
  const Bytes bytes(state.text.data(), std::min(length, enough));
  const bool suffices = length + 8 < kUsualTextBytes || length >= enough;
  if (suffices && (isAscii(bytes) || bytes.find("\uFFFD") == Bytes::npos)) return {bytes, true};
  return fromUtf16(value, enough, state.text);
}

napi_value stringFrom(napi_env env, Bytes bytes, ThreadState& state) {
  napi_value string = nullptr;
  if (isAscii(bytes)) {
    check(env, napi_create_string_latin1(env, bytes.empty() ? "" : bytes.data(), bytes.size(), &string));
    return string;
  }
  if (bytes.size() > kUsualTextBytes) {
    if (isUtf8(bytes)) check(env, napi_create_string_utf8(env, bytes.data(), bytes.size(), &string));
    return string;
  }
  // The check has to decode every character anyway, so hand over the result instead of having it decoded again.
  state.wideText.resize(kUsualTextBytes);
  char16_t* const units = state.wideText.data();
  size_t count = 0;
  for (size_t at = 0; at < bytes.size();) {
    const Char c = nextChar(bytes, at);
    if (c >= kStray) return nullptr;
    if (c >= 0x10000) units[count++] = static_cast<char16_t>(0xD7C0 + (c >> 10));
    units[count++] = static_cast<char16_t>(c >= 0x10000 ? 0xDC00 | (c & 0x3FF) : c);
  }
  check(env, napi_create_string_utf16(env, units, count, &string));
  return string;
}

}  // namespace lookaside
