import { createRequire } from 'node:module';
import { LookasideError } from '../errors.js';

const require = createRequire(import.meta.url);

/**
 * Checks that the optional peers of `entryPoint` are installed, without loading them.
 * `modules` maps each package to a module that it exports.
 */
export function checkPeers(entryPoint: string, modules: Record<string, string>): void {
  for (const [name, module] of Object.entries(modules)) {
    try {
      require.resolve(module);
    } catch (cause) {
      const remedy = `npm install ${Object.keys(modules).join(' ')}`;
      throw new LookasideError('NOT_FOUND', `${entryPoint} needs ${name}, which is not installed. Run: ${remedy}`, {
        cause,
      });
    }
  }
}
