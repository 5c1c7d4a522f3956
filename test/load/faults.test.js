// The real process is stopped, killed and starved of disk space.
import { spawnSync } from 'node:child_process';
import { appendFileSync, existsSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import Database from 'better-sqlite3';
import { describe, expect, test } from 'vitest';
import { executable, ns, numbered, scratch, soa, until, zone } from '../support/index.js';

const posix = process.platform !== 'win32';
const all = numbered(60_000);
const day1 = all.filter((_, i) => i % 50 !== 0);
const day2 = all.filter((_, i) => i % 50 !== 1);
/** Small batches make a load long enough to be caught in the middle. */
const SLOW = ['--batch-size', '10'];
const line = (s) =>
  Number(s.rows("SELECT progress ->> '$.position.place.line' FROM zl_loads WHERE status = 'running'")[0]);

async function stopAt(s, args, lineNumber, signal) {
  const child = s.start([...args, ...SLOW]);
  await until(() => line(s) >= lineNumber);
  child.kill(signal);
  return child.ended;
}

function expectDay2(s) {
  expect(s.domains().join()).toBe(day2.join());
  expect(s.rows('SELECT change, count(*) FROM changes GROUP BY 1')).toEqual(['added|1200', 'dropped|1200']);
  expect(s.rows('PRAGMA integrity_check')).toEqual(['ok']);
  expect(readdirSync(s.dir).filter((name) => name.startsWith('domains.db'))).toEqual(['domains.db']);
}

describe.runIf(posix)('faults', () => {
  test.each([
    ['SIGINT', 130, 100, false],
    ['SIGTERM', 143, 20_000, true],
    ['SIGKILL', null, 5000, true],
    ['SIGKILL', null, 30_000, false],
  ])('after %s readers see the day before, and the same command resumes', async (signal, status, at, gzipped) => {
    const s = scratch();
    await s.load(zone(day1));
    s.write('day2', gzipped ? gzipSync(zone(day2, 2)) : zone(day2, 2));
    const stopped = await stopAt(s, ['day2'], at, signal);
    expect(stopped.status).toBe(status);
    if (status) expect(stopped.stderr).toMatch(/same command to resume/);
    expect([s.domains().join(), s.rows('SELECT * FROM changes')]).toEqual([day1.join(), []]);
    expect(s.run(['search', 'd00', '--count']).stdout).toBe(`${day1.length}\n`);
    const { stdout, stderr } = s.run(['day2', '--json']);
    expect(Number(/resuming day2 after line ([\d,]+)/.exec(stderr)[1].replace(',', ''))).toBeGreaterThanOrEqual(at);
    expect(JSON.parse(stdout).inputs).toMatchObject([{ resumed: true, lines: day2.length + 2, duplicates: 0 }]);
    expectDay2(s);
  });

  test('a killed first load with nameservers resumes whole', async () => {
    const s = scratch();
    s.write('day1', zone(day1));
    await stopAt(s, ['day1', '--nameservers'], 10_000, 'SIGKILL');
    expect(s.rows('SELECT count(*) FROM domains')).toEqual(['0']);
    expect(s.run(['day1', '--nameservers']).stderr).toMatch(/resuming/);
    expect(s.rows("SELECT count(*) FROM nameservers WHERE nameserver = 'ns1.example.net'")).toEqual([
      String(day1.length),
    ]);
  });

  test('if the file has changed, the unfinished load is undone first', async () => {
    const s = scratch();
    await s.load(zone(day1));
    s.write('day2', zone(['a.com', ...all.slice(500)], 2));
    await stopAt(s, ['day2'], 10_000, 'SIGKILL');
    s.write('day2', zone(day2, 2));
    expect(s.run(['day2']).stderr).toMatch(/undoing/);
    expectDay2(s);
  });

  test('a folder resumes where it stopped', async () => {
    const s = scratch();
    s.write('in/1', zone(day1));
    s.write('in/2', `${soa(1, 'net')}t.net. TXT (`);
    s.write('in/2a', zone(day1, 0));
    s.write('in/2b', `${soa(1, 'net')}$INCLUDE ../part\n`);
    s.write('part', 't.net. TXT (');
    s.write('in/3', zone(day2, 2));
    const child = s.start(['in', '--allow-include', ...SLOW]);
    await until(() => s.rows('SELECT 1 FROM loads').length === 5 && line(s) > 100);
    child.kill('SIGKILL');
    await child.ended;
    const { inputs } = JSON.parse(s.run(['in', '--allow-include', '--json']).stdout);
    expect(inputs).toMatchObject([
      { status: 'skipped', domains: day1.length },
      { status: 'failed', error: { message: 'in/2, line 2: a parenthesis opens here and is never closed' } },
      { status: 'failed', error: { code: 'refused', message: expect.stringMatching(/^in\/2a: this snapshot of com/) } },
      { status: 'failed', error: { message: expect.stringMatching(/^[^:]*part, line 1: a parenthesis/) } },
      { status: 'done', resumed: true },
    ]);
    expectDay2(s);
  });

  test('a file that cannot grow gives a clear error, and the load resumes when it can', async () => {
    const s = scratch();
    await s.load(zone(['a.net'], 1, 'net'));
    s.write('day1', zone(day1));
    const limited = spawnSync(
      'sh',
      ['-c', 'ulimit -f 2000; exec "$@"', 'sh', process.execPath, executable, 'day1', '--batch-size', '2000'],
      { cwd: s.dir, encoding: 'utf8' },
    );
    expect(limited).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/^zoneload: cannot write domains.db: .*space.*resume\n$/),
    });
    expect(s.domains()).toEqual(['a.net']);
    expect(s.run(['day1']).stderr).toMatch(/resuming/);
    expect([s.domains().length, s.rows('PRAGMA integrity_check')]).toEqual([day1.length + 1, ['ok']]);
  });

  test.each(['parser', 'writer'])('a dead %s thread ends the run, which then resumes', async (thread) => {
    const s = scratch();
    await s.load(zone(day1));
    s.write('day2', zone(day2, 2));
    const preload = s.write(
      'die.cjs',
      `const { isMainThread, workerData, MessagePort } = require('node:worker_threads');
       const { postMessage } = MessagePort.prototype;
       let sent = 0;
       if (!isMainThread && (workerData instanceof BigInt64Array) === ${thread === 'writer'}) {
         MessagePort.prototype.postMessage = function (...args) { if (++sent === 200) process.exit(1); postMessage.apply(this, args); };
       }`,
    );
    const died = s.run(['day2', ...SLOW], { env: { ...process.env, NODE_OPTIONS: `--require ${preload}` } });
    expect(died).toMatchObject({ status: 1, stderr: expect.stringMatching(/thread died.*resume\n$/) });
    expect(s.domains().join()).toBe(day1.join());
    expect(s.run(['day2']).stderr).toMatch(/resuming/);
    expectDay2(s);
  });

  test('Ctrl-C stops a load that waits on a named pipe', async () => {
    const s = scratch();
    spawnSync('mkfifo', [s.path('pipe')]);
    const child = s.start(['pipe']);
    await until(() => existsSync(s.db));
    child.kill('SIGINT');
    expect((await child.ended).status).toBe(130);
    const next = s.start(['pipe']);
    appendFileSync(s.path('pipe'), 'a.com\n');
    expect([(await next.ended).status, s.domains()]).toEqual([0, ['a.com']]);
  });
});

test('during a load, readers work and a second loader is told at once', async () => {
  const s = scratch();
  await s.load(zone(day1));
  const reader = new Database(s.db, { readonly: true });
  const count = reader.prepare("SELECT count(*) FROM domains WHERE domain GLOB 'd*00.com'").pluck();
  const child = s.start(['-', '--batch-size', '500']);
  child.stdin.write(zone(day2, 2));
  await until(() => line(s) > 20_000);
  expect(count.get()).toBe(0);
  expect(s.run(['input.txt'])).toMatchObject({ status: 1, stderr: expect.stringMatching(/another load is running/) });
  child.stdin.end();
  expect((await child.ended).status).toBe(0);
  expect(count.get()).toBe(600);
  reader.close();
  // The reader kept the file in WAL mode. The next load takes it out.
  await s.load(zone(day2, 2));
  expectDay2(s);
  expect(readFileSync(s.db)[18]).toBe(1);
});

test('a load waits for a reader that is in a transaction', async () => {
  const s = scratch();
  await s.load(zone(['a.com']));
  const reader = new Database(s.db, { readonly: true });
  reader.exec('BEGIN; SELECT count(*) FROM domains');
  const notices = [];
  await s.load(zone(['b.com']), { onNotice: (notice) => notices.push(notice) && reader.close() });
  expect([notices, s.domains()]).toEqual([[expect.stringMatching(/waiting/)], ['b.com']]);
});

test('the write-ahead log stays bounded', async () => {
  const s = scratch();
  const child = s.start(['-', '--batch-size', '5']);
  child.stdin.write(
    soa() +
      numbered(150_000)
        .map((name) => ns(name))
        .join(''),
  );
  // By now over 200 MB of pages have gone through it.
  await until(() => line(s) > 40_000);
  expect(statSync(`${s.db}-wal`).size).toBeLessThan(70e6);
});
