import { execFile } from 'node:child_process';
import { cpSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { beforeAll, describe, expect, test } from 'vitest';
import { scratch } from '../support/scratch.js';

const temporary = scratch();
const project = fileURLToPath(new URL('../..', import.meta.url));
const node = (cwd, script) => promisify(execFile)(process.execPath, ['-e', script], { cwd, env: {} });

beforeAll(() => {
  for (const name of ['package.json', 'dist']) {
    cpSync(`${project}/${name}`, temporary(`node_modules/lookaside/${name}`), { recursive: true });
  }
});

describe.each([
  ['lookaside/hazelcast', 'hazelcast-client', 'readCache,readMap,writeCache,writeMap'],
  ['lookaside/ydb', '@ydbjs/core @ydbjs/api @bufbuild/protobuf', 'listTables,readTable,writeTable'],
])('%s', (entryPoint, packages, exported) => {
  test.each(['import', 'require'])('says what to install when %s finds no client', async (load) => {
    const script = `(async () => ${load}('${entryPoint}'))().catch((e) => console.log(e.name, e.code, e.message))`;
    const { stdout } = await node(temporary('.'), script);
    expect(stdout).toMatch(new RegExp(`^LookasideError NOT_FOUND ${entryPoint} needs .*npm install ${packages}\n$`));
  });

  test('loads by require', async () => {
    const { stdout } = await node(project, `console.log(Object.keys(require('${entryPoint}')).join())`);
    expect(stdout).toBe(`${exported}\n`);
  });
});
