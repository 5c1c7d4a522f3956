import { existsSync, statfsSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { defineConfig } from 'vitest/config';

// Node 20 reads these certificates as each process starts, which doubles the cost. No test talks to another host.
delete process.env.NODE_EXTRA_CA_CERTS;

// The tests make and sync thousands of small databases, which is far cheaper in memory than on a disk.
const memory = existsSync('/dev/shm') && statfsSync('/dev/shm');
if (memory && memory.bavail * memory.bsize > 4e9) process.env.TMPDIR ??= '/dev/shm';

export default defineConfig({
  test: {
    include: ['test/**/*.test.js'],
    globalSetup: 'test/support/global-setup.js',
    setupFiles: 'test/support/setup.js',
    // Each process runs many files and imports the package once, so a test must put back whatever it changes globally.
    isolate: false,
    // Tests often wait for a process or the disk, so one more than the cores keeps them all busy.
    maxWorkers: availableParallelism() + 1,
    testTimeout: 120_000,
    hookTimeout: 120_000,
    // Tests run the built package as Node loads it, since its threads and WebAssembly are found by path.
    server: { deps: { external: [/\/dist\//, /\.cjs$/] } },
  },
});
