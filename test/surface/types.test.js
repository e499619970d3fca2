// What each entry point exports, with every type that those reach. After a change that is meant, run
// `npm run update-surface`.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { CompilerState, Extractor, ExtractorConfig } from '@microsoft/api-extractor';
import { beforeAll, expect, test } from 'vitest';
import manifest from '../../package.json' with { type: 'json' };
import { scratch } from '../support/scratch.js';

const root = fileURLToPath(new URL('../..', import.meta.url));
const folder = scratch()('.');

const entries = Object.entries(manifest.exports)
  .filter(([, target]) => target.types)
  .map(([path, target]) => ({ name: path.slice(2) || 'lookaside', types: join(root, target.types) }));
const files = entries.map((entry) => entry.types);

function configFor({ name, types }) {
  const compilerOptions = { module: 'nodenext', strict: true, skipLibCheck: true, types: [] };
  return ExtractorConfig.prepare({
    packageJsonFullPath: join(root, 'package.json'),
    configObject: {
      projectFolder: root,
      mainEntryPointFilePath: types,
      compiler: { overrideTsconfig: { compilerOptions, files } },
      newlineKind: 'lf',
      apiReport: {
        enabled: true,
        reportFileName: name,
        reportFolder: folder,
        reportTempFolder: folder,
        includeForgottenExports: true,
      },
    },
  });
}

let compilerState;
beforeAll(() => {
  compilerState = CompilerState.create(configFor(entries[0]), { additionalEntryPoints: files });
});

test.each(entries)('the types of $name are as recorded', async (entry) => {
  const messageCallback = (message) => {
    message.handled = true;
  };
  Extractor.invoke(configFor(entry), { compilerState, localBuild: true, messageCallback });
  const report = readFileSync(join(folder, `${entry.name}.api.md`), 'utf8');
  const declarations = report.split(/```(?:ts)?/)[1].replace(/^ *\/\/.*\n/gm, '');
  await expect(`${declarations.trim()}\n`).toMatchFileSnapshot(`${entry.name}.snap`);
});
