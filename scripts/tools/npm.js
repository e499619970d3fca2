import { execFileSync } from 'node:child_process';

/**
 * Runs npm, and returns what it printed. On Windows `npm` is a batch file, which only a shell can run, so this prefers
 * the script that started us.
 * @param {string[]} args
 * @param {string} [cwd]
 */
export function npm(args, cwd) {
  const script = process.env.npm_execpath;
  const [command, ...first] = script?.endsWith('npm-cli.js') ? [process.execPath, script] : ['npm'];
  const shell = command === 'npm' && process.platform === 'win32';
  const rest = shell ? args.map((arg) => `"${arg}"`) : args;
  return execFileSync(command, [...first, ...rest], { cwd, shell, encoding: 'utf8', stdio: ['ignore', 'pipe', 2] });
}
