/**
 * What Piscina runs in each worker; it waits for the promise. It loads this file with `require`, which tsx and its
 * like answer with a CommonJS copy of every static import. That copy's `loader` would not be the one that tasks import.
 */
export default import('./serve.js').then(({ receive }) => receive);
