/** Draws the chart of docs/linking.md: confidence against the share of best candidates that are right. */

/** A row's best candidate. */
export interface Verdict {
  confidence: number;
  right: boolean;
}

const EDGES = [0, 0.1, 0.3, 0.5, 0.7, 0.9, 0.99, 1.01];
/** A band with fewer is mostly noise. */
const FEWEST = 20;
const COLOURS = ['#1f6feb', '#79b8ff', '#bc4c00', '#f0a868'];
const [LEFT, TOP, SIDE] = [60, 16, 300];

const x = (share: number): number => Math.round(LEFT + SIDE * share);
const y = (share: number): number => Math.round(TOP + SIDE * (1 - share));

/** For each band of confidence that has enough verdicts: their mean confidence, and the share that is right. */
export function calibration(verdicts: readonly Verdict[]): [confidence: number, right: number][] {
  return EDGES.slice(1).flatMap((edge, band) => {
    const some = verdicts.filter(({ confidence }) => confidence >= EDGES[band] && confidence < edge);
    const mean = (of: (verdict: Verdict) => number) => some.reduce((sum, each) => sum + of(each), 0) / some.length;
    return some.length < FEWEST ? [] : [[mean((each) => each.confidence), mean((each) => Number(each.right))]];
  });
}

/** The chart as SVG, with a line for each series. */
export function drawCalibration(series: ReadonlyMap<string, readonly Verdict[]>): string {
  const parts = [0, 0.25, 0.5, 0.75, 1].flatMap((share) => [
    `<path d="M${x(0)} ${y(share)}H${x(1)}M${x(share)} ${y(0)}V${y(1)}" stroke="#eaeef2"/>`,
    `<text x="${x(0) - 6}" y="${y(share) + 4}" text-anchor="end">${100 * share}%</text>`,
    `<text x="${x(share)}" y="${y(0) + 18}" text-anchor="middle">${share}</text>`,
  ]);
  parts.push(
    `<path d="M${x(0)} ${y(0)}L${x(1)} ${y(1)}" stroke="#8c959f" stroke-dasharray="4"/>`,
    `<text x="${x(0.5)}" y="${y(0) + 38}" text-anchor="middle">Confidence</text>`,
    `<text transform="translate(14 ${y(0.5)}) rotate(-90)" text-anchor="middle">Right</text>`,
    `<text x="${x(0.97)}" y="${y(0.05)}" text-anchor="end" fill="#57606a">Too sure</text>`,
  );
  for (const [index, [name, verdicts]] of [...series].entries()) {
    const points = calibration(verdicts).map(([confidence, right]) => [x(confidence), y(right)]);
    parts.push(
      `<polyline points="${points.join(' ')}" fill="none" stroke="${COLOURS[index]}" stroke-width="2"/>`,
      ...points.map(([cx, cy]) => `<circle cx="${cx}" cy="${cy}" r="3" fill="${COLOURS[index]}"/>`),
      `<rect x="${x(1) + 20}" y="${TOP + 22 * index + 8}" width="16" height="4" fill="${COLOURS[index]}"/>`,
      `<text x="${x(1) + 42}" y="${TOP + 22 * index + 14}">${name}</text>`,
    );
  }
  const frame = 'xmlns="http://www.w3.org/2000/svg" width="640" height="364" font-family="sans-serif" font-size="13"';
  const backdrop =
    '<title>Confidence against the share that is right</title>\n<rect width="100%" height="100%" fill="white"/>';
  return `<svg ${frame}>\n${backdrop}\n${parts.join('\n')}\n</svg>\n`;
}
