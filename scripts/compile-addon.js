// Compiles the addon with node-gyp. The package's install script calls it, so it may use nothing but Node.js and npm.
import { execFileSync } from 'node:child_process';
import { existsSync, readFileSync, realpathSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

const root = fileURLToPath(new URL('..', import.meta.url));

/** Where the compiled addon lands. */
export const addonPath = join(root, 'build/Release/lookaside.node');

/**
 * Runs the node-gyp that comes with npm.
 * @param {string[]} args
 */
function gyp(...args) {
  const prefix = dirname(dirname(realpathSync(process.execPath)));
  const bundled = join(prefix, 'lib/node_modules/npm/node_modules/node-gyp/bin/node-gyp.js');
  const script = process.env.npm_config_node_gyp ?? (existsSync(bundled) ? bundled : undefined);
  // Most installations of Node.js come with their headers, which saves a download.
  const headers = existsSync(join(prefix, 'include/node/node_api.h')) ? [`--nodedir=${prefix}`] : [];
  const rest = [...args, '--loglevel=error', ...headers];
  const [command, ...first] = script ? [process.execPath, script] : ['node-gyp'];
  execFileSync(command, [...first, ...rest], { cwd: root, stdio: ['ignore', 2, 2] });
}

/** Compiles whatever has changed. */
export function compileAddon() {
  const sources = execFileSync(process.execPath, ['native/sources.js'], { cwd: root, encoding: 'utf8' });
  const configured = join(root, 'build/sources.txt');
  if (!existsSync(configured) || readFileSync(configured, 'utf8') !== sources) {
    gyp('configure');
    writeFileSync(configured, sources);
  }
  gyp('build', '--jobs=max');
}
