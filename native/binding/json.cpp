#include "binding/arrays.h"
#include "binding/exports.h"
#include "json/fields.h"
#include "json/splitter.h"
#include "json/tape.h"

namespace lookaside {
namespace {

Bytes checkedJson(Bytes text) {
  if (text.size() > INT32_MAX) throw Error(Code::kLimit, "A line of JSON exceeds 2 GiB.");
  return text;
}

std::vector<std::string> namesFrom(Napi::Value value, ThreadState& state) {
  const auto array = value.As<Napi::Array>();
  std::vector<std::string> names;
  names.reserve(array.Length());
  for (uint32_t i = 0; i < array.Length(); i++) names.emplace_back(textFrom(array[i], state).bytes);
  return names;
}

// (text, start, framing, levels, tape) → the number of tokens
Napi::Value readJson(Call call, ThreadState& /*state*/) {
  const Bytes text = checkedJson(bytesFrom(call[0]));
  const auto framing = static_cast<JsonFraming>(integerFrom(call[2]));
  const Array<uint32_t> words = arrayOf<uint32_t>(call[4]);
  const Array<JsonToken> tape(reinterpret_cast<JsonToken*>(&words[0]),
                              words.size() * sizeof(uint32_t) / sizeof(JsonToken));
  return numberFrom(call.Env(), writeJsonTape(text, integerFrom(call[1]), framing, integerFrom(call[3]), tape));
}

// (query, columns, lines, cursor) → the number of records. The cursor is the rest of a `JsonBatch`.
Napi::Value pickJson(Call call, ThreadState& state) {
  const auto given = call[0].As<Napi::Object>();
  const JsonQuery query{namesFrom(given["paths"], state), namesFrom(given["refused"], state),
                        integerFrom(given["longestValue"])};
  const Columns columns = columnsFrom(call[1]);
  checkedJson(columns.source);
  const Array<uint32_t> cursor = arrayOf<uint32_t>(call[3]);
  Output& added = freshOutput(state);
  const JsonBatch batch = pickJsonFields(query, {0, cursor[0], cursor[1]}, columns, arrayOf<uint32_t>(call[2]), added);
  cursor[0] = static_cast<uint32_t>(batch.offset);
  cursor[1] = static_cast<uint32_t>(batch.lines);
  cursor[2] = batch.stopped ? 1 : 0;
  appendTo(call[1].As<Napi::Object>()["heap"], added);
  return numberFrom(call.Env(), batch.records);
}

// (path or undefined, whether it must be alone) → a splitter, which the garbage collector frees
Napi::Value createJsonSplitter(Call call, ThreadState& state) {
  std::optional<std::string> path;
  if (call[0].IsString()) path = textFrom(call[0], state).bytes;
  return Napi::External<JsonSplitter>::New(call.Env(), new JsonSplitter(path, call[1].As<Napi::Boolean>()),
                                           [](Napi::Env /*env*/, JsonSplitter* splitter) { delete splitter; });
}

// (splitter, piece, whether it is the last, a `ByteWriter` for the lines) → its findings
Napi::Value splitJson(Call call, ThreadState& state) {
  const Napi::Env env = call.Env();
  JsonSplitter& splitter = *call[0].As<Napi::External<JsonSplitter>>().Data();
  Output& lines = freshOutput(state);
  splitter.split(checkedJson(bytesFrom(call[1])), call[2].As<Napi::Boolean>(), lines);
  appendTo(call[3], lines);

  const JsonSplitter::Findings& findings = splitter.findings();
  auto others = Napi::Array::New(env);
  for (const std::string& path : findings.others) others[others.Length()] = path;
  auto result = Napi::Object::New(env);
  result["documents"] = numberFrom(env, findings.documents);
  result["found"] = findings.found;
  result["isMap"] = findings.isMap;
  result["others"] = others;
  result["fault"] = static_cast<unsigned>(findings.fault);
  result["step"] = findings.step;
  result["faultAt"] = numberFrom(env, findings.faultAt);
  result["rest"] = findings.rest;
  result["heldBytes"] = numberFrom(env, splitter.heldBytes());
  return result;
}

}  // namespace

void defineJson(Napi::Object exports) {
  define<readJson>(exports, "readJson");
  define<pickJson>(exports, "pickJson");
  define<createJsonSplitter>(exports, "createJsonSplitter");
  define<splitJson>(exports, "splitJson");
}

}  // namespace lookaside
