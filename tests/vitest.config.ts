import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['{unit,integration,host,browser}/**/*.test.ts'],
    setupFiles: ['support/setup.ts'],
    tags: [{ name: 'slow', description: 'Left to `npm run test:all`, so that CI stays under 15 minutes.' }],
    testTimeout: 240_000,
    hookTimeout: 120_000,
    // Each worker loads and warms up the product once, so no module may keep a temporary folder between files.
    isolate: false,
    // One more than CI has cores, since the client and gh spend part of their time waiting.
    maxWorkers: 3,
  },
});
