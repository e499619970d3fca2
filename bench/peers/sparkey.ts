import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { maven } from '../../scripts/tools/peers.js';

/** What `sparkeyGets` adds up of each value, to show that both sides found the same. */
export function digestOf(value: string | undefined): number {
  return value === undefined ? 0 : value.length + value.charCodeAt(value.length - 1);
}

/** Has sparkey-java get each key from the store at `path`. Gives its median nanoseconds for one. */
export function sparkeyGets(path: string, keys: readonly string[]): { nanoseconds: number; digest: number } {
  writeFileSync(`${path}.keys`, keys.join('\n'));
  const classPath = maven('sparkey', ['com.spotify.sparkey:sparkey:3.2.5']);
  const source = fileURLToPath(new URL('SparkeyGets.java', import.meta.url));
  const options = { encoding: 'utf8', stdio: 'pipe' } as const;
  return JSON.parse(execFileSync('java', ['-cp', classPath, source, path, `${path}.keys`], options));
}
