import { spawn } from 'node:child_process';
import * as fs from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { days, workbook, zstd } from '../files/packing.js';
import { digestFiles, NAMES } from './suite/data.mjs';

export const COMMAND = 'node_modules/lookaside/dist/cli/main.js';

/** Puts the suite, and the files that it reads, into a project. */
export function addSuite(app) {
  fs.cpSync(new URL('suite', import.meta.url), app.path('suite'), { recursive: true });
  fs.cpSync(new URL('../fixtures', import.meta.url), app.path('fixtures'), { recursive: true });
}

/** Runs a script to its end, and gives its status and what it printed. Meanwhile it cuts a file short when asked to. */
async function run(app, [program, ...args]) {
  const [out, err] = ['out', 'err'].map((name) => fs.openSync(app.path(name), 'w'));
  const input = fs.openSync('/dev/null');
  const child = spawn(program, args, { ...app.settings(), stdio: [input, out, err], timeout: 400_000 });
  for (const descriptor of [input, out, err]) fs.closeSync(descriptor);
  const ended = new Promise((resolve, reject) => child.on('exit', (...how) => resolve(how)).on('error', reject));
  while (!(await Promise.race([ended, sleep(50)]))) {
    if (!fs.existsSync(app.path('please-cut'))) continue;
    fs.truncateSync(app.path('cut.dict'), 4096);
    fs.rmSync(app.path('please-cut'));
  }
  const printed = (name) => fs.readFileSync(app.path(name), 'utf8');
  return { status: child.signalCode ?? child.exitCode, out: printed('out'), err: printed('err') };
}

/** What each of the suite's checks saw when `runtime` ran it in `app`. */
export async function runSuite(app, runtime) {
  for (const name of ['work', 'report.json']) fs.rmSync(app.path(name), { recursive: true, force: true });
  const { status, err } = await run(app, [...runtime, 'suite/main.mjs']);
  const report = fs.existsSync(app.path('report.json')) ? fs.readFileSync(app.path('report.json'), 'utf8') : '{}';
  if (status !== 0) throw new Error(`The suite ended with ${status} after ${Object.keys(JSON.parse(report))}:\n${err}`);
  return JSON.parse(report);
}

/** What the command printed and wrote. The orders are enough for it to start workers. */
export async function runCommands(app, runtime) {
  fs.rmSync(app.path('made'), { recursive: true, force: true });
  fs.mkdirSync(app.path('made'));
  const table = (header, rows) => `${[header, ...rows].join('\n')}\n`;
  const some = NAMES.slice(0, 7000);
  fs.writeFileSync(
    app.path('made/names.csv'),
    table(
      'name,id',
      some.map(({ key, value }) => `${key},${value.id}`),
    ),
  );
  fs.writeFileSync(
    app.path('made/orders.csv'),
    table(
      'buyer',
      some.map(({ key }) => `${key} Inc`),
    ),
  );
  fs.writeFileSync(app.path('ids.csv.zst'), zstd('id\n7\n8\n'));
  fs.writeFileSync(
    app.path('days.xlsx'),
    workbook({
      A: [
        ['id', 'day'],
        [7, days(45306)],
      ],
    }),
  );
  const results = [];
  for (const line of [
    'build made/names.csv -o made/żółć.dict --word-index',
    'get made/żółć.dict missing',
    'enrich made/orders.csv --dict made/żółć.dict --on buyer --as name --match similar --threads 2 -o made/orders.csv',
    'enrich made/names.csv --dict made/names.csv --key name --on name --as again -o made/names.parquet',
    'enrich made/names.parquet --dict made/żółć.dict --on name --as third -o made/names.jsonl',
    'enrich ids.csv.zst --dict days.xlsx --on id',
    'fuzzy made/żółć.dict north --max-edits 8 --limit 3',
  ]) {
    const { status, out, err } = await run(app, [...runtime, COMMAND, ...line.split(' ')]);
    results.push({ line, status, out, ...(status !== 0 && { err }) });
  }
  return { results, files: digestFiles(app.path('made')) };
}
