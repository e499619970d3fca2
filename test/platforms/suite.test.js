// One suite, from the installed tarball, wherever this machine can run it.
import { cpSync, lstatSync, mkdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { npmPackage } from '../../scripts/tools/peers.js';
import { ANSWERS, Consumer, checkout } from '../package/consumer.js';
import { scratch } from '../support/scratch.js';
import { addSuite, COMMAND, runCommands, runSuite } from './run-suite.js';
import * as runtimes from './runtimes.js';
import { TARBALL } from './tarball.js';

const folder = scratch();
/** What the suite sees with the checkout's own build, which the other tests compare with brute force. */
const expected = {};
let installed;

function project(install) {
  const app = new Consumer(folder());
  addSuite(app);
  install(app);
  return app;
}

/** Of the files that `entries` need, as Next.js deploys them. */
async function tracedCopy(entries) {
  const { nodeFileTrace } = createRequire(import.meta.url)(npmPackage('@vercel/nft', '1.11.23'));
  const paths = entries.map((entry) => installed.path(entry));
  const { fileList } = await nodeFileTrace(paths, { base: installed.folder });
  return project((app) => {
    for (const file of fileList)
      if (lstatSync(installed.path(file)).isFile()) cpSync(installed.path(file), app.path(file));
  });
}

function pnpm(app) {
  app.run(join(npmPackage('@pnpm/exe.linux-x64', '12.30.1'), 'pnpm'), 'add', `--store-dir=${folder()}`, TARBALL);
}

function yarn(app) {
  const registry = app.run('npm', 'config', 'get', 'registry').trim();
  const settings = { npmRegistryServer: registry, globalFolder: folder(), enableTelemetry: false };
  writeFileSync(app.path('.yarnrc.yml'), JSON.stringify({ ...settings, nodeLinker: 'node-modules' }));
  app.run(
    process.execPath,
    join(npmPackage('@yarnpkg/cli-dist', '4.18.1'), 'bin/yarn.js'),
    'add',
    `lookaside@${TARBALL}`,
  );
}

beforeAll(async () => {
  const own = project((app) => {
    mkdirSync(app.path('node_modules'));
    symlinkSync(checkout, app.path('node_modules/lookaside'));
  });
  expected.suite = await runSuite(own, runtimes.node());
  expected.commands = await runCommands(own, runtimes.node());
  installed = project((app) => app.install(TARBALL));
});

test("the checkout's own build passes", () => {
  expect(Object.entries(expected.suite).filter(([, { failed }]) => failed)).toEqual([]);
  expect(Object.keys(expected.suite)).toHaveLength(13);
  expect(expected.commands.results.map(({ status }) => status)).toEqual([0, 1, 0, 0, 0, 0, 0]);
});

describe.each([
  ['Linux x64', runtimes.node],
  ['Linux x64 with glibc 2.28', runtimes.oldGlibc],
  ['Linux x64 with musl', runtimes.muslX64],
  ['Linux arm64, under qemu', runtimes.arm64],
  ['Linux arm64 with musl, under qemu', runtimes.muslArm64],
  ['Windows x64, under Wine', runtimes.windows],
  ['Bun', runtimes.bun],
  ['Deno', runtimes.deno],
  ['an install by pnpm', runtimes.node, () => project(pnpm)],
  ['an install by Yarn', runtimes.node, () => project(yarn)],
  ['what @vercel/nft traces', runtimes.node, () => tracedCopy(['suite/main.mjs', COMMAND])],
])('%s', (_, runtime, makeApp = () => installed) => {
  let app;
  beforeAll(async () => {
    app = await makeApp();
  });

  test('passes the suite', async () => {
    expect(await runSuite(app, runtime())).toEqual(expected.suite);
  });

  test('runs the command', async () => {
    expect(await runCommands(app, runtime())).toEqual(expected.commands);
  });
});

test.each(['main.mjs', 'main.cjs'])('what @vercel/nft traces from %s alone runs, pool included', async (program) => {
  expect((await tracedCopy([program])).answers(program)).toEqual(ANSWERS);
});
