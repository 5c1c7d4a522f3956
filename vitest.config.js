import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['test/**/*.test.js'],
    testTimeout: 120_000,
    hookTimeout: 120_000,
    // Tests run the built package as Node loads it, since its threads and WebAssembly are found by path.
    server: { deps: { external: [/\/dist\//] } },
  },
});
