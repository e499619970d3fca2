// Installs that compile. These see the checkout's last commit, not its working tree.
import { existsSync, writeFileSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { beforeAll, describe, expect, test } from 'vitest';
import { scratch } from '../support/scratch.js';
import { ANSWERS, Consumer, checkout } from './consumer.js';

const app = new Consumer(scratch()('app'));
const REMEDY = 'npm explore lookaside -- npm run compile';

beforeAll(() => {
  const commit = app.run('git', '-C', checkout, 'rev-parse', 'HEAD').trim();
  app.install('--allow-git=root', `git+${pathToFileURL(checkout)}#${commit}`);
});

test('an install from a git URL runs the main job and the command', () => {
  expect(app.answers('main.mjs')).toEqual(ANSWERS);
  expect(app.run('node_modules/.bin/lookaside', 'get', 'cities.dict', 'lodz')).toContain('768755');
  // npm compiled its own clone and packed the result, so nothing was compiled a second time.
  expect(existsSync(app.path('node_modules/lookaside/build'))).toBe(false);
});

describe('where the prebuilt addon does not load', () => {
  beforeAll(() => {
    const prebuilt = app.path(`node_modules/lookaside/prebuilds/${process.platform}-${process.arch}/lookaside.node`);
    writeFileSync(prebuilt, 'made for another system');
  });

  test('importing says why, and what to run', () => {
    const { status, stderr } = app.attempt([process.execPath, 'main.mjs']);
    expect(status).toBe(1);
    expect(stderr).toMatch(/^LookasideError: .*prebuilds.*lookaside\.node: /m);
    expect(stderr).toContain(`Compile it with \`${REMEDY}\``);
  });

  test('without a compiler, that command says what to install', () => {
    const { status, stderr } = app.attempt(REMEDY.split(' '), { CXX: 'no-such-compiler' });
    expect(status).not.toBe(0);
    expect(stderr).toContain('no-such-compiler');
    expect(stderr).toContain('apt-get install g++ make python3');
  });

  test('with one, it compiles the sources, even where install scripts are off', () => {
    writeFileSync(app.path('.npmrc'), 'ignore-scripts=true\n');
    app.run(...REMEDY.split(' '));
    expect(app.answers('main.mjs')).toEqual(ANSWERS);
  });
});
