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

export function referenceFold(text, fold) {
  let folded = text.normalize('NFD');
  if (fold.includes('case')) folded = foldCase(folded).normalize('NFD');
  if (fold.includes('accents')) folded = stripAccents(folded);
  folded = folded.normalize('NFC');
  return fold.includes('spacing') ? evenOutSpacing(folded) : folded;
}
