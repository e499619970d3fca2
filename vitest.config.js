import { defineConfig } from 'vitest/config';

// Tests run the compiled package through Node's own loader, as its users and its worker threads do.
const shared = { pool: 'forks', execArgv: ['--expose-gc'], server: { deps: { external: [/\/dist\//] } } };

/** Projects that are too slow for `npm test`. CI runs them all. */
const SLOW = ['interop', 'large', 'package', 'platforms'];

export default defineConfig({
  test: {
    maxWorkers: 2,
    projects: [
      {
        test: {
          ...shared,
          name: 'unit',
          include: ['test/**/*.test.js'],
          exclude: SLOW.map((name) => `test/${name}/**`),
          // Node.js would parse those certificates in each of the hundreds of processes that start. None uses TLS.
          env: { NODE_EXTRA_CA_CERTS: '' },
          testTimeout: 120_000,
          hookTimeout: 120_000,
        },
      },
      ...SLOW.map((name) => ({
        test: { ...shared, name, include: [`test/${name}/**/*.test.js`], testTimeout: 600_000, hookTimeout: 900_000 },
      })),
    ],
  },
});
