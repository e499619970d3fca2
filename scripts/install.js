// The package's install script: compiles the addon, unless one that is here already loads on this machine.
import { spawnSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { addonPath, compileAddon } from './compile-addon.js';

/**
 * Tries in another process, since a library that was built for another system may crash instead of failing.
 * @param {string} path
 */
const loads = (path) => spawnSync(process.execPath, ['-e', 'require(process.argv[1])', path]).status === 0;

// A fresh clone has no `dist` yet, but may have compiled the addon.
if (![fileURLToPath(new URL('../dist/addon.js', import.meta.url)), addonPath].some(loads)) {
  console.error(`No prebuilt addon of Lookaside loads on this ${process.platform}-${process.arch}. Compiling it…`);
  try {
    compileAddon();
  } catch {
    // node-gyp has printed the cause; a stack trace would only push that off the screen.
    console.error(
      "Lookaside's addon could not be compiled; the cause is above. It needs a 64-bit system, a C++17 compiler " +
        'and Python 3 (Debian, Ubuntu: `apt-get install g++ make python3`; Alpine: `apk add g++ make python3`; ' +
        "macOS: `xcode-select --install`; Windows: Visual Studio's C++ build tools). Install those, then run this again.",
    );
    process.exitCode = 1;
  }
}
