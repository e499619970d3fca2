// The calls that look something up. Most answer with rows; see rows.h.
#include "binding/open_dictionary.h"
#include "binding/rows.h"
#include "store/formats.h"
#include "store/words/linker.h"

namespace lookaside {
namespace {

// Mirrored in src/addon.ts.
enum class Search : uint8_t { kFuzzy, kComplete, kLongestPrefix, kNear, kExtract, kSimilar, kCompleteWords };

const Queries::Matches& dispatch(Dictionary& dictionary, Search search, const Query& query) {
  switch (search) {
    case Search::kFuzzy:
      return dictionary.queries("fuzzy").fuzzy(query);
    case Search::kComplete:
      return dictionary.queries("complete").complete(query);
    case Search::kLongestPrefix:
      return dictionary.queries("longestPrefix").longestPrefix(query);
    case Search::kNear:
      return dictionary.queries("near").near(query);
    case Search::kSimilar:
      return dictionary.wordQueries("similar").similar(query);
    case Search::kCompleteWords:
      return dictionary.wordQueries("completeWords").completeWords(query);
    default:
      return dictionary.queries("extract").extract(query);
  }
}

const Queries::Matches& run(Dictionary& dictionary, Search search, const Query& query) {
  // The other searches cost too much to be retraced, or gain nothing by it.
  constexpr size_t kLongestRetracedText = 1024;
  const bool walks = search == Search::kFuzzy || search == Search::kComplete;
  if (Pager::current != nullptr && (!walks || query.text.size() > kLongestRetracedText)) Pager::current->bePatient();
  const Queries::Matches& matches = dispatch(dictionary, search, query);
  dictionary.askForValues(matches, query.limit);
  return matches;
}

// As much of a text as a search needs, so that one for prefixes costs what its match does, however long the text is.
// `read(length)` gives at least that many of the text's bytes, or all.
template <class Read>
Bytes neededText(Dictionary& dictionary, Search search, Read&& read) {
  if (search != Search::kLongestPrefix && search != Search::kNear) return read(SIZE_MAX);
  Queries& queries = dictionary.queries(search == Search::kNear ? "near" : "longestPrefix");
  for (size_t length = 128;; length *= 4) {
    const Bytes start = read(length);
    if (start.size() < length || queries.keysPartWithin(start)) return start;
  }
}

Search searchFrom(Napi::Value number) { return static_cast<Search>(integerFrom(number)); }

int editsFrom(Napi::Value number) {
  return std::clamp<int>(number.As<Napi::Number>().Int32Value(), kAutoEdits, kMaxEdits);
}

// Reads (bytes, spans, count) from the second argument on. A span that runs backwards stands for no key.
const std::vector<std::optional<Bytes>>& keysFrom(Call call, ThreadState& state) {
  const Bytes bytes = bytesFrom(call[1]);
  const Bytes spans = bytesFrom(call[2]);
  state.keys.resize(std::min<uint64_t>(integerFrom(call[3]), spans.size() / 8));
  for (size_t i = 0; i < state.keys.size(); i++) {
    const auto start = load<uint32_t>(spans.data() + 8 * i);
    const auto end = load<uint32_t>(spans.data() + 8 * i + 4);
    const bool given = start <= end && end <= bytes.size();
    state.keys[i] = given ? std::optional(Bytes(bytes.data() + start, end - start)) : std::nullopt;
  }
  return state.keys;
}

// Joins the arguments from the second on. JavaScript would have to make a new string of them, at twice the cost.
Text keyFrom(Call call, ThreadState& state) {
  if (call.Length() <= 2) return textFrom(call[1], state);
  std::string& joined = state.joinedKey;
  joined.clear();
  bool wellFormed = true;
  for (size_t i = 1; i < call.Length(); i++) {
    const Text part = textFrom(call[i], state);
    wellFormed &= part.wellFormed;
    if (i + 1 < call.Length()) {
      appendLeadingPart(joined, part.bytes);
    } else {
      joined += part.bytes;
    }
  }
  return {joined, false, wellFormed};
}

Value& valueOf(Value& value) { return value; }
Value& valueOf(Entry& entry) { return entry.value; }
Value& valueOf(Match& match) { return match.entry.value; }

// Rows of matches, entries or values, with the values plain.
template <class Item>
Napi::Value answer(Call call, ThreadState& state, Dictionary& dictionary, const std::vector<Item>& items) {
  if (!dictionary.isCompressed()) return writeRows(call.Env(), state, items);
  std::vector<Item> plain = items;
  Expansion expansion = dictionary.expansion();
  for (Item& item : plain) expansion.add(valueOf(item));
  expansion.finish();
  return writeRows(call.Env(), state, plain);
}

// What `get` returns for a plain value.
inline Napi::Value answerOne(Napi::Env env, ThreadState& state, const Value& value) {
  if (value.tag == Tag::kMissing) return {};
  if (value.tag == Tag::kTrue) return Napi::Boolean::New(env, true);
  if (value.tag == Tag::kText && value.bytes.size() <= state.rowsCapacity) {
    // From a copy: the engine must not meet bytes that change while it reads them.
    const Bytes copy(state.rows, value.bytes.copy(state.rows, state.rowsCapacity));
    if (napi_value string = stringFrom(env, copy, state)) return {env, string};
  }
  const Napi::Value rows = writeRows(env, state, &value, 1);
  return rows.IsEmpty() ? env.Null() : rows;
}

Value find(Dictionary& dictionary, const Text& key) { return key.wellFormed ? dictionary.find(key.bytes) : Value(); }

// (dictionary, …parts) → a string, true, undefined for a miss, or else rows, with null for the thread's own
Napi::Value get(Call call, ThreadState& state) {
  Dictionary& dictionary = dictionaryOf(call, state);
  const Text key = keyFrom(call, state);
  return dictionary.read([&]() -> Napi::Value {
    Value value = find(dictionary, key);
    if (!isPacked(value.tag)) return answerOne(call.Env(), state, value);
    Expansion expansion = dictionary.expansion();
    expansion.add(value);
    expansion.finish();
    return answerOne(call.Env(), state, value);
  });
}

// (dictionary, …parts) → boolean
Napi::Value has(Call call, ThreadState& state) {
  Dictionary& dictionary = dictionaryOf(call, state);
  const Text key = keyFrom(call, state);
  return Napi::Boolean::New(call.Env(), dictionary.read([&] { return find(dictionary, key).tag != Tag::kMissing; }));
}

// (dictionary, bytes, spans, count) → a row for each key
Napi::Value findMany(Call call, ThreadState& state) {
  Dictionary& dictionary = dictionaryOf(call, state);
  return dictionary.read([&] {
    dictionary.findMany(keysFrom(call, state), state.values);
    return answer(call, state, dictionary, state.values);
  });
}

// (dictionary, bytes, spans, count, room) → a row for each of the first keys, as many as have `room` bytes of values
// between them, and at least one. With no room, a row for each key that only says whether it was found.
Napi::Value findSome(Call call, ThreadState& state) {
  Dictionary& dictionary = dictionaryOf(call, state);
  const uint64_t room = integerFrom(call[4]);
  return dictionary.read([&] {
    dictionary.findMany(keysFrom(call, state), state.values);
    Expansion expansion = dictionary.expansion();
    size_t count = 0;
    for (uint64_t taken = 0; count < state.values.size(); count++) {
      Value& value = state.values[count];
      if (room == 0) value = {{}, value.tag == Tag::kMissing ? Tag::kMissing : Tag::kTrue};
      expansion.add(value);
      taken += value.bytes.size();
      if (taken > room && count > 0) break;
    }
    expansion.finish();
    return writeRows(call.Env(), state, state.values.data(), count);
  });
}

// The best candidate that scores under `ceiling`, for a query whose `minScore` left at most one match.
const Match* runnerUp(Dictionary& dictionary, Search search, Query query, uint32_t ceiling) {
  query.minScore = 0;
  query.limit = 2;
  for (const Match& match : run(dictionary, search, query)) {
    if (match.score < ceiling) return &match;
  }
  return nullptr;
}

// Appends the rows that `searchMany` gives for a key, but for the miss.
void appendBest(Dictionary& dictionary, Search search, const Query& query, std::vector<Match>& best) {
  const auto& matches = run(dictionary, search, query);
  if (isPostponed()) return;
  const size_t found = std::min(matches.size(), query.limit);
  best.insert(best.end(), matches.data(), matches.data() + found);
  if (query.minScore == 0 || found >= std::min<size_t>(query.limit, 2)) return;
  if (const Match* next = runnerUp(dictionary, search, query, found == 0 ? UINT32_MAX : best.back().score)) {
    best.push_back(*next);
  }
}

// (dictionary, bytes, spans, count, search, maxEdits, limit, minScore, room) → for each key its `limit` best matches,
// or fewer and then a miss. Where `minScore` leaves fewer than two, the next candidate follows them all the same. Once
// the rows take `room` bytes, the remaining keys get none; the first always does.
Napi::Value searchMany(Call call, ThreadState& state) {
  Dictionary& dictionary = dictionaryOf(call, state);
  const Search search = searchFrom(call[4]);
  Query query;
  query.maxEdits = editsFrom(call[5]);
  query.limit = std::max<uint64_t>(integerFrom(call[6]), 1);
  query.minScore = call[7].As<Napi::Number>().DoubleValue();
  query.findsTies = true;
  const uint64_t room = integerFrom(call[8]);
  return dictionary.read([&] {
    const std::vector<std::optional<Bytes>>& keys = keysFrom(call, state);
    // Searches may end in any order.
    std::vector<Match> found;
    std::vector<std::pair<size_t, size_t>> places(keys.size());
    size_t answered = keys.size();
    uint64_t taken = 0;
    dictionary.search(keys.size(), [&](size_t i) {
      countSteps();
      if (taken > room && i > 0) answered = std::min(answered, i);
      if (i >= answered || !keys[i]) return;
      query.text = neededText(dictionary, search, [&](size_t length) { return keys[i]->substr(0, length); });
      places[i].first = found.size();
      appendBest(dictionary, search, query, found);
      places[i].second = found.size();
      for (size_t row = places[i].first; row < found.size(); row++) {
        taken += sizeof(Row) + found[row].entry.key.size() + found[row].entry.value.bytes.size();
      }
    });
    places.resize(answered);
    std::vector<Match> best;
    best.reserve(std::max(found.size(), keys.size()));
    for (const auto& [begin, end] : places) {
      best.insert(best.end(), found.data() + begin, found.data() + end);
      if (end - begin < query.limit) best.emplace_back();
    }
    return answer(call, state, dictionary, best);
  });
}

// Reads (bytes, spans, count, weights) from the second argument on, and calls `visit(key, weights)` for each key in
// turn. Linking costs too much to be retraced, and an attempt that is patient is made only once.
template <class Visit>
void forEachLinked(Call call, ThreadState& state, Dictionary& dictionary, Visit&& visit) {
  std::vector<double> weights(dictionary.linker().featureCount());
  bytesFrom(call[4]).copy(reinterpret_cast<char*>(weights.data()), weights.size() * sizeof(double));
  const std::vector<std::optional<Bytes>>& keys = keysFrom(call, state);
  dictionary.search(keys.size(), [&](size_t i) {
    countSteps();
    if (Pager::current != nullptr) Pager::current->bePatient();
    visit(keys[i].value_or(""), weights.data());
  });
}

// (dictionary, bytes, spans, count, weights, limit, room) → rows as `searchMany` gives them, the surest links first
Napi::Value linkMany(Call call, ThreadState& state) {
  Dictionary& dictionary = dictionaryOf(call, state);
  const uint64_t limit = std::max<uint64_t>(integerFrom(call[5]), 1);
  const uint64_t room = integerFrom(call[6]);
  return dictionary.read([&] {
    Expansion expansion = dictionary.expansion();
    std::vector<Link> links;
    uint64_t taken = 0;
    forEachLinked(call, state, dictionary, [&](Bytes key, const double* weights) {
      if (taken > room) return;
      const size_t first = links.size();
      dictionary.linker().link(key, weights, limit, expansion, links);
      for (size_t row = first; row < links.size(); row++) {
        taken += sizeof(Row) + links[row].match.entry.key.size() + links[row].match.entry.value.bytes.size();
      }
      if (links.size() - first < limit) links.emplace_back();
    });
    return writeRows(call.Env(), state, links);
  });
}

// (dictionary, bytes, spans, count, weights) → 32-bit floats. For each key: how many candidates follow, and for each
// of those its resemblance and its features.
Napi::Value linkFeatures(Call call, ThreadState& state) {
  Dictionary& dictionary = dictionaryOf(call, state);
  return dictionary.read([&] {
    Expansion expansion = dictionary.expansion();
    Linker& linker = dictionary.linker();
    std::vector<float> floats;
    const auto put = [&](double number) { floats.push_back(static_cast<float>(number)); };
    forEachLinked(call, state, dictionary, [&](Bytes key, const double* weights) {
      const auto& candidates = linker.candidatesOf(key, weights, expansion);
      put(static_cast<double>(candidates.size()));
      for (const Linker::Candidate& candidate : candidates) {
        put(candidate.resemblance);
        std::for_each(candidate.features, candidate.features + linker.featureCount(), put);
      }
    });
    const Bytes bytes(reinterpret_cast<const char*>(floats.data()), floats.size() * sizeof(float));
    Napi::ArrayBuffer buffer = newBuffer(call.Env(), bytes.size());
    bytes.copy(static_cast<char*>(buffer.Data()), bytes.size());
    return buffer;
  });
}

// (dictionary, search, text, maxEdits, limit, prefix characters, mode) → rows. The mode is `transpositions`,
// `boundaries` or `minScore`, whichever the search has.
Napi::Value search(Call call, ThreadState& state) {
  Dictionary& dictionary = dictionaryOf(call, state);
  const Search search = searchFrom(call[1]);
  Query query;
  query.fromString = call[2].IsString();
  query.maxEdits = editsFrom(call[3]);
  query.limit = integerFrom(call[4]);
  query.prefixChars = integerFrom(call[5]);
  query.minScore = call[6].As<Napi::Number>().DoubleValue();
  const auto mode = static_cast<uint8_t>(query.minScore);
  query.transpositions = mode != 0;
  query.boundaries = static_cast<Boundaries>(mode);
  return dictionary.read([&] {
    query.text = neededText(dictionary, search, [&](size_t length) { return textFrom(call[2], state, length).bytes; });
    if (query.text.size() > 1 << 30) throw Error(Code::kLimit, "The text exceeds 1 GiB. Search it in parts.");
    const Queries::Matches* matches = nullptr;
    const auto attempt = [&](size_t /*number*/) { matches = &run(dictionary, search, query); };
    dictionary.search(1, std::cref(attempt));
    return answer(call, state, dictionary, *matches);
  });
}

// (dictionary, wanted, prefix?, gte?, lt?, resume?) → rows; while more follow, a last one whose key is the next
// `resume`
Napi::Value list(Call call, ThreadState& state) {
  Dictionary& dictionary = dictionaryOf(call, state);
  const auto optional = [&](size_t i) {
    return call[i].IsUndefined() ? std::nullopt : std::optional(bytesFrom(call[i]));
  };
  return dictionary.read([&] {
    Page page;
    page.wanted = integerFrom(call[1]);
    const std::optional<Bytes> resume = dictionary.list({optional(2), optional(3), optional(4)}, optional(5), page);
    if (resume) page.entries.push_back({*resume, {}});
    return answer(call, state, dictionary, page.entries);
  });
}

// (text, fold) → string
Napi::Value foldText(Call call, ThreadState& state) {
  Arena arena;
  Folder folder(static_cast<uint8_t>(integerFrom(call[1])));
  return Napi::String::New(call.Env(), std::string(folder.fold(textFrom(call[0], state).bytes, arena)));
}

// (key, fold, shards) → the number of the key's shard
Napi::Value shardOf(Call call, ThreadState& state) {
  Arena arena;
  Folder folder(static_cast<uint8_t>(integerFrom(call[1])));
  const Bytes folded = folder.fold(textFrom(call[0], state).bytes, arena);
  return numberFrom(call.Env(), routeByChecksum(folded, std::clamp<uint64_t>(integerFrom(call[2]), 1, UINT16_MAX)));
}

}  // namespace

void defineQueries(Napi::Object exports) {
  define<get>(exports, "get");
  define<has>(exports, "has");
  define<findMany>(exports, "findMany");
  define<findSome>(exports, "findSome");
  define<searchMany>(exports, "searchMany");
  define<linkMany>(exports, "linkMany");
  define<linkFeatures>(exports, "linkFeatures");
  define<search>(exports, "search");
  define<list>(exports, "list");
  define<foldText>(exports, "foldText");
  define<shardOf>(exports, "shardOf");
}

}  // namespace lookaside
