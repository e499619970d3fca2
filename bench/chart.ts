/** Draws the chart of docs/performance.md from a run's results. */
import { type Comparison, figure } from './harness.js';

/** Each panel has a title, and for each measure a bar of ours and those of some peers. */
const PANELS: [title: string, bars: [measure: string, ours: string, peers: string[]][]][] = [
  [
    'Exact lookup, 10 million keys',
    [
      ['`getMany`, uniform hits', 'Lookaside getMany', []],
      ['`get`, uniform hits', 'Lookaside get', ['`Map`, reused keys', '`Map`, fresh keys', 'lmdb']],
    ],
  ],
  ['Every match within 2 edits, 632,075 words', [['Every match within 2', 'Lookaside', ['symspell_rs']]]],
  ['Best match within 2 edits, 632,075 words', [['The best match within 2', 'Lookaside', ['symspell_rs']]]],
];

const [WIDTH, LABELS, LONGEST, ROW] = [640, 150, 400, 24];

/** The chart as SVG; `undefined` if the run lacks a measure that it shows. */
export function drawChart(results: readonly Comparison[]): string | undefined {
  const parts: string[] = [];
  let y = 8;
  for (const [title, wanted] of PANELS) {
    const bars: { name: string; time: number | undefined; unit: string | undefined; ours: boolean }[] = [];
    for (const [measure, name, peers] of wanted) {
      const rows = results.filter((row) => row.measure === measure);
      const theirs = peers.map((peer) => rows.find((row) => row.peer === peer));
      bars.push({ name, time: (theirs[0] ?? rows[0])?.ours, unit: rows[0]?.unit, ours: true });
      bars.push(
        ...theirs.map((row, i) => ({
          name: peers[i].replaceAll('`', ''),
          time: row?.theirs,
          unit: row?.unit,
          ours: false,
        })),
      );
    }
    const longest = Math.max(...bars.map(({ time }) => time ?? Number.NaN));
    if (Number.isNaN(longest)) return undefined;

    y += ROW;
    parts.push(`<text x="12" y="${y - 6}" font-weight="bold">${title} (shorter is faster)</text>`);
    for (const { name, time = 0, unit, ours } of bars) {
      const length = Math.max(1, Math.round((LONGEST * time) / longest));
      parts.push(
        `<text x="${LABELS - 8}" y="${y + 16}" text-anchor="end">${name}</text>`,
        `<rect x="${LABELS}" y="${y + 3}" width="${length}" height="18" fill="${ours ? '#1f6feb' : '#afb8c1'}"/>`,
        `<text x="${LABELS + length + 6}" y="${y + 16}">${figure(time)} ${unit}</text>`,
      );
      y += ROW;
    }
    y += 12;
  }
  const frame = `xmlns="http://www.w3.org/2000/svg" width="${WIDTH}" height="${y}" font-family="sans-serif" font-size="13"`;
  const backdrop = '<title>Time for one lookup</title>\n<rect width="100%" height="100%" fill="white"/>';
  return `<svg ${frame}>\n${backdrop}\n${parts.join('\n')}\n</svg>\n`;
}
