/** `enrich --match link` beside Splink: how right it is with no labels, and what a large register costs. */
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { enrichFile, readRecords } from '../../dist/files/index.js';
import { drawCalibration, type Verdict } from '../calibration-chart.js';
import { lookaside, writeLines } from '../command.js';
import { seeded } from '../data.js';
import { BENCH_FOLDER, figure, heading, report, SCALE, workFolder } from '../harness.js';
import { type LinkSet, linkSets, type SplinkPlan, splink } from '../peers/splink.js';

const file = workFolder();
const FILES: [string, string, string] = [file('register.csv'), file('rows.csv'), file('out.csv')];
const [REGISTER, ROWS, OUT] = FILES;
const { people, names } = linkSets();

/** Rules for Splink, with `+` between the columns of one. */
const rules = (text: string): string[][] => text.split(' ').map((rule) => rule.split('+'));

const FEBRL: SplinkPlan = {
  names: ['given_name', 'surname'],
  exact: [],
  blocks: rules('given_name surname address_1 suburb postcode date_of_birth'),
  training: rules('given_name+surname date_of_birth+postcode'),
  certain: rules('given_name+surname+date_of_birth address_1+postcode+date_of_birth surname+address_1+suburb'),
};
/** One for each of `people`. */
const PLANS: SplinkPlan[] = [
  FEBRL,
  {
    ...FEBRL,
    blocks: rules('given_name surname suburb'),
    training: rules('given_name surname suburb'),
    certain: rules('given_name+surname+suburb'),
  },
  {
    names: ['first', 'last'],
    exact: ['year', 'month', 'day'],
    blocks: rules('first last year+month+day'),
    training: rules('first+last year+month+day'),
    certain: rules('first+year+month+day last+year+month+day'),
  },
];
/** Among a million, one column is no block. */
const LARGE: SplinkPlan = {
  ...FEBRL,
  blocks: rules(
    'given_name+surname given_name+date_of_birth given_name+address_1 surname+date_of_birth surname+address_1 ' +
      'surname+postcode address_1+suburb address_1+postcode suburb+postcode suburb+date_of_birth postcode+date_of_birth',
  ),
};

const line = (cells: string[]): string =>
  cells.map((cell) => (/[",\n]/.test(cell) ? `"${cell.replaceAll('"', '""')}"` : cell)).join();

function write(path: string, columns: string[], count: number, row: (n: number) => string[]): void {
  writeLines(path, line(['entity', ...columns]), count, (n) => line(row(n)));
}

/** The best candidates that the last run wrote. */
async function verdicts(): Promise<Verdict[]> {
  const all: Verdict[] = [];
  for await (const { entity, found_entity, found_confidence } of readRecords([OUT], { header: true })) {
    if (found_confidence) all.push({ confidence: Number(found_confidence), right: entity === found_entity });
  }
  return all;
}

const from = (all: Verdict[], least: number): Verdict[] => all.filter(({ confidence }) => confidence >= least);
const rightAmong = (some: Verdict[]): number => some.filter(({ right }) => right).length;
const f1 = (all: Verdict[], matchable: number): number =>
  (200 * rightAmong(from(all, 0.5))) / (from(all, 0.5).length + matchable);
const sureShare = (all: Verdict[]): number => (100 * rightAmong(from(all, 0.9))) / from(all, 0.9).length;
const mean = (numbers: number[]): number => numbers.reduce((sum, each) => sum + each) / numbers.length;

/** Links the rows of a set that have no match, and for each of those `odds` rows that have one. */
async function linkSet({ columns, register, rows }: LinkSet, odds: number, plan?: SplinkPlan) {
  const entities = new Set(register.map(([entity]) => entity));
  const strangers = rows.filter(([entity]) => !entities.has(entity));
  const members = rows.filter(([entity]) => entities.has(entity)).slice(0, Math.round(odds * strangers.length));
  const asked = [...members, ...strangers];
  write(REGISTER, columns, register.length, (n) => register[n]);
  write(ROWS, columns, asked.length, (n) => asked[n]);
  const lookup = { dictionary: REGISTER, key: columns, on: columns, as: 'found', minConfidence: 0 };
  await enrichFile([ROWS], OUT, [{ ...lookup, match: 'link' }], { escapeFormulas: false });
  const ours = await verdicts();
  const theirs = plan && (await splink(FILES, columns, plan).then(verdicts));
  return { ours, rows: asked.length, f1: f1(ours, members.length), splink: theirs && f1(theirs, members.length) };
}

async function compareQuality(): Promise<void> {
  // The starting weights were fitted to the 1st, 3rd, 5th… of Auto-FuzzyJoin's sets, among others.
  const heldOut = names.filter(({ rows }, index) => index % 2 === 1 && rows.length >= 150);
  const groups = [
    ...people.map((set, index) => ({ name: set.name, kind: 'People', sets: [set], plan: PLANS[index] })),
    { name: `Auto-FuzzyJoin, ${heldOut.length} held-out sets`, kind: 'Names', sets: heldOut, plan: undefined },
  ];
  const series = new Map<string, Verdict[]>();
  for (const [share, odds] of [
    ['half', Infinity],
    ['one in eleven', 0.1],
    ['none', 0],
  ] as const) {
    console.log(`\n### Linking, where ${share} of the rows ${odds === Infinity ? 'have' : 'has'} a match\n`);
    console.log('| Set | Rows matched, % | F1 | Splink | Right at 0.9 or more, % |\n|---|---|---|---|---|');
    for (const { name, kind, sets, plan } of groups) {
      const results = [];
      for (const set of sets) results.push(await linkSet(set, odds, odds > 0 ? plan : undefined));
      const all = results.flatMap(({ ours }) => ours);
      const matched = (100 * from(all, 0.5).length) / results.reduce((sum, { rows }) => sum + rows, 0);
      const judged = odds === 0 ? [] : [mean(results.map((result) => result.f1)), results[0].splink, sureShare(all)];
      const cells = [matched, judged[0], judged[1], judged[2]].map((number) => number?.toFixed(1) ?? '');
      console.log(`| ${name} | ${cells.join(' | ')} |`);
      if (odds > 0)
        series.set(`${kind}, ${share} matched`, [...(series.get(`${kind}, ${share} matched`) ?? []), ...all]);
    }
  }
  const chart = join(BENCH_FOLDER, 'linking.svg');
  writeFileSync(chart, drawCalibration(new Map([...series].sort(([a], [b]) => b[0].localeCompare(a[0])))));
  console.log(`\nThe chart for docs/ is ${chart}.`);
}

/** Each column is drawn alone from FEBRL's values. Half of the rows are of the register, with typos and empty cells. */
function writeLarge(size: number, rows: number): void {
  const [{ columns, register }] = people;
  const values = columns.map((_, column) => register.map((row) => row[column + 1]).filter(Boolean));
  const random = seeded(1);
  const person = (n: number) => [`${n}`, ...values.map((all) => all[random(all.length)])];
  const dirty = (cell: string): string => {
    const [draw, at] = [random(10), random(cell.length)];
    if (draw > 2) return cell;
    const typed = /\d/.test(cell[at]) ? `${random(10)}` : String.fromCharCode(97 + random(26));
    return draw === 0 ? '' : cell.slice(0, at) + [typed, '', typed + cell[at]][random(3)] + cell.slice(at + 1);
  };
  const every = Math.floor((2 * size) / rows);
  const members: string[][] = [];
  write(REGISTER, columns, size, (n) => {
    const row = person(n);
    if (n % every === 0) members.push(row);
    return row;
  });
  write(ROWS, columns, rows, (n) => {
    const [entity, ...cells] = n % 2 === 0 ? members[(7919 * (n / 2)) % (rows / 2)] : person(size + n);
    return [entity, ...cells.map(dirty)];
  });
}

async function compareSpeed(): Promise<void> {
  const { columns } = people[0];
  const [size, rows] = [Math.round(1e6 * SCALE), 2 * Math.round(5e4 * SCALE)];
  const key = ['--key', `${columns}`];
  const enrich = (...dictionary: string[]) =>
    lookaside(
      'enrich',
      ROWS,
      '--dict',
      ...dictionary,
      '--on',
      `${columns}`,
      '--as',
      'found',
      '--match',
      'link',
      '-o',
      OUT,
    );
  const enrichBuilt = async () => {
    await lookaside(
      'build',
      REGISTER,
      '-o',
      file('register.dict'),
      ...key,
      '--link',
      '--no-suffix-index',
      '--no-hash-index',
    );
    return enrich(file('register.dict'));
  };

  writeLarge(size / 10, rows);
  const tenth = await enrichBuilt();
  writeLarge(size, rows);
  const built = await enrichBuilt();
  const whole = await enrich(REGISTER, ...key);
  const ours = f1(await verdicts(), rows / 2);
  const peer = await splink(FILES, columns, LARGE);
  const theirs = f1(await verdicts(), rows / 2);

  heading(`Linking ${figure(rows)} rows to ${figure(size)} of seven columns`);
  const time = { unit: 's', peer: 'Splink', theirs: peer.seconds };
  report({ measure: 'From both files', ours: whole.seconds, ...time, atLeast: 1.5 });
  report({ measure: 'With the dictionary built', ours: built.seconds, ...time, atLeast: 5 });
  const memory = { unit: 'MB', peer: 'Splink', theirs: peer.resident };
  report({
    measure: 'Peak memory from both files, with the mapped pages',
    ours: whole.resident,
    ...memory,
    atLeast: 3,
  });
  report({
    measure: 'F1 short of 100',
    unit: 'points',
    ours: 100 - ours,
    peer: 'Splink',
    theirs: 100 - theirs,
    atLeast: 1,
  });
  const [large, small] = [built, tenth].map(({ seconds }) => (1e6 * seconds) / rows);
  report({ measure: 'A row', unit: 'µs', ours: large, peer: 'a tenth of the register', theirs: small, atMost: 10 });
}

await compareQuality();
await compareSpeed();
