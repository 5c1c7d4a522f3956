// Node takes about a millisecond to load each module, in every thread, and longer to start its ES module loader.
// So the command and the threads run from CommonJS bundles of what tsc has compiled. The library needs no bundle.
import { copyFileSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { basename } from 'node:path';
import { build } from 'rolldown';

/** As deep as the compiled files lie, so that paths such as ../wasm/kernel.wasm hold for both. */
const dir = 'dist/bundle';
const { dependencies } = JSON.parse(readFileSync('package.json', 'utf8'));
const sources = readdirSync('src', { recursive: true }).map((file) => file.replaceAll('\\', '/').replace(/\.ts$/, ''));

/** Left alone, what the commands share would be dozens of small files. A group also takes what its modules import. */
const SHARED = Object.entries({
  base: 'shared/(errors|text|days|options|defaults|allocator|memoize|batches|sleep)|cli/(terminal|status|flags|formats)',
  names: 'shared/paths|zone/(name|defanged)|names/(batch|sort|json)|wasm/(kernel|address-space)',
  asking: 'store/read/(names|scan|loads|nameservers)|query/database|cli/(ask|asked-names|name-pages|last-loads)',
  planning: 'load/(settings|planning|tally|parse-stream)|input/inputs',
  reporting: 'cli/(load-flags|progress|summary)',
}).map(([name, files], index) => ({
  name,
  test: (id) => new RegExp(`/dist/(${files})\\.js$`).test(id.replaceAll('\\', '/')),
  priority: 9 - index,
}));

/** The code that judges look-alikes is large, and only `watch` and `similar` run it. */
const IMITATION = {
  name: 'imitation',
  test: /dist.query.(imitation.|watch.(?!question))/,
  priority: 10,
  includeDependenciesRecursively: false,
};

/** Rolldown requires a module at the top of a file, into a variable. These are required where that is first used. */
const LAZY = {
  require_imitation: './cli-imitation.cjs',
  node_crypto: 'node:crypto',
  childProcess: 'node:child_process',
};
const requireLazily = {
  name: 'require-lazily',
  renderChunk: (chunk) =>
    Object.entries(LAZY).reduce(
      (code, [name, file]) =>
        code
          .replace(new RegExp(`^\\s*(const|let) ${name} = .*`, 'm'), `let ${name};`)
          .replaceAll(`${name}.`, `(${name} ??= require("${file}")).`),
      chunk,
    ),
};

function bundle(entries, prefix, groups = []) {
  return build({
    input: Object.fromEntries(entries.map(([name, file]) => [name, `dist/${file}.js`])),
    platform: 'node',
    plugins: [requireLazily],
    preserveEntrySignatures: 'allow-extension',
    // Every command starts with commander, which is seven files.
    external: Object.keys(dependencies).filter((name) => name !== 'commander'),
    output: {
      dir,
      format: 'cjs',
      strict: true,
      comments: false,
      // Node scans every byte at the start, and takes longer over a file that is not all ASCII.
      minify: { compress: false, mangle: true, codegen: { removeWhitespace: true, asciiOnly: true } },
      entryFileNames: '[name].cjs',
      chunkFileNames: `${prefix}-[name].cjs`,
      codeSplitting: { groups },
    },
  });
}

rmSync(dir, { recursive: true, force: true });
const commands = sources.filter((file) => file.startsWith('cli/commands/'));
await bundle([['main', 'cli/main'], ...commands.map((file) => [`command-${basename(file)}`, file])], 'cli', [
  IMITATION,
  ...SHARED,
]);
copyFileSync('node_modules/commander/LICENSE', `${dir}/LICENSE-commander`);
// A file named *-thread.ts or *-process.ts is where a thread or a child process starts.
for (const file of sources.filter((source) => /-(thread|process)$/.test(source)))
  await bundle([[basename(file), file]], basename(file));

// The page's script runs in a browser, and its other files go beside it as they are.
await build({
  input: 'src/serve/page/app.ts',
  platform: 'browser',
  output: { file: 'dist/page/app.js', format: 'iife' },
});
for (const file of readdirSync('src/serve/page').filter((name) => /\.(html|css|svg)$/.test(name)))
  copyFileSync(`src/serve/page/${file}`, `dist/page/${file}`);
