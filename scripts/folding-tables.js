// Writes native/text/folding_tables.inc: what the foldings 'width' and 'script' make of each character.
//
// Like those of unicode-tables.js, the tables are part of the file format. Any change needs a new format version.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { installed, point, spans, table, wrapped } from './tools/ucd.js';

const ANY_ASCII = '0.3.3';
/** @type {(text: string) => string} */
const anyAscii = (await import(pathToFileURL(join(installed('any-ascii', ANY_ASCII), 'any-ascii.js')).href)).default;

const characters = new Map(table('UnicodeData').map((row) => [point(row.codepoint), row]));

/** The forms of one Arabic or Persian letter, as Lucene's normalisers have them. A tatweel only stretches a word. */
const ARABIC_FORMS = { ٱ: 'ا', ة: 'ه', ہ: 'ه', ە: 'ه', ى: 'ي', ی: 'ي', ے: 'ي', ک: 'ك', ـ: '' };

/** @type {(code: number) => string} */
const decompositionOf = (code) => characters.get(code)?.characterDecompositionMapping ?? '';

/** @type {(code: number) => number[]} */
function compatible(code) {
  const form = /** @type {Record<string, string>} */ (ARABIC_FORMS)[String.fromCodePoint(code)];
  if (form !== undefined) return [...form].map((letter) => letter.charCodeAt(0));
  const parts = decompositionOf(code).match(/\b[0-9A-F]{4,}\b/g);
  return parts ? parts.map(point).flatMap(compatible) : [code];
}

const SCRIPTS = `Cyrillic Greek Arabic Hebrew Armenian Georgian Hiragana Katakana Hangul
  Devanagari Bengali Gurmukhi Gujarati Oriya Tamil Telugu Kannada Malayalam Sinhala`.split(/\s+/);
/** Characters that these scripts share, and so have none of their own. */
const SHARED = [...'،؛؟ـ।॥・ー\u0670\u3099\u309a'].map((char) => char.charCodeAt(0));
const ARABIC_VOWEL_SIGNS = [0x64b, 0x655];

/**
 * Where passports, maps and newspapers spell otherwise than AnyAscii does: by the character's name in Unicode.
 * @type {[RegExp, string][]}
 */
const RESPELLED = [
  // An abjad's vowel points are mostly left out, so they count for nothing. Its alef and ayin mostly stand for an `a`.
  [/^(ARABIC (FATHA|DAMMA|KASRA|LETTER SUPERSCRIPT ALEF)|HEBREW POINT .*|HEBREW PUNCTUATION GERESH)$/, ''],
  [/^ARABIC LETTER ALEF WITH HAMZA BELOW$/, 'i'],
  [/^(ARABIC|HEBREW) LETTER (ALEF|AIN|AYIN)( WITH HAMZA ABOVE| WASLA)?$/, 'a'],
  [/^HEBREW LETTER BET$/, 'b'],
  [/^HEBREW LETTER SHIN$/, 'sh'],
  [/^HEBREW LETTER KAF$/, 'k'],
  [/^HEBREW LETTER PE$/, 'p'],
  [/^(?!TAMIL|ARMENIAN)\w+ LETTER CA$/, 'ch'],
  [/^(?!ARMENIAN)\w+ LETTER CHA$/, 'chh'],
  [/^(?!CYRILLIC|ARMENIAN)\w+ LETTER S[HS]A$/, 'sh'],
  [/^(DEVANAGARI|GUJARATI|GURMUKHI|ORIYA|KANNADA) (SIGN )?(ANUSVARA|CANDRABINDU|BINDI|TIPPI)$/, 'n'],
  // The Revised Romanization.
  [/^HANGUL CHOSEONG RIEUL$/, 'r'],
  [/^HANGUL JONGSEONG (SSANG)?KIYEOK$/, 'k'],
  [/^HANGUL JONGSEONG (TIKEUT|(SSANG)?SIOS|CIEUC|CHIEUCH)$/, 't'],
  [/^HANGUL JONGSEONG PIEUP$/, 'p'],
  [/^(HIRAGANA|KATAKANA) LETTER SMALL TU$/, ''],
  [/^KATAKANA MIDDLE DOT$/, ' '],
];

/** @type {(code: number) => string | undefined} */
function latin(code) {
  const [name, category] = ['name', 'category'].map((field) => characters.get(code)?.[field] ?? '');
  // Hangul's syllables are spelled from their letters, and symbols stay. So do the presentation and half-width forms
  // from U+FB00 on, which are left to 'width'.
  if (code >= 0xfb00 || !/^([LMP]|Nd)/.test(category) || /Hangul Syllable/.test(name)) return undefined;
  const spelled = RESPELLED.find(([pattern]) => pattern.test(name))?.[1] ?? anyAscii(String.fromCodePoint(code));
  if (category.startsWith('P')) return /^[ -/:-?]?$/.test(spelled) ? spelled : undefined;
  // An apostrophe for a soft sign or an ejective would cut its word in two.
  const letters = spelled.replace(category === 'Nd' ? /\D/g : /[^a-z]/gi, '').toLowerCase();
  if (letters.length > 5) return undefined;
  return /^L[ut]/.test(category) ? letters.replace(/^./, (first) => first.toUpperCase()) : letters;
}

/** @type {(ranges: number[][]) => number[]} */
const codesIn = (ranges) =>
  ranges.flatMap(([first, last]) => Array.from({ length: last - first + 1 }, (_, n) => first + n));
/** @type {(code: number) => string} */
const hex = (code) => `0x${code.toString(16).toUpperCase()}`;

const widened = [...characters.keys()].filter(
  (code) => decompositionOf(code).startsWith('<') || String.fromCodePoint(code) in ARABIC_FORMS,
);
let end = 0;
const expansions = widened.map((code) => {
  end += compatible(code).length;
  return `{${hex(code)},${end}},`;
});

const inScripts = codesIn([
  ...spans(table('Scripts').filter((row) => SCRIPTS.includes(row.script))),
  ARABIC_VOWEL_SIGNS,
]);
const consonants = new Set(
  codesIn(spans(table('IndicSyllabicCategory').filter((row) => Object.values(row).includes('Consonant')))),
);
const spellings = [...inScripts, ...SHARED]
  .sort((a, b) => a - b)
  .flatMap((code) => {
    const spelled = latin(code);
    return spelled === undefined ? [] : [`{${hex(code)},${Number(consonants.has(code))},${JSON.stringify(spelled)}},`];
  });

writeFileSync(
  new URL('../native/text/folding_tables.inc', import.meta.url),
  `// Made by scripts/folding-tables.js from the Unicode Character Database 16 and AnyAscii ${ANY_ASCII}. Do not edit.
// The first is copyright Unicode, Inc., under the Unicode License v3 (https://www.unicode.org/license.txt).
// The second is copyright 2020-2025 Hunter WB, under the ISC License:
//
// Permission to use, copy, modify, and/or distribute this software for any purpose with or without fee is hereby
// granted, provided that the above copyright notice and this permission notice appear in all copies.
//
// THE SOFTWARE IS PROVIDED "AS IS" AND THE AUTHOR DISCLAIMS ALL WARRANTIES WITH REGARD TO THIS SOFTWARE INCLUDING ALL
// IMPLIED WARRANTIES OF MERCHANTABILITY AND FITNESS. IN NO EVENT SHALL THE AUTHOR BE LIABLE FOR ANY SPECIAL, DIRECT,
// INDIRECT, OR CONSEQUENTIAL DAMAGES OR ANY DAMAGES WHATSOEVER RESULTING FROM LOSS OF USE, DATA OR PROFITS, WHETHER IN
// AN ACTION OF CONTRACT, NEGLIGENCE OR OTHER TORTIOUS ACTION, ARISING OUT OF OR IN CONNECTION WITH THE USE OR
// PERFORMANCE OF THIS SOFTWARE.
${wrapped('CompatibleRow kCompatibleRows', expansions)}${wrapped(
  'Char kCompatibleChars',
  widened.flatMap(compatible).map((code) => `${hex(code)},`),
)}${wrapped('LatinSpelling kLatinSpellings', spellings)}`,
);
