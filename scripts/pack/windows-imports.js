// An import library would tie the addon to a program named node.exe. This code finds Node-API's functions in whichever
// program loads it, such as Bun, Deno or a renamed Node.js, as node-gyp's delay-load hook does for MSVC.

/**
 * C++ that defines the import table's entry for each of these functions, and fills it as the addon is loaded.
 * @param {string[]} functions
 */
export function importTable(functions) {
  const entries = functions.map((name) => `FARPROC __imp_${name} = find("${name}");`);
  return `#include <windows.h>
static FARPROC find(const char* name) { return GetProcAddress(GetModuleHandleW(nullptr), name); }
extern "C" {
${entries.join('\n')}
}
`;
}
