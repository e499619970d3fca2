// Typed arrays and `Columns`, as the kernels take them.
#pragma once

#include "binding/convert.h"
#include "columns/columns.h"

namespace lookaside {

// A typed array whose items have the size of `T`.
template <class T>
Array<T> arrayOf(Napi::Value value) {
  napi_typedarray_type type{};
  size_t length = 0;
  void* data = nullptr;
  check(value.Env(), napi_get_typedarray_info(value.Env(), value, &type, &length, &data, nullptr, nullptr));
  const bool fits = sizeof(T) == 1 || type == napi_float64_array ||
                    (sizeof(T) == 4 && (type == napi_int32_array || type == napi_uint32_array));
  if (!fits) throw Napi::TypeError::New(value.Env(), "A kernel was given the wrong kind of array.");
  return {static_cast<T*>(data), length};
}

// A `Columns` of src/values/columns.ts.
inline Columns columnsFrom(Napi::Value value) {
  const auto given = value.As<Napi::Object>();
  const auto heap = given.Get("heap").As<Napi::Object>();
  return {integerFrom(given["capacity"]), arrayOf<CellType>(given["types"]), arrayOf<uint64_t>(given["doubles"]),
          bytesFrom(given["source"]), bytesFrom(heap["bytes"]).substr(0, integerFrom(heap["length"]))};
}

// The thread's `Output`, empty. A kernel writes there, and `appendTo` then hands the bytes to JavaScript.
inline Output& freshOutput(ThreadState& state) {
  state.output.clear();
  return state.output;
}

// Moves `output` to the end of a `ByteWriter` of src/values/byte-writer.ts, such as the heap of some `Columns`.
inline void appendTo(Napi::Value writer, Output& output) {
  if (output.size() == 0) return;
  const auto object = writer.As<Napi::Object>();
  const Napi::Value at =
      object.Get("skip").As<Napi::Function>().Call(object, {numberFrom(writer.Env(), output.size())});
  const Bytes room = slice(bytesFrom(object["bytes"]), integerFrom(at), output.size());
  output.bytes().copy(const_cast<char*>(room.data()), room.size());
  output.clear();
}

}  // namespace lookaside
