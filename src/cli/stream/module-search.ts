/**
 * Where a shipped module finds what it imports. A task's working directory has no `node_modules`, and under YARN each
 * file in it is a link into a folder of its own, so that Node.js finds nothing beside the real file.
 */
import { existsSync, readdirSync, realpathSync } from 'node:fs';
import Module, { createRequire, type InitializeHook, type ResolveHook } from 'node:module';
import { dirname, join, sep } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';

const OURS = /^lookaside(\/|$)/;
const NOT_FOUND: readonly unknown[] = ['ERR_MODULE_NOT_FOUND', 'MODULE_NOT_FOUND'];

/** What the types of `node:module` leave out. */
interface Loaders {
  registerHooks?(hooks: { resolve: ResolveHook }): void;
  _resolveFilename(specifier: string, parent: { filename?: string } | undefined, ...rest: unknown[]): string;
}

/** The real path of each link beside the job's module, and the link. The deepest come first. */
let links: [real: string, link: string][] = [];

/**
 * Gives the imports of the job at `url` a second chance. `lookaside` is then the copy that is running the job, and
 * anything else is looked for from the link that leads to the importing file.
 */
export function widenModuleSearch(url: string): void {
  const folder = dirname(fileURLToPath(url));
  links = readdirSync(folder, { withFileTypes: true })
    .flatMap((entry) => (entry.isSymbolicLink() ? join(folder, entry.name) : []))
    .filter((link) => existsSync(link))
    .map((link) => [realpathSync(link), link]);
  links.sort(([a], [b]) => b.length - a.length);

  // The newer hooks need no thread of their own. Neither kind redirects `require`.
  const loaders = Module as unknown as Loaders;
  if (loaders.registerHooks) loaders.registerHooks({ resolve });
  else Module.register(import.meta.url, { data: links });

  const resolveFilename = loaders._resolveFilename;
  loaders._resolveFilename = function (specifier, parent, ...rest) {
    try {
      return resolveFilename.call(this, specifier, parent, ...rest);
    } catch (error) {
      return createRequire(otherImporter(error, specifier, parent?.filename)).resolve(specifier);
    }
  };
}

/** The file from which to look for `specifier` after `error`, which is thrown if there is none. */
function otherImporter(error: unknown, specifier: string, importer: string | undefined): string {
  const ours = fileURLToPath(import.meta.url);
  if (!importer || importer === ours || !NOT_FOUND.includes((error as { code?: unknown }).code)) throw error;
  // Inside a package, its own name resolves to itself.
  if (OURS.test(specifier)) return ours;
  const found = links.find(([real]) => importer === real || importer.startsWith(real + sep));
  // A link to a folder that holds it would lead on for ever.
  if (!found || links.some(([, link]) => importer === link || importer.startsWith(link + sep))) throw error;
  return found[1] + importer.slice(found[0].length);
}

/** The hook that starts the hooks' own thread, where they have one. */
export const initialize: InitializeHook<typeof links> = (given) => {
  links = given;
};

/** The hook for `import`. Whether `next` answers at once or with a promise, so does this. */
export const resolve: ResolveHook = (specifier, context, next) => {
  const importer = context.parentURL?.startsWith('file:') ? fileURLToPath(context.parentURL) : undefined;
  const retry = (error: unknown) =>
    next(specifier, { ...context, parentURL: pathToFileURL(otherImporter(error, specifier, importer)).href });
  try {
    const resolved = next(specifier, context);
    return resolved instanceof Promise ? resolved.catch(retry) : resolved;
  } catch (error) {
    return retry(error);
  }
};
