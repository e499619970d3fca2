import { defineConfig } from 'vitest/config';

// Tests run the compiled package through Node's own loader, as its users and its worker threads do.
const shared = { pool: 'forks', execArgv: ['--expose-gc'], server: { deps: { external: [/\/dist\//] } } };

export default defineConfig({
  test: {
    maxWorkers: 2,
    projects: [
      {
        test: {
          ...shared,
          name: 'unit',
          include: ['test/**/*.test.js'],
          exclude: ['test/interop/**', 'test/package/**'],
          testTimeout: 120_000,
          hookTimeout: 120_000,
        },
      },
      ...['interop', 'package'].map((name) => ({
        test: { ...shared, name, include: [`test/${name}/**/*.test.js`], testTimeout: 600_000, hookTimeout: 900_000 },
      })),
    ],
  },
});
