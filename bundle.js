// Node takes about a millisecond to load each module, in every thread, and longer to start its ES module loader.
// So the command and the threads run from CommonJS bundles of what tsc has compiled. The library needs no bundle.
import { readFileSync, rmSync } from 'node:fs';
import { build } from 'rolldown';

/** As deep as the compiled files lie, so that paths such as ../wasm/kernel.wasm hold for both. */
const dir = 'dist/bundle';
const { dependencies } = JSON.parse(readFileSync('package.json', 'utf8'));

rmSync(dir, { recursive: true, force: true });
for (const entry of ['cli/main', 'load/parse-thread', 'load/writer-thread', 'load/checkpoint-thread']) {
  await build({
    input: `dist/${entry}.js`,
    platform: 'node',
    external: Object.keys(dependencies),
    output: { dir, format: 'cjs', strict: true, entryFileNames: '[name].cjs', chunkFileNames: 'cli-[name].cjs' },
  });
}
