#include "store/keyvi/header.h"

#include <charconv>
#include <map>

namespace lookaside {
namespace {

Bytes trimmed(Bytes text) {
  constexpr Bytes kPadding = " \t\r\n\"";
  const size_t first = text.find_first_not_of(kPadding);
  return first == Bytes::npos ? Bytes() : text.substr(first, text.find_last_not_of(kPadding) + 1 - first);
}

// The members of a JSON object, as text without its quotes. Only numbers are needed here, so nothing is unescaped.
class JsonRecord {
 public:
  explicit JsonRecord(Bytes json) {
    size_t start = 0;
    size_t depth = 0;
    bool quoted = false;
    Bytes name;
    for (size_t at = 0; at < json.size(); at++) {
      const char c = json[at];
      if (quoted) {
        if (c == '\\') at++;
        quoted = c != '"';
        continue;
      }
      quoted = c == '"';
      if (depth == 1 && (c == ':' || c == ',' || c == '}')) {
        const Bytes text = trimmed(json.substr(start, at - start));
        if (c != ':') members_[std::string(name)] = text;
        name = text;
        start = at + 1;
      }
      if ((c == '{' || c == '[') && depth++ == 0) start = at + 1;
      if (c == '}' || c == ']') depth--;
    }
    if (depth != 0 || quoted) throwDamage("a header is not JSON");
  }

  Bytes text(const std::string& name) const {
    const auto found = members_.find(name);
    return found == members_.end() ? Bytes() : found->second;
  }

  uint64_t number(const std::string& name) const {
    const std::string digits(text(name));
    uint64_t value = 0;
    const auto [end, error] = std::from_chars(digits.data(), digits.data() + digits.size(), value);
    if (error != std::errc() || end != digits.data() + digits.size()) throw Damage("a header gives no " + name);
    return value;
  }

 private:
  std::map<std::string, Bytes> members_;
};

Bytes takePart(ByteReader& reader, uint64_t length, const char* part) {
  if (length > reader.rest().size()) throw Damage(std::string("it is truncated, and ends inside its ") + part);
  return reader.take(length);
}

Bytes takeRecord(ByteReader& reader) {
  const uint32_t length = swapBytes32(load<uint32_t>(takePart(reader, 4, "headers").data()));
  return takePart(reader, length, "headers");
}

[[noreturn]] void refuse(const MappedFile& file, const std::string& what) {
  throw Error(Code::kBadFormat,
              file.path() + " is a keyvi file with " + what + ". Compile it with keyvi 0.7, or upgrade Lookaside.");
}

}  // namespace

KeyviHeader readKeyviHeader(const MappedFile& file) {
  ByteReader reader(file.bytes());
  takePart(reader, KeyviHeader::kMagic.size(), "headers");
  KeyviHeader header;
  header.record = takeRecord(reader);
  const JsonRecord dictionary(header.record);

  const uint64_t version = dictionary.number("version");
  if (version != 2 && version != 3) refuse(file, "format version " + std::to_string(version) + ", not 2 or 3");
  const uint64_t type = dictionary.number("value_store_type");
  if (type < 1 || type > 7 || type == 4) refuse(file, "values of the obsolete or unknown type " + std::to_string(type));
  if (dictionary.text("specialized_dict_properties").find("secondary_keys") != Bytes::npos) {
    throw Error(Code::kUnsupported, file.path() +
                                        " is a keyvi dictionary with secondary keys: each key starts with codes for "
                                        "its attributes, which no query here can supply. Compile it without them, "
                                        "putting the attributes in the keys.");
  }
  header.version = static_cast<unsigned>(version);
  header.type = static_cast<KeyviType>(type);
  header.root = dictionary.number("start_state");
  header.keys = dictionary.number("number_of_keys");

  const JsonRecord arrays(takeRecord(reader));
  if (arrays.number("version") < 2) refuse(file, "an automaton of the obsolete version 1");
  header.labels = takePart(reader, arrays.number("size"), "automaton");
  header.words = takePart(reader, 2 * header.labels.size(), "automaton");
  if (header.type == KeyviType::kString || header.type == KeyviType::kJson || header.type == KeyviType::kFloats) {
    const uint64_t length = JsonRecord(takeRecord(reader)).number("size");
    header.values = takePart(reader, length, "values");
  }
  return header;
}

}  // namespace lookaside
