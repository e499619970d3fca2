import Module, { createRequire, type ResolveHook } from 'node:module';

const OURS = /^lookaside(\/|$)/;

/**
 * Lets the module at `url` import `lookaside` where it has no `node_modules`, as in a task's working directory. It
 * then gets the copy that is running it.
 */
export function lendPackage(url: string): void {
  try {
    createRequire(url).resolve('lookaside');
  } catch {
    // The newer hooks need no thread of their own. Neither kind redirects `require`, which has NODE_PATH.
    const { registerHooks } = Module as { registerHooks?: (hooks: { resolve: ResolveHook }) => void };
    if (registerHooks) registerHooks({ resolve });
    else Module.register(import.meta.url);
  }
}

/** The hook. Inside a package, its own name resolves to itself. */
export const resolve: ResolveHook = (specifier, context, next) =>
  next(specifier, OURS.test(specifier) ? { ...context, parentURL: import.meta.url } : context);
