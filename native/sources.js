// Prints the addon's source files, for binding.gyp and CMakeLists.txt alike.
import { readdirSync } from 'node:fs';

const files = readdirSync(new URL('.', import.meta.url), { recursive: true, encoding: 'utf8' });
for (const file of files.sort()) {
  if (file.endsWith('.cpp')) console.log(`native/${file}`);
}
