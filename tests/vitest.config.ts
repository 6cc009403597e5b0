import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['{unit,integration,host}/**/*.test.ts'],
    setupFiles: ['support/setup.ts'],
    testTimeout: 120_000,
    hookTimeout: 120_000,
    maxWorkers: 2,
  },
});
