// Prints the addon's source files for a platform, by default this one. Every build takes its list from here.
import { readdirSync } from 'node:fs';

const [platform = process.platform] = process.argv.slice(2);
const foreign = platform === 'win32' ? 'io/posix/' : 'io/windows/';
const files = readdirSync(new URL('.', import.meta.url), { recursive: true, encoding: 'utf8' });
for (const file of files.map((name) => name.replaceAll('\\', '/')).sort()) {
  if (file.endsWith('.cpp') && !file.startsWith(foreign)) console.log(`native/${file}`);
}
