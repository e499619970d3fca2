// Makes the strings of a result.
//
// Decoding the whole buffer in JavaScript and slicing it would be as fast, but each slice would keep the whole alive.
// Storing into an array through Node-API costs more than making the string, so the strings are instead passed as the
// arguments of one call to a function that returns its arguments.
#include "binding/exports.h"
#include "binding/rows.h"

namespace lookaside {
namespace {

// Keeps the number of arguments well within the stack.
constexpr size_t kMaxRows = 256;
constexpr size_t kMaxFields = 32;

template <class T>
T bigEndian(ByteReader& reader) {
  uint64_t bits = 0;
  for (const char byte : reader.take(sizeof(T))) bits = bits << 8 | static_cast<uint8_t>(byte);
  return load<T>(bytesOf(bits).data());
}

class ValueMaker {
 public:
  ValueMaker(Napi::Env env, ThreadState& state) : env_(env), state_(state), undefined_(env.Undefined()) {}

  napi_value string(Bytes bytes) { return orUndefined(stringFrom(env_, bytes, state_)); }

  // A string, `true`, or for a flat object the number of fields that were appended to the items. Anything else, and
  // any large value, is `undefined` and left to JavaScript.
  napi_value value(Tag tag, Bytes bytes) {
    if (bytes.size() >= kLargeValueBytes) return undefined_;
    if (tag == Tag::kText) return string(bytes);
    if (tag == Tag::kTrue) return true_ != nullptr ? true_ : true_ = Napi::Boolean::New(env_, true);
    return tag == Tag::kMessagePack ? orUndefined(fields(bytes)) : undefined_;
  }

 private:
  napi_value orUndefined(napi_value value) const { return value != nullptr ? value : undefined_; }

  napi_value integer(int32_t number) const {
    napi_value value = nullptr;
    check(env_, napi_create_int32(env_, number, &value));
    return value;
  }

  // An object is its shape's number, in one byte or two, and then its fields.
  napi_value fields(Bytes bytes) {
    const uint8_t first = bytes.empty() ? 0 : load<uint8_t>(bytes.data());
    if (first < 0x40 || first >= 0x80) return nullptr;
    ByteReader reader(bytes);
    reader.take(first < 0x60 ? 1 : 2);
    std::vector<napi_value>& items = state_.items;
    const size_t before = items.size();
    while (!reader.done()) {
      napi_value field = items.size() - before < kMaxFields ? scalar(reader) : nullptr;
      if (field == nullptr) {
        items.resize(before);
        return nullptr;
      }
      items.push_back(field);
    }
    return integer(static_cast<int32_t>(items.size() - before));
  }

  // Null for anything but a string, a number, a boolean or null.
  napi_value scalar(ByteReader& reader) {
    const auto type = reader.fixed<uint8_t>();
    if (type >= 0xA0 && type < 0xC0) return stringFrom(env_, reader.take(type & 0x1F), state_);
    if (type < 0x40 || type >= 0xE0) return integer(static_cast<int8_t>(type));
    switch (type) {
      case 0xC0:
        return env_.Null();
      case 0xC2:
      case 0xC3:
        return Napi::Boolean::New(env_, type == 0xC3);
      case 0xCB:
        return Napi::Number::New(env_, bigEndian<double>(reader));
      case 0xCC:
        return integer(bigEndian<uint8_t>(reader));
      case 0xCD:
        return integer(bigEndian<uint16_t>(reader));
      case 0xCE:
        return Napi::Number::New(env_, bigEndian<uint32_t>(reader));
      case 0xD0:
        return integer(bigEndian<int8_t>(reader));
      case 0xD1:
        return integer(bigEndian<int16_t>(reader));
      case 0xD2:
        return integer(bigEndian<int32_t>(reader));
      case 0xD9:
        return stringFrom(env_, reader.take(bigEndian<uint8_t>(reader)), state_);
      case 0xDA:
        return stringFrom(env_, reader.take(bigEndian<uint16_t>(reader)), state_);
      default:
        return nullptr;
    }
  }

  Napi::Env env_;
  ThreadState& state_;
  napi_value undefined_;
  napi_value true_ = nullptr;
};

// (rows or undefined for the thread's own, first row, count, with keys) → [values…, keys…, fields…]
Napi::Value materialise(Call call, ThreadState& state) {
  const Bytes buffer = call[0].IsUndefined() ? Bytes(state.rows, state.rowsCapacity) : bytesFrom(call[0]);
  const size_t count = std::min<uint64_t>(integerFrom(call[2]), kMaxRows);
  const Bytes table = slice(buffer, kRowsHeadBytes + integerFrom(call[1]) * sizeof(Row), count * sizeof(Row));
  const bool withKeys = call[3].As<Napi::Boolean>();

  ValueMaker make(call.Env(), state);
  state.items.resize(withKeys ? 2 * count : count);
  for (size_t i = 0; i < count; i++) {
    const auto row = load<Row>(table.data() + i * sizeof(Row));
    napi_value value = make.value(row.tag, slice(buffer, row.valueStart, row.valueEnd - row.valueStart));
    state.items[i] = value;
    if (withKeys) state.items[count + i] = make.string(slice(buffer, row.keyStart, row.valueStart - row.keyStart));
  }
  return state.makeArray.Value().Call(state.items);
}

}  // namespace

void defineValues(Napi::Object exports) { define<materialise>(exports, "materialise"); }

}  // namespace lookaside
