// Checks the PySpark helper, and the Python that uses it, with ruff and mypy. `--fix` lets ruff rewrite what it can.
import { spawnSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { python } from './tools/peers.js';
import { sparkPython } from './tools/python-peers.js';

const root = fileURLToPath(new URL('..', import.meta.url));
const tools = python('python-lint', ['ruff==0.17.8', 'mypy==2.4.1']);
const fix = process.argv.includes('--fix');
const paths = ['python/lookaside_spark', 'examples/places', 'test/interop/spark'];
const settings = 'python/pyproject.toml';

const checks = [
  ['ruff', 'format', '--no-cache', '--config', settings, ...(fix ? [] : ['--check'])],
  ['ruff', 'check', '--no-cache', '--config', settings, ...(fix ? ['--fix'] : [])],
  ['mypy', '--cache-dir', '.cache/mypy', '--config-file', settings, '--python-executable', sparkPython()],
];
for (const check of checks) {
  const { status } = spawnSync(tools, ['-m', ...check, ...paths], { cwd: root, stdio: 'inherit' });
  if (status !== 0) process.exitCode = 1;
}
