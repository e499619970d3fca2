// What the addon keeps for each JavaScript thread. Node.js destroys it when the thread ends, however it ends, and that
// releases whatever the thread left open.
#pragma once

#include <napi.h>

#include <memory>
#include <optional>
#include <vector>

#include "binding/script_decompressor.h"
#include "binding/script_stop_check.h"
#include "columns/output.h"
#include "search/entry.h"

namespace lookaside {

// Something that JavaScript holds by number and releases by hand. Finalizers would come too late: they do not run
// during synchronous code.
class Resource {
 public:
  virtual ~Resource() = default;
};

class ThreadState {
 public:
  explicit ThreadState(Napi::Env env) : stopCheck(env) {}

  static ThreadState& of(Napi::Env env) { return *env.GetInstanceData<ThreadState>(); }

  uint32_t hold(std::unique_ptr<Resource> resource) {
    if (freeSlots_.empty()) {
      freeSlots_.push_back(static_cast<uint32_t>(resources_.size()));
      resources_.emplace_back();
    }
    const uint32_t slot = freeSlots_.back();
    freeSlots_.pop_back();
    resources_[slot] = std::move(resource);
    return slot;
  }

  template <class T>
  T& get(Napi::Value number) {
    const uint32_t slot = number.As<Napi::Number>();
    Resource* resource = slot < resources_.size() ? resources_[slot].get() : nullptr;
    T* found = nullptr;
    if constexpr (std::is_final_v<T>) {
      // The same test as below, without a walk through the class hierarchy on every lookup.
      if (resource != nullptr && typeid(*resource) == typeid(T)) found = static_cast<T*>(resource);
    } else {
      found = dynamic_cast<T*>(resource);
    }
    if (found == nullptr) throw Error(Code::kClosed, "This was closed already.");
    return *found;
  }

  void release(Napi::Value number) {
    get<Resource>(number);
    const uint32_t slot = number.As<Napi::Number>();
    resources_[slot].reset();
    freeSlots_.push_back(slot);
  }

  // Given by src/addon.ts.
  Napi::FunctionReference makeError;
  Napi::FunctionReference makeArray;
  Napi::FunctionReference allocate;
  ScriptDecompressor decompressor;
  ScriptStopCheck stopCheck;
  Napi::Reference<Napi::ArrayBuffer> rowsBuffer;
  char* rows = nullptr;
  size_t rowsCapacity = 0;

  // Reused from call to call.
  std::string text;
  std::string joinedKey;
  std::u16string wideText;
  std::vector<std::optional<Bytes>> keys;
  std::vector<Value> values;
  std::vector<napi_value> items;
  Output output;

 private:
  std::vector<std::unique_ptr<Resource>> resources_;
  std::vector<uint32_t> freeSlots_;
};

}  // namespace lookaside
