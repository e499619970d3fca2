// Folding by the engine's own Unicode data, to check the addon's tables against.

const BARE = { ł: 'l', Ł: 'L', ø: 'o', Ø: 'O', đ: 'd', Đ: 'D', ħ: 'h', Ħ: 'H', ı: 'i' };

/** Full case folding, up to the choice of which case stands for a pair: Cherokee folds to its capitals. */
export function foldCase(text) {
  const fold = (char) => (char === 'ı' ? char : char.toLowerCase().toUpperCase().toLowerCase().replaceAll('ς', 'σ'));
  return Array.from(text, fold).join('');
}

function stripAccents(text) {
  return text
    .replace(/[łŁøØđĐħĦı]/g, (letter) => BARE[letter])
    .replace(/(?=\p{Mn})[\u0591-\u05c7\u064b-\u0652\u0670]/gu, '')
    .replace(/([\p{Script=Latin}\p{Script=Greek}])[\u0300-\u036f]+/gu, '$1')
    .replace(/([аеиоуыэюяєі])([\u0300-\u036f]+)/giu, (_, vowel, marks) => {
      const accents = vowel.toLowerCase() === 'е' ? ['\u0300', '\u0301', '\u0308'] : ['\u0300', '\u0301'];
      return vowel + [...marks].filter((mark) => !accents.includes(mark)).join('');
    });
}

function evenOutSpacing(text) {
  return text
    .replace(/\p{White_Space}+/gu, ' ')
    .replace(/[\u2018-\u201b\u2039\u203a\u2032\u02bb\u02bc\uff07]/g, "'")
    .replace(/[\u201c-\u201f\u00ab\u00bb\u2033\uff02]/g, '"')
    .replace(/[\u2010-\u2015\u2212\ufe58\ufe63\uff0d]/g, '-');
}

const ARABIC_FORMS = { ٱ: 'ا', ة: 'ه', ہ: 'ه', ە: 'ه', ى: 'ي', ی: 'ي', ے: 'ي', ک: 'ك', ـ: '' };

function evenOutWidth(text) {
  return text
    .normalize('NFKD')
    .replace(/[ٱةہەىیےکـ]/g, (letter) => ARABIC_FORMS[letter])
    .replace(/([اه])(\p{Mn}+)/gu, (_, letter, marks) => letter + marks.replace(/[\u0653-\u0655]/g, ''))
    .normalize('NFD');
}

/** Of the letters that the tests use. */
const LATIN = new Map(
  `о=o е=e ё=e и=i й=y і=i ж=zh щ=shch ь= д=d з=z σ=s ς=s α=a ά=a ο=o υ=y ύ=y か=ka が=ga き=ki し=shi ゃ=ya っ= タ=ta ダ=da
  ワ=wa ー= \u3099= \u1112=h \u1161=a \u11ab=n \u1100=g \u1173=eu \u11af=l क=k त=t ब=b ि=i ा=a ्= ं=n ש=sh ל=l \u05b8= \u05c1=
  ا=a أ=a ل=l ی=y ي=y ة=h ه=h ـ= \u064e= \u0654=`
    .split(/\s+/)
    .map((pair) => pair.split('=')),
);

function transliterate(text) {
  const spell = (letter) => {
    const latin = LATIN.get(letter.toLowerCase()) ?? letter;
    return letter === letter.toLowerCase() || latin === letter ? latin : latin.replace(/^./, (c) => c.toUpperCase());
  };
  return text
    .replace(/[가-힣]/g, (syllable) => syllable.normalize('NFD'))
    .replace(/(?<=[\p{sc=Cyrl}\p{sc=Grek}])[\u0300-\u036f]+/gu, '')
    .replace(/(?<=[οΟ])[υύ]/g, 'u')
    .replace(/(?<=[οΟ])[ΥΎ]/g, 'U')
    .replace(/(?<=[αΑ])[υύ]/g, 'v')
    .replace(/(?<=[αΑ])[ΥΎ]/g, 'V')
    .replace(/(?<=[कतब])(?=[कतबं])/g, 'a')
    .replace(/ं(?=ब)/g, 'm')
    .replace(/っ(?=([かがきしゃタダワ]))/g, (_, next) => LATIN.get(next)[0])
    .replace(/([かがきしタダワ])ゃ/g, (_, kana) => LATIN.get(kana).slice(0, -1) + (kana === 'し' ? 'a' : 'ya'))
    .replace(/./gsu, spell);
}

/** Every choice of `fold`. */
export const FOLDS = ['case', 'accents', 'spacing', 'width', 'script', 'punctuation', 'zeros'];

export function referenceFold(text, fold) {
  if (fold.length === 0) return text;
  let folded = fold.includes('width') ? evenOutWidth(text) : text.normalize('NFD');
  if (fold.includes('case')) folded = foldCase(folded).normalize('NFD');
  if (fold.includes('accents')) folded = stripAccents(folded);
  folded = folded.normalize('NFC');
  if (fold.includes('spacing')) folded = evenOutSpacing(folded);
  if (fold.includes('script')) folded = transliterate(folded);
  const dropZeros = (part) => (fold.includes('zeros') ? part.replace(/^0*(\d+?)(\.0+)?$/, '$1') : part);
  const isKept = (char) => !fold.includes('punctuation') || char <= '\x02' || /[\p{L}\p{N}\p{M}\p{Cs}]/u.test(char);
  return folded.replace(/[^\0]+/g, (part) => dropZeros([...dropZeros(part)].filter(isKept).join('')));
}
