import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['test/**/*.test.{js,ts}'],
    // Generous, because many tests start real processes; no test asserts on time.
    testTimeout: 180_000,
    hookTimeout: 180_000,
    maxWorkers: 2,
    // Keeps the irregular grid's matrices out of the user's cache folder.
    env: { SNELLGRID_CACHE_MB: '0' },
    // Built code is loaded by Node as it stands, which is faster and keeps one copy of each class.
    server: { deps: { external: [/\/dist\//] } },
  },
});
