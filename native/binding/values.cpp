// Makes the strings of a result.
//
// Decoding the whole buffer in JavaScript and slicing it would be as fast, but each slice would keep the whole alive.
// Storing into an array through Node-API costs more than making the string, so the strings are instead passed as the
// arguments of one call to a function that returns its arguments.
#include "binding/exports.h"
#include "binding/rows.h"
#include "columns/message_pack.h"

namespace lookaside {
namespace {

// Keeps the number of arguments well within the stack.
constexpr size_t kMaxRows = 256;
constexpr size_t kMaxFields = 32;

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

  napi_value fields(Bytes bytes) {
    ByteReader reader(bytes);
    if (readPacked(reader).kind != PackedItem::Kind::kObject) return nullptr;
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
    using Kind = PackedItem::Kind;
    switch (const PackedItem item = readPacked(reader); item.kind) {
      case Kind::kText:
        return stringFrom(env_, item.bytes, state_);
      case Kind::kInteger:
        if (item.number <= INT32_MAX) return integer(static_cast<int32_t>(item.number));
        return numberFrom(env_, item.number);
      case Kind::kDouble:
        return Napi::Number::New(env_, item.asDouble());
      case Kind::kNull:
        return env_.Null();
      case Kind::kFalse:
      case Kind::kTrue:
        return Napi::Boolean::New(env_, item.kind == Kind::kTrue);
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
  const uint64_t first = integerFrom(call[1]);
  const bool withKeys = call[3].As<Napi::Boolean>();

  ValueMaker make(call.Env(), state);
  state.items.resize(withKeys ? 2 * count : count);
  for (size_t i = 0; i < count; i++) {
    const Row row = rowAt(buffer, first + i);
    napi_value value = make.value(row.tag, valueIn(buffer, row));
    state.items[i] = value;
    if (withKeys) state.items[count + i] = make.string(slice(buffer, row.keyStart, row.valueStart - row.keyStart));
  }
  return state.makeArray.Value().Call(state.items);
}

}  // namespace

void defineValues(Napi::Object exports) { define<materialise>(exports, "materialise"); }

}  // namespace lookaside
