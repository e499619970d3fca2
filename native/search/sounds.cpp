#include "search/sounds.h"

#include <algorithm>

#include "io/stop_check.h"
#include "text/unicode.h"

namespace lookaside {
namespace {

// From this cost on, a difference is likely but still counts as one.
constexpr unsigned kUnexplained = 5;
constexpr unsigned kDoubledLetter = 1;

// Each rule is `foreign=latin`, with commas between the choices of a side. An empty side adds or drops one letter.
struct Rules {
  uint8_t scripts;
  unsigned cost;
  Bytes list;
};
constexpr uint8_t kVowelled = kForeign & ~kAbjad;
constexpr Rules kRules[] = {
    {kForeign, 1, "k=c,q,ck ks=x f=ph v=w y=i,j i=y j=y,i dzh=j,dj kh=h,ch sh=sch,ch t=th ts=z,c,tz u=ou,oo i=ee"},
    {kForeign, 2, "z=s s=c,z,sz zh=j,g,z dzh=g,zh,c ch=c,cz,tsch,tch sh=s,sz,x g=gu,gh kv=qu k=qu,ch j=g w=v b=v"},
    {kForeign, 4, "=h,e h= y= =y"},
    {kVowelled, 3, "kh=j,g,k g=h v=u,b u=w,o e=ae,ai,a,oe,ie,ei i=ie,ea,e o=au,eau,ou,ow,u ay,aj,ai=ei,i,y oy,oj=eu"},
    {kVowelled, 3, "yu=u,ue ya=a ey,ej,ei=a,e f=v ts=s,t,x ch=q,j,zh,k tsz=j,z a=u au=ow,ou ua=oi n=ng nj,ny=n,gn l=r"},
    {kVowelled, 6, "a,e,i,o,u=a,e,i,o,u a,e,i,o,u= =a,i,o,u,r,s,t,w t=d d=t p=b b=p k=g g=k m=n n=m"},
    {kGreek, 1, "mp=b,mb nt=d,nd gk=g,ng gg=ng tz=j,dj,dz,g,c,zh ts=ch,c,cz,tsch ou=u,w,oo ch=h,kh,j s=sh,sch,ch v=b"},
    {kGreek, 2, "gi=y,j g=y,j z=zh,j ai=e ei,oi=i,y i=e y=u gou=w,gu"},
    {kSyllabary, 1, "r=l u,o= eu=,r b=v p=f j=z,g eo=er,u,o,ur,a,e,or ae=a =r ch=t,ts,c,z,q sh=s,c,x s=th,sh,x h=f,j"},
    {kSyllabary, 2, "i= ts=t g=k k=g d=t b=p p=b n=m ru=l,r su=s"},
    {kAlphabet, 2, "a= ph=f dh=d th=t"},
    {kAbjad, 1, "=a,e a=e y=e w=u,o,ou v=u,o,b b=p f=v,p p=f q=k,c,g h=a,e gh=g ay=i,e aw,av=o,u tsh=ch,c dh=z,d"},
    {kAbjad, 3, "=i,o,u a=o,i,u d=z,dh th=s j=dj,zh k=g,kh ts=s,ch g=j z=j kh=k"},
    {kAbjad, 4, "a= al=,a,e"},
};

// Calls `visit` with each piece of `text` between separators.
template <class Visit>
void forEachPiece(Bytes text, char separator, Visit&& visit) {
  for (size_t start = 0; start <= text.size();) {
    const size_t end = std::min(text.find(separator, start), text.size());
    visit(text.substr(start, end - start));
    start = end + 1;
  }
}

struct Rule {
  uint8_t scripts;
  unsigned cost;
  Bytes foreign;
  Bytes latin;
};

// Never destroyed: workers may still be running while the main thread exits.
const std::vector<Rule>& soundRules() {
  static const auto* all = [] {
    auto* parsed = new std::vector<Rule>{{kForeign, 2, " ", ""}, {kForeign, 2, "", " "}};
    for (const Rules& rules : kRules) {
      forEachPiece(rules.list, ' ', [&](Bytes rule) {
        forEachPiece(rule.substr(0, rule.find('=')), ',', [&](Bytes foreign) {
          forEachPiece(rule.substr(rule.find('=') + 1), ',', [&](Bytes latin) {
            parsed->push_back({rules.scripts, rules.cost, foreign, latin});
          });
        });
      });
    }
    return parsed;
  }();
  return *all;
}

}  // namespace

uint8_t scriptOf(Bytes unfolded) {
  uint8_t script = 0;
  for (size_t at = 0; at < unfolded.size();) {
    const Char c = nextChar(unfolded, at);
    if (c < 0x370) {
      if ((c | 0x20) >= 'a' && (c | 0x20) <= 'z') script = kLatin;
    } else if (unicode::isWordChar(c)) {
      if ((c >= 0xAC00 && c <= 0xD7A3) || (c >= 0xFF66 && c <= 0xFF9D)) return kSyllabary;
      if ((c >= 0xFB1D && c <= 0xFDFB) || (c >= 0xFE70 && c <= 0xFEFC)) return kAbjad;
      if (c >= 0xFF21 && c <= 0xFF5A) script = kLatin;
      if (unicode::latinSpelling(c) == nullptr) continue;
      if (c >= 0x590 && c < 0x900) return kAbjad;
      if (!unicode::isLatinOrGreek(c)) return (c >= 0x1100 && c < 0x1200) || c >= 0x3000 ? kSyllabary : kAlphabet;
      // A lone Greek letter is a symbol.
      if (size_t next = at; next < unfolded.size() && nextChar(unfolded, next) >= 0x300) return kGreek;
    }
  }
  return script;
}

bool SoundPattern::takes(Bytes word) {
  const auto isLetter = [](char c) { return (c >= 'a' && c <= 'z') || c == ' '; };
  return !word.empty() && word.size() <= kMaxLetters && std::all_of(word.begin(), word.end(), isLetter);
}

constexpr uint32_t SoundPattern::cell(unsigned cost, size_t own, size_t other) {
  return static_cast<uint32_t>(cost << kStepBits | (cost >= kUnexplained ? 64 : 0) | own << 3 | other);
}

SoundPattern::SoundPattern(std::string word, bool isForeign, uint8_t scripts)
    : word_(std::move(word)), isForeign_(isForeign) {
  countSteps(64);
  adds_.fill(cell(kEdit, 0, 1));
  for (size_t i = 0; i < word_.size(); i++)
    drops_[i] = cell(i > 0 && word_[i] == word_[i - 1] ? kDoubledLetter : kEdit, 1, 0);
  for (const Rule& rule : soundRules()) {
    if ((rule.scripts & scripts) == 0) continue;
    isForeign ? addRule(rule.foreign, rule.latin, rule.cost) : addRule(rule.latin, rule.foreign, rule.cost);
  }
  cells_[0][0] = 0;
  for (size_t i = 0; i < word_.size(); i++) cells_[0][i + 1] = (cells_[0][i] & ~255U) + drops_[i];
}

void SoundPattern::addRule(Bytes own, Bytes other, unsigned cost) {
  const uint32_t added = cell(cost, own.size(), other.size());
  if (own.empty() && other.size() == 1) {
    adds_[other[0] & 31] = std::min(adds_[other[0] & 31], added);
    return;
  }
  for (size_t at = word_.find(own); at != Bytes::npos; at = word_.find(own, at + 1)) {
    // Letters that may be dropped together may each be.
    for (size_t i = 0; other.empty() && i < own.size(); i++) {
      drops_[at + i] = std::min(drops_[at + i], cell(cost, 1, 0));
    }
    for (size_t length = 1; length <= other.size(); length++) {
      const auto from = static_cast<uint8_t>(at), to = static_cast<uint8_t>(at + own.size());
      steps_[other[length - 1] & 31].push_back({other.substr(0, length), from, to, length == other.size(), added});
    }
  }
}

unsigned SoundPattern::read(Bytes other) {
  const size_t length = other.size();
  const char letter = other.back();
  const auto after = [](uint32_t before, uint32_t added) { return (before & ~255U) + added; };
  const auto& above = cells_[length - 1];
  auto& row = cells_[length];
  const uint32_t add = length > 1 && letter == other[length - 2] ? cell(kDoubledLetter, 0, 1) : adds_[letter & 31];
  row[0] = after(above[0], add);
  for (size_t i = 0; i < word_.size(); i++) {
    row[i + 1] =
        std::min(after(above[i + 1], add), after(above[i], word_[i] == letter ? cell(0, 1, 1) : cell(kEdit, 1, 1)));
  }
  uint32_t least = row[0];
  for (const Step& step : steps_[letter & 31]) {
    const size_t taken = step.other.size();
    if (taken > 1 && (taken > length || other.substr(length - taken) != step.other)) continue;
    uint32_t& target = step.isWhole ? row[step.to] : least;
    target = std::min(target, after(cells_[length - taken][step.from], step.added));
  }
  least = std::min(least, row[0]);
  for (size_t i = 0; i < word_.size(); i++) {
    row[i + 1] = std::min(row[i + 1], after(row[i], drops_[i]));
    least = std::min(least, row[i + 1]);
  }
  return least >> kStepBits;
}

unsigned SoundPattern::cost(Bytes other, unsigned most) {
  countSteps(static_cast<int64_t>(other.size()));
  for (size_t length = 1; length <= other.size(); length++) {
    if (read(other.substr(0, length)) > most) return most + 1;
  }
  return costOf(other.size());
}

std::string SoundPattern::respell(Bytes other) {
  cost(other, UINT16_MAX);
  std::string spelling;
  for (size_t i = word_.size(), j = other.size(); i + j > 0;) {
    const uint32_t step = cells_[j][i];
    const size_t own = step >> 3 & 7, others = step & 7;
    i -= own, j -= others;
    const bool keepsForeign = (step & 64) != 0;
    spelling.insert(0, keepsForeign == isForeign_ ? word().substr(i, own) : other.substr(j, others));
  }
  return spelling;
}

}  // namespace lookaside
