import type { EnrichReport, OpenLookup } from '../../files/enrich/types.js';
import { counted } from '../../files/read/faults.js';
import { links } from '../../lookup/check.js';
import { type Counts, JUST_SHORT, THIN_MARGIN } from '../../lookup/counts.js';
import { MODES } from '../../lookup/modes.js';
import type { Terminal } from '../terminal.js';
import { adviseOn, adviseOnNames, adviseOnParts } from './advice.js';
import { adviseOnScripts } from './folding-advice.js';
import { onLinks } from './link-summary.js';

/** Tells how each lookup fared, and what would make it fare better. */
export function summarise(terminal: Terminal, report: EnrichReport, lookups: OpenLookup[]): void {
  const { rows, escaped } = report;
  for (const [index, open] of lookups.entries()) {
    const counts = report.counts[index];
    terminal.tell(`${open.lookup.as}: ${figures(rows, counts)}.`);
    const remarks = links(open.lookup)
      ? [...onLinks(open, counts), onTies(open, counts), adviseOnScripts(open, counts)]
      : [
          onScores(open, counts),
          onTies(open, counts),
          adviseOnScripts(open, counts) ??
            adviseOnParts(open, counts) ??
            adviseOnNames(open, counts) ??
            adviseOn(open, counts, report),
        ];
    for (const remark of remarks) if (remark !== undefined) terminal.tell(`  ${remark}`);
  }
  if (escaped === 0) return;
  terminal.tell(
    `${counted(escaped, 'added cell')} got a leading apostrophe, so that no spreadsheet runs a formula from ` +
      'the dictionary; --no-escape-formulas turns this off.',
  );
}

function figures(rows: number, { matched, ties, unreadable }: Counts): string {
  const share = rows === 0 ? '' : ` (${Math.floor((1000 * matched) / rows) / 10}%)`;
  const always = [
    counted(rows, 'row'),
    counted(matched, 'matched', 'matched') + share,
    counted(rows - matched, 'missed', 'missed'),
  ];
  const seldom = [ties > 0 && counted(ties, 'tie'), unreadable > 0 && counted(unreadable, 'unreadable point')];
  return [...always, ...seldom.filter(Boolean)].join(', ');
}

function onTies({ lookup }: OpenLookup, { ties }: Counts): string | undefined {
  if (ties === 0 || lookup.ties === 'miss' || lookup.limit > 1) return undefined;
  const showing = MODES[lookup.search.match].search === undefined ? '' : ', and --limit 2 shows the other';
  return `In a tie only key order chose the match; --ties miss takes none${showing}.`;
}

function onScores({ lookup }: OpenLookup, { justShort, thin }: Counts): string | undefined {
  const { minScore } = lookup.search;
  if (!lookup.details.includes('margin')) return undefined;
  return (
    `${counted(justShort, 'row')} fell just short of --min-score ${minScore}, by ${JUST_SHORT} or less, and ` +
    `${counted(thin, 'matched', 'matched')} by a thin margin, of under ${THIN_MARGIN}.`
  );
}
