// A full disk, a limit on memory, and a Node that is too old.

import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { writeZone } from '../../../dist/generate/zone.js';
import { openForWriting } from '../../../dist/store/file/target.js';
import { unpack } from '../../released/fixtures.js';
import { executable, numbered, root, scratch, until, zone } from '../../support/index.js';
import { monitor } from '../../support/loaders.js';

const under = (limit, args) => ['-c', `ulimit ${limit}; exec "$@"`, 'sh', process.execPath, ...args];
const runUnder = (s, limit, args, options) =>
  spawnSync('sh', under(limit, args), { cwd: s.dir, encoding: 'utf8', ...options });
const preloading = (s, code) => ({
  env: { ...process.env, NODE_OPTIONS: `--require ${s.write('preload.cjs', code)}` },
});

describe.runIf(process.platform === 'linux')('ulimit -v', () => {
  const LIMIT = '-v 8000000';

  test('loads and questions run within it, with their input and exit status', () => {
    const s = scratch();
    const loaded = runUnder(s, LIMIT, [executable, '-', '--workers', '3', '--nameservers', '--quiet'], {
      input: zone(['b.com', 'a.com']),
    });
    expect(loaded).toMatchObject({ status: 0, stderr: '' });
    expect(runUnder(s, LIMIT, [executable, 'search', 'a.c'])).toMatchObject({ status: 0, stdout: 'a.com\n' });
    expect(runUnder(s, LIMIT, [executable, 'lookup', 'c.com']).status).toBe(3);
  });

  test('so does a first load that is large enough for its indexes to be staged', () => {
    const s = scratch();
    writeZone(s.path('zone'), { domains: 110_000 });
    const loaded = runUnder(s, LIMIT, [executable, 'zone', '--db', s.db, '--workers', '3', '--nameservers', '--quiet']);
    expect(loaded).toMatchObject({ status: 0, stderr: '' });
    expect(s.rows('SELECT count(*) FROM zl_served')).toEqual(['110000']);
  });

  test.each([
    ['SIGTERM', 143],
    ['SIGKILL', null],
  ])('%s reaches the loader', async (signal, status) => {
    const s = scratch();
    const child = spawn('sh', under(LIMIT, [executable, '-', '--batch-size', '200']), { cwd: s.dir });
    // Its output closes only when the loader has gone too. Its input must stay open until then.
    const [closed, { stdin }] = [once(child, 'close'), child];
    child.stdin = null;
    child.stdout.resume();
    child.stderr.resume();
    stdin.write(zone(numbered(3000)));
    await until(() => s.rows('SELECT 1 FROM loads').length > 0);
    child.kill(signal);
    expect((await closed)[0]).toBe(status);
    stdin.destroy();
    openForWriting(s.db, monitor).close(true);
  });

  test('the library says what to do, and its questions need no WebAssembly', () => {
    const s = scratch();
    unpack('plain', s.db);
    const script = `import { load, openDatabase } from ${JSON.stringify(join(root, 'dist/index.js'))};
      console.log(openDatabase().count('coffee'));
      await load('-').catch((error) => console.log(error.message));`;
    const { stdout } = runUnder(s, LIMIT, [s.write('use.mjs', script)], { input: 'a.org' });
    expect(stdout).toMatch(/^6\n.*ulimit -v 8000000.*NODE_OPTIONS=--disable-wasm-trap-handler/);
  });
});

describe.runIf(process.platform !== 'win32')('with no room to start', () => {
  function expectUntouched(s, result, before) {
    expect(result).toMatchObject({ status: 1, stderr: expect.stringMatching(/cannot write domains.db: .*space/) });
    expect(readFileSync(s.db)[18], 'out of WAL mode').toBe(1);
    expect(readdirSync(s.dir).filter((name) => name.startsWith('domains.db'))).toEqual(['domains.db']);
    expect(s.domains()).toHaveLength(before.domains.length);
  }

  // In blocks of 512 bytes: none, too few for the log's index, and enough for that but for no commit.
  test.each([0, 40, 64])('a load under ulimit -f %i leaves the database open to readers', (blocks) => {
    const s = scratch();
    const { before } = unpack('plain', s.db);
    expectUntouched(s, runUnder(s, `-f ${blocks}`, [executable, '-'], { input: 'a.org' }), before);
  });

  test('a load on a disk with no free blocks does not touch the database', () => {
    const s = scratch();
    const { before } = unpack('plain', s.db);
    const bytes = readFileSync(s.db);
    const full = "require('node:fs').statfsSync = () => ({ blocks: 9, bfree: 0, bavail: 0, bsize: 4096 });";
    expectUntouched(s, s.run(['-'], { input: 'a.org', ...preloading(s, full) }), before);
    expect(readFileSync(s.db).equals(bytes)).toBe(true);
  });
});

test('a folder that cannot be synced does not fail a finished build', () => {
  const s = scratch();
  const failing = `const fs = require('node:fs');
    const { fsyncSync } = fs;
    fs.fsyncSync = (fd) => {
      if (!fs.fstatSync(fd).isDirectory()) return fsyncSync(fd);
      fs.writeFileSync('refused', '');
      throw Object.assign(new Error('EINVAL: invalid argument, fsync'), { code: 'EINVAL' });
    };`;
  const { status } = s.run(['-', '--strategy', 'pages'], { input: 'a.org', ...preloading(s, failing) });
  expect([status, s.domains(), existsSync(s.path('refused'))]).toEqual([0, ['a.org'], process.platform !== 'win32']);
});

test('checkpoints ask for a full sync, which macOS needs', () => {
  const target = openForWriting(scratch().db, monitor);
  expect(target.connection.db.pragma('checkpoint_fullfsync', { simple: true })).toBe(1);
  target.close(true);
});

test.each([[['stats']], [['-']]])('%j with better-sqlite3 13 on an older Node gets a message, not a crash', (args) => {
  const s = scratch();
  unpack('plain', s.db);
  const manifest = JSON.stringify(join(root, 'node_modules/better-sqlite3/package.json'));
  const older = `require(${manifest}).version = '13.0.2';
    Object.defineProperty(process.versions, 'napi', { value: '9' });
    process.dlopen = () => process.abort();`;
  expect(s.run(args, { input: 'a.org', ...preloading(s, older) })).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/^zoneload: better-sqlite3 13.0.2 does not run on Node .* 22\.14/),
  });
});
