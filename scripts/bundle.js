// Replaces the modules in dist/bundle with bundles of all that they import, so that the command starts sooner. It uses
// Rolldown, since esbuild turns a module's constants into variables, which slows the hot loops.
import { dirname, relative, resolve, sep } from 'node:path';
import { build } from 'rolldown';

const OUT = resolve('dist/bundle');
/** A module names another by its URL to start it in a worker, and the addon to load it. */
const OWN_URL = /(?<=new URL\(['`])\.[^'`]+(?=['`], import\.meta\.url\))/g;
/** The modules that the command's workers start from. They must share the bundle's classes. */
const STARTED = ['executor/worker/serve', 'files/build/table-service', 'files/enrich/service'];
/** The steps in which `enrich` loads. Modules that the same steps need share a file. */
const STEPS = { command: 'cli/program', main: 'files/enrich-file', worker: 'files/enrich/service' };

/** @type {(from: string, to: string) => string} */
const urlPath = (from, to) => relative(from, to).replaceAll(sep, '/');

/** @type {(module: string) => string} */
const flatName = (module) => module.replaceAll('/', '-');

/** @type {(module: string) => string} */
const pathOf = (module) => resolve(`dist/${module}.js`);

/**
 * What a URL in the module at `path` must become in the bundle.
 * @type {(url: string, path: string) => string}
 */
function moved(url, path) {
  const target = resolve(dirname(path), url);
  if (!target.endsWith('.js')) return urlPath(OUT, target);
  const module = STARTED.find((each) => pathOf(each) === target);
  if (module === undefined) throw new Error(`${path} starts ${target}, which scripts/bundle.js does not list.`);
  return `./${flatName(module)}.js`;
}

/** @type {(id: string, modules: import('rolldown').ChunkingContext) => string} */
function stepsThatNeed(id, modules) {
  const importers = new Set([id]);
  for (const each of importers) for (const next of modules.getModuleInfo(each)?.importers ?? []) importers.add(next);
  return Object.entries(STEPS)
    .flatMap(([step, module]) => (importers.has(pathOf(module)) ? [step] : []))
    .join('-');
}

/**
 * @param {Record<string, string>} input
 * @param {RegExp} leftOut the imports that go on naming the modules in dist
 * @param {import('rolldown').OutputOptions['codeSplitting']} codeSplitting
 */
function bundle(input, leftOut, codeSplitting) {
  /** @type {import('rolldown').Plugin} */
  const paths = {
    name: 'paths',
    resolveId(id, importer) {
      if (importer === undefined) return null;
      if (leftOut.test(id)) return { id: urlPath(OUT, resolve(dirname(importer), id)), external: true };
      return id.startsWith('.') ? null : { id, external: true };
    },
    transform: (code, path) => code.replace(OWN_URL, (url) => moved(url, path)),
  };
  const output = { dir: OUT, codeSplitting, topLevelVar: false, comments: false };
  return build({ input, platform: 'node', preserveEntrySignatures: 'allow-extension', plugins: [paths], output });
}

// Only queries from standard input need the readers of files.
await bundle({ get: pathOf('bundle/get') }, /^\.\.\/files\/read\/input\.js$/, false);
// `lookaside stream` runs unbundled.
const started = Object.fromEntries(STARTED.map((module) => [flatName(module), pathOf(module)]));
await bundle({ program: pathOf('bundle/program'), ...started }, /^\.\/stream\//, {
  includeDependenciesRecursively: false,
  groups: [{ debugName: 'steps', name: (id, modules) => stepsThatNeed(id, modules) || null }],
});
