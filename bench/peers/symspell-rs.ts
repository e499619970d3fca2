import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { cached } from '../../scripts/tools/peers.js';

/** The time of all the queries, and the matches of each. */
export interface Timed {
  seconds: number;
  found: { key: string; distance: number }[][];
}

/** With the faster hash and the optimisations that the crate's own benchmarks use. */
const MANIFEST = `
package = { name = "words", edition = "2021" }
bin = [{ name = "words", path = "main.rs" }]
dependencies.symspell_rs = { version = "=7.0.1", features = ["gxhash"] }
profile.release = { lto = true, panic = "abort" }
`;

function compiled(): string {
  const source = readFileSync(new URL('symspell_words.rs', import.meta.url), 'utf8');
  const folder = cached('symspell-rs', [MANIFEST, source], (cwd) => {
    writeFileSync(join(cwd, 'Cargo.toml'), MANIFEST);
    writeFileSync(join(cwd, 'main.rs'), source);
    const env = { ...process.env, RUSTFLAGS: '-C target-cpu=native' };
    execFileSync('cargo', ['build', '--release', '--quiet', '--target-dir', 'target'], { cwd, env, stdio: 'inherit' });
  });
  return join(folder, 'target/release/words');
}

/** Has symspell_rs index `words`, which must be in lower case, and search them. Its input goes in files at `path`. */
export function symSpellRs(
  path: string,
  words: readonly string[],
  queries: readonly string[],
): { bytes: number; within1: Timed; within2: Timed; best: Timed } {
  writeFileSync(`${path}.words`, words.join('\n'));
  writeFileSync(`${path}.queries`, queries.join('\n'));
  const options = { encoding: 'utf8', maxBuffer: 1 << 30 } as const;
  return JSON.parse(execFileSync(compiled(), [`${path}.words`, `${path}.queries`], options));
}
