// The platforms that get a prebuilt addon, by the names of their folders in prebuilds/.

/** With `nodelete`, since the addon's threads end after Node.js has unloaded it, and still run its code as they do. */
const LINUX = ['-fno-plt', '-fomit-frame-pointer', '-Wl,-z,nodelete', '-Wl,--version-script=scripts/pack/exports.map'];
/** Node-API's functions are found in whichever program loads the addon. */
const MACOS = ['-Wl,-undefined,dynamic_lookup', '-Wl,-install_name,lookaside.node'];

/**
 * glibc 2.28, macOS 11 and Windows 10 are the oldest that Node.js itself runs on, or as good as.
 * @type {Record<string, { triple: string, flags: string[] }>}
 */
export const TARGETS = {
  'linux-x64': { triple: 'x86_64-linux-gnu.2.28', flags: LINUX },
  'linux-arm64': { triple: 'aarch64-linux-gnu.2.28', flags: LINUX },
  'linux-x64-musl': { triple: 'x86_64-linux-musl', flags: LINUX },
  'linux-arm64-musl': { triple: 'aarch64-linux-musl', flags: LINUX },
  'darwin-arm64': { triple: 'aarch64-macos.11.0', flags: MACOS },
  'darwin-x64': { triple: 'x86_64-macos.11.0', flags: MACOS },
  'win32-x64': { triple: 'x86_64-windows.win10-gnu', flags: [] },
};
