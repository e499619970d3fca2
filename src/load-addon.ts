/** Finds the native addon for this machine. */
import { existsSync, readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { LookasideError, messageOf } from './errors.js';

/** The name of this machine's folder in `prebuilds/`, such as `darwin-arm64` or `linux-x64-musl`. */
export function platformName(): string {
  return `${process.platform}-${process.arch}${process.platform === 'linux' && usesMusl() ? '-musl' : ''}`;
}

/** Trying the other C library's addon might crash, and `process.report` takes longer than all the rest of a `get`. */
function usesMusl(): boolean {
  try {
    return !/\/libc(\.so\.6|-[\d.]+\.so)\b/.test(readFileSync('/proc/self/maps', 'latin1'));
  } catch {
    return existsSync('/etc/alpine-release');
  }
}

/** Tracers such as `@vercel/nft` copy what these URLs name, so they are spelled out. */
function* candidates(): Generator<string> {
  yield fileURLToPath(new URL('../build/Release/lookaside.node', import.meta.url));
  yield fileURLToPath(new URL(`../prebuilds/${platformName()}/lookaside.node`, import.meta.url));
}

/**
 * Unlike `require`, this gives each copy of this module an instance of its own. Test runners and TypeScript loaders do
 * evaluate a module twice in one thread, and two copies with one instance would read each other's stale results.
 */
function instantiate(path: string): unknown {
  const module = { exports: {} };
  process.dlopen(module, path);
  return module.exports;
}

/** The addon's exports. One that was compiled here comes before a prebuilt one. */
export function loadAddon(): unknown {
  const reasons: string[] = [];
  try {
    const override = process.env.LOOKASIDE_ADDON;
    for (const path of override ? [override] : candidates()) {
      try {
        if (existsSync(path)) return instantiate(path);
        reasons.push(`${path} does not exist`);
      } catch (error) {
        reasons.push(messageOf(error));
      }
    }
  } catch (error) {
    // A bundle in CommonJS has no `import.meta.url`.
    reasons.push(messageOf(error));
  }
  throw new LookasideError(
    'UNSUPPORTED',
    `Lookaside's native addon cannot be loaded on ${platformName()} (${reasons.join('; ')}). ` +
      'Compile it with `npm explore lookaside -- npm run compile`, which needs a C++17 compiler and Python. ' +
      "If your program is bundled, mark 'lookaside' as external.",
  );
}
