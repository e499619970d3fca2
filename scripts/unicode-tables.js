// Writes native/text/unicode_tables.inc from the Unicode Character Database.
//
// The tables decide where a folded key is stored, so they are part of the file format: a newer Unicode version needs
// a new format version, with these tables kept for older files.
import { writeFileSync } from 'node:fs';
import { point, spans, table, VERSION, wrapped } from './tools/ucd.js';

/** @typedef {import('./tools/ucd.js').Row} Row */

/**
 * Sorts `[first, last, ...more]` rows and joins neighbours that agree on the rest.
 * @param {number[][]} rows
 */
function joined(rows) {
  /** @type {number[][]} */
  const out = [];
  for (const row of rows.toSorted((a, b) => a[0] - b[0])) {
    const last = out.at(-1);
    if (last && last[1] + 1 === row[0] && last[2] === row[2]) last[1] = row[1];
    else out.push([...row]);
  }
  return out;
}

/** @type {(row: Row, mapping: string) => number[]} */
const mapped = (row, mapping) => [point(row.codepoint), ...mapping.split(' ').map(point), 0, 0].slice(0, 4);

const characters = table('UnicodeData');
const normalization = table('DerivedNormalizationProps');
const canonical = characters.filter((row) => /^[0-9A-F]/.test(row.characterDecompositionMapping ?? ''));

/** Letters such as `ł` and `ø`, whose mark Unicode does not separate from them. */
function markedLetters() {
  const name = /^LATIN (SMALL|CAPITAL) LETTER (?:(?:BARRED|DOTLESS) ([A-Z])|([A-Z]) (?:BAR|WITH (?!SMALL LETTER).+))$/;
  const separable = new Set(canonical);
  return characters.flatMap((row) => {
    const found = name.exec(row.name);
    if (!found || separable.has(row)) return [];
    const letter = found[2] ?? found[3];
    return [[point(row.codepoint), (found[1] === 'SMALL' ? letter.toLowerCase() : letter).charCodeAt(0), 0, 0]];
  });
}

/** The scripts that are written without spaces between words. */
const SPACELESS = `Han Hiragana Katakana Bopomofo Yi Tangut Nushu Thai Lao Khmer Myanmar Tibetan
  Tai_Le New_Tai_Lue Tai_Tham Tai_Viet Ahom Balinese Javanese`.split(/\s+/);
/** Letters of no one script that only Chinese and Japanese use, such as the `ー` of `タワー`. */
const sharedByKana = table('ScriptExtensions').filter(
  (row) => /Hani|Hira/.test(row.extension) && point(row.range[0]) >= 0x3000,
);
/** With the voicing signs of half-width kana, which are marks in all but category. */
const marks = characters.filter((row) => row.category.startsWith('M') || /^FF9[EF]$/.test(row.codepoint));

/** @type {Record<string, Record<string, number[][]>>} */
const tables = {
  Range: {
    kWordRanges: joined(
      characters.flatMap((row, index) => {
        const last = row.name.endsWith('First>') ? characters[index + 1] : row;
        const counts = /^[LMN]/.test(row.category) && !row.name.endsWith('Last>');
        return counts ? [[point(row.codepoint), point(last.codepoint)]] : [];
      }),
    ),
    kSpaceRanges: joined(spans(table('PropList').filter((row) => row.property === 'White_Space'))),
    kMarkRanges: joined(marks.map((row) => [point(row.codepoint), point(row.codepoint)])),
    kSpacelessRanges: joined(
      spans([...table('Scripts').filter((row) => SPACELESS.includes(row.script)), ...sharedByKana]),
    ),
    kLatinAndGreekRanges: joined(spans(table('Scripts').filter((row) => ['Latin', 'Greek'].includes(row.script)))),
    kNeverComposedRanges: joined(spans(normalization.filter((row) => row.property === 'Full_Composition_Exclusion'))),
    kComposesBackwardRanges: joined(
      spans(normalization.filter((row) => row.property === 'NFC_QC' && row.normalized === 'M')),
    ),
  },
  ClassRange: {
    kCombiningClasses: joined(
      characters
        .filter((row) => row.canonicalCombiningClass !== '0')
        .map((row) => [point(row.codepoint), point(row.codepoint), Number(row.canonicalCombiningClass)]),
    ),
  },
  Mapping: {
    kDecompositions: canonical.map((row) => mapped(row, row.characterDecompositionMapping)),
    kCaseFoldings: table('CaseFolding')
      .filter((row) => row.status === 'C' || row.status === 'F')
      .map((row) => mapped(row, row.mapping)),
    kBareLetters: markedLetters(),
  },
};

let text = `// Made by scripts/unicode-tables.js from the Unicode Character Database ${VERSION.split('.')[0]}. Do not edit.
// The data is copyright Unicode, Inc., under the Unicode License v3 (https://www.unicode.org/license.txt).\n`;
for (const [type, group] of Object.entries(tables)) {
  for (const [name, rows] of Object.entries(group)) {
    const cells = rows.map((row) => {
      const numbers = row.filter(Boolean).map((number) => `0x${number.toString(16).toUpperCase()}`);
      return type === 'Mapping' ? `{${numbers[0]},{${numbers.slice(1)}}},` : `{${numbers}},`;
    });
    text += wrapped(`${type} ${name}`, cells);
  }
}
writeFileSync(new URL('../native/text/unicode_tables.inc', import.meta.url), text);
