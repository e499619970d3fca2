/** Programs that use the package's types compile in strict TypeScript. */
import { spawnSync } from 'node:child_process';
import { cpSync, mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { root } from '../pool/support.js';
import { scratch } from '../support/scratch.js';

const project = scratch()();

/** The examples of docs/pool.md that stand alone, given what they leave to the reader. */
function manual() {
  const blocks = [...readFileSync(join(root, 'docs/pool.md'), 'utf8').matchAll(/^```[jt]s\n(import .*?)^```/gms)];
  const given = 'declare const orders: { town: string }[];\n';
  return blocks.map(([, block]) => given + block);
}

test('the sample programs and the examples of the pool compile', () => {
  cpSync(new URL('./programs', import.meta.url), project, { recursive: true });
  const examples = manual();
  expect(examples.filter((example) => example.includes('pool.enrich'))).not.toEqual([]);
  for (const [n, example] of examples.entries()) writeFileSync(join(project, `example-${n}.mts`), example);
  mkdirSync(join(project, 'node_modules'));
  symlinkSync(root, join(project, 'node_modules/lookaside'));
  symlinkSync(join(root, 'node_modules/@types'), join(project, 'node_modules/@types'));
  const compilerOptions = { strict: true, noEmit: true, module: 'nodenext', target: 'esnext', skipLibCheck: true };
  writeFileSync(
    join(project, 'tsconfig.json'),
    JSON.stringify({ compilerOptions: { ...compilerOptions, types: ['node'] } }),
  );

  const tsc = join(root, 'node_modules/typescript/bin/tsc');
  const { stdout, status } = spawnSync(process.execPath, [tsc], { cwd: project, encoding: 'utf8' });
  expect({ stdout, status }).toEqual({ stdout: '', status: 0 });
});
