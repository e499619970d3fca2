import type { OpenLookup } from '../../files/enrich/types.js';
import { counted } from '../../files/read/faults.js';
import { BANDS, type Counts } from '../../lookup/counts.js';

/** With fewer likely matches than this share of the rows, of which fewer than that are sure, none may be real. */
const FEW_MATCHED = 0.05;
const FEW_SURE = 0.01;

const percent = (share: number) => `${Math.round(100 * share)}%`;

/** What lets a user judge a lookup that links, with no labels. */
export function onLinks({ lookup }: OpenLookup, { asked, matched, bands, doubt, split }: Counts): string[] {
  const { model, on, search } = lookup;
  if (asked === 0) return [];
  const inBands = BANDS.map((least, band) => {
    const range =
      band === 0 ? `${least} or more` : least === 0 ? `below ${BANDS[band - 1]}` : `${least} to ${BANDS[band - 1]}`;
    return `${bands[band].toLocaleString('en-US')} ${least === 0 ? '' : 'at '}${range}`;
  });
  const lines = [`Confidence: ${inBands.join(', ')}.`];
  if (matched > 0) {
    const wrong = Math.round(doubt / 10_000);
    const verdict =
      wrong === 0 ? 'Likely none of the matches is' : `About ${counted(wrong, 'match', 'matches')} may be`;
    lines.push(`${verdict} wrong, at --min-confidence ${search.minScore}.`);
  }
  // Only a model's weights are checked, so one that was edited may lack the rest.
  const influence = typeof model === 'object' && Array.isArray(model.influence) ? model.influence : [];
  if (on.length > 1 && influence.some((share) => share > 0)) {
    lines.push(
      `How much each column counted: ${on.map((name, part) => `${name} ${percent(influence[part])}`).join(', ')}.`,
    );
  }
  if (split > 0) {
    lines.push(
      `${counted(split, 'row')} missed because several entries fit equally well; --limit 2 --min-confidence 0.1 shows them.`,
    );
  }
  // By the bands, since a high `minConfidence` leaves few matches too.
  const likely = bands.reduce((sum, count, band) => sum + (BANDS[band] >= 0.5 ? count : 0), split);
  if (likely < FEW_MATCHED * asked && bands[0] < FEW_SURE * asked) {
    lines.push(
      `${matched === 0 ? 'No row seems to have a match' : 'It may be that no row has a match, and these are only lookalikes'}. ` +
        'Check that --on names the same things as the key, in the same order.',
    );
  }
  return lines;
}
