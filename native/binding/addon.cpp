#include <array>

#include "binding/convert.h"
#include "binding/exports.h"
#include "compile/grouper.h"
#include "compile/range_writer.h"

namespace lookaside {
namespace {

constexpr std::array kCodeNames{"NOT_FOUND",   "BAD_FORMAT",    "CORRUPT",   "FILE_CHANGED", "CLOSED",
                                "UNSUPPORTED", "DUPLICATE_KEY", "BAD_INPUT", "LIMIT",        "IO"};

Napi::Error makeError(Napi::Env env, Code code, const std::string& message, Napi::Value cause = {}) {
  const Napi::Value name = Napi::String::New(env, kCodeNames.at(static_cast<size_t>(code)));
  const Napi::Value text = Napi::String::New(env, message);
  return {env, ThreadState::of(env).makeError.Call({name, text, cause.IsEmpty() ? env.Undefined() : cause})};
}

Napi::Value setUp(Call call, ThreadState& state) {
  state.makeError = Napi::Persistent(call[0].As<Napi::Function>());
  state.makeArray = Napi::Persistent(call[1].As<Napi::Function>());
  auto rows = call[2].As<Napi::ArrayBuffer>();
  state.rowsBuffer = Napi::Persistent(rows);
  state.rows = static_cast<char*>(rows.Data());
  state.rowsCapacity = rows.ByteLength();
  state.decompressor.use(call[3].As<Napi::Function>());
  state.allocate = Napi::Persistent(call[4].As<Napi::Function>());
  return {};
}

Napi::Value setStopFlag(Call call, ThreadState& state) {
  state.stopCheck.watch(call[0].As<Napi::Int32Array>());
  return {};
}

Napi::Value release(Call call, ThreadState& state) {
  state.release(call[0]);
  return {};
}

// (bytes) → whether the system would give the process that much more memory
Napi::Value hasRoom(Call call, ThreadState& /*state*/) {
  try {
    Pages::zeroed(integerFrom(call[0]));
    return Napi::Boolean::New(call.Env(), true);
  } catch (const std::bad_alloc&) {
    return Napi::Boolean::New(call.Env(), false);
  }
}

Napi::Object initialise(Napi::Env env, Napi::Object exports) {
  env.SetInstanceData(new ThreadState(env));
  define<setUp>(exports, "setUp");
  define<setStopFlag>(exports, "setStopFlag");
  define<release>(exports, "release");
  define<hasRoom>(exports, "hasRoom");
  defineDictionaries(exports);
  defineQueries(exports);
  defineValues(exports);
  defineJson(exports);
  defineWork(exports);
  defineBuilds(exports);
  defineKernels(exports);
  defineParquet(exports);
  return exports;
}

}  // namespace

Napi::Error currentError(Napi::Env env) {
  try {
    throw;
  } catch (const DuplicateKey& error) {
    auto cause = Napi::Object::New(env);
    cause["key"] = Napi::Buffer<char>::Copy(env, error.key.data(), error.key.size());
    cause["firstRow"] = static_cast<double>(error.firstRow);
    cause["secondRow"] = static_cast<double>(error.secondRow);
    return makeError(env, error.code(), error.what(), cause);
  } catch (const BadRange& error) {
    auto cause = Napi::Object::New(env);
    cause["key"] = Napi::Buffer<char>::Copy(env, error.key.data(), error.key.size());
    cause["row"] = static_cast<double>(error.row);
    cause["fault"] = static_cast<unsigned>(error.fault);
    return makeError(env, error.code(), error.what(), cause);
  } catch (const Error& error) {
    return makeError(env, error.code(), error.what());
  } catch (const std::bad_alloc&) {
    return makeError(
        env, Code::kLimit,
        "Out of memory. Lower " + either("memoryBytes", "--memory") + ", or ask for fewer results at once.");
  } catch (const std::exception& error) {
    return makeError(env, Code::kIo, error.what());
  }
}

NODE_API_MODULE(lookaside, initialise)

}  // namespace lookaside
