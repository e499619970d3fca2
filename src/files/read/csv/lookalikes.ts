/** Files that pass for a list or a table, and would then be stored wrongly without any fault. */
import { either, forCode, forCommand, option } from '../../../remedies.js';
import { TAB } from '../text/bytes.js';
import { LINES } from './dialect.js';
import type { Layout } from './layout.js';
import { commonest, type SampleRow } from './sample.js';

/** How many lines are looked at, and the share of them that must have a form. */
const SAMPLE_LINES = 1000;
const MOST = 0.9;

const NO_HEADER = option('header', false);

/** A member of a YAML map whose name and value CSV reads alike: each is plain, or in double quotes with no escape. */
const FLAT_MEMBER = /^("[^"\\]*"|[^\s:'"-][^:]*): +("[^"\\]*"\s*|[^\s:'"[{|>][^:]*)$/;

/** What a file looks like, and the options that read it. */
type Likeness = [what: string, remedies: string[]];

/**
 * What else the file that `sample` begins looks like, as the end of a warning. `unsettled` is whether neither its name
 * nor the user has said how it is delimited, and `comments` are the marks that were given.
 */
export function lookalike(
  sample: Buffer,
  layout: Layout,
  unsettled: boolean,
  comments: readonly string[] = [],
): string | undefined {
  const marks = ['#', '//'].filter((mark) => hasComments(layout, mark));
  const text = sample.toString();
  const lines = text
    .split(/[\r\n]+/, SAMPLE_LINES)
    .filter((line) => line.trim() !== '' && !marks.some((mark) => line.trimStart().startsWith(mark)));
  const [what, remedies = []] = (unsettled ? formOf(text, lines, layout) : undefined) ?? [];
  if (what === undefined && marks.length === 0) return undefined;
  if (what !== undefined && remedies.length === 0) return `looks like ${what}, which is not read. Convert it to JSON.`;
  const problem = what === undefined ? 'has lines that look like comments' : `looks like ${what}`;
  const all = [...comments, ...marks];
  const comment = either(
    forCode(option('comment', all.length > 1 ? all : all.join())),
    all.map((mark) => forCommand(option('comment', mark))).join(' '),
  );
  return `${problem}. If so, pass ${(all.length > 0 ? [comment, ...remedies] : remedies).join(either(', ', ' '))}.`;
}

/** Whether some rows start with `mark` and stand apart from the rest, as those of a list of colours or hashtags do not. */
function hasComments({ header, rows }: Layout, mark: string): boolean {
  const all = header ? [header, ...rows] : rows;
  const marked = all.filter(({ cells }) => cells[0].startsWith(mark));
  const isProse = ({ cells }: SampleRow) => /^(\s|$)/.test(cells[0].slice(mark.length));
  const width = commonest(all.filter((row) => !marked.includes(row)).map((row) => row.used));
  return marked.some((row) => {
    // A header may well start with `# id`.
    if (width > 1) return row.used < width || (row !== header && isProse(row));
    return isProse(row) || 2 * marked.length < all.length;
  });
}

function formOf(text: string, lines: string[], { dialect }: Layout): Likeness | undefined {
  const share = (form: RegExp) => lines.filter((line) => form.test(line)).length / lines.length;
  if (lines.length < 2) return undefined;
  if (/^\d+\s*$/.test(lines[0]) && share(/^[^\s/]*\p{L}[^\s/]*\/[^\s/]+(\s|$)/u) > 0.1) {
    return ['a Hunspell dictionary', [option('skip', 1), option('delimiter', '/'), NO_HEADER]];
  }
  // Empty cells also put tabs side by side, but leave as many in each line.
  const tabs = new Set(lines.map((line) => line.split('\t').length));
  if (share(/\S[ \t]{2,}\S/) > 0.6 && (dialect === LINES || (dialect.delimiter === TAB && tabs.size > 2))) {
    return ['columns aligned with spaces or tabs', [option('delimiter', 'whitespace'), NO_HEADER]];
  }
  if (share(/^(---|\s*- .*|\s*[^\s:,;|\t][^:,;|\t]*:( .*)?)$/) > MOST && share(/^[^:]*:( |$)/) > 0.3) {
    return ['a YAML map', yamlOptions(text, lines)];
  }
  if (dialect === LINES && share(/^\S+ \d+$/) > MOST) {
    return ['words with their counts', [option('delimiter', ' '), NO_HEADER, option('weight', 2)]];
  }
  return undefined;
}

/** The options that read a YAML map as a table; none unless it is flat. */
function yamlOptions(text: string, lines: string[]): string[] {
  const marked = lines[0] === '---';
  if (!lines.slice(Number(marked)).every((line) => FLAT_MEMBER.test(line))) return [];
  const skip = marked ? [option('skip', text.split(/\r\n?|\n/).indexOf('---') + 1)] : [];
  return [...skip, option('delimiter', ':'), NO_HEADER, option('value', 2)];
}
