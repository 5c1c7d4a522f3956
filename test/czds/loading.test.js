import { existsSync, renameSync, rmSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { fetchZones, load, prune, remove, undo } from '../../dist/index.js';
import { lockForLoading } from '../../dist/store/file/lock.js';
import { faults } from '../support/czds.js';
import { day, fetching, messages } from '../support/fetching.js';
import { numbered, until, zone } from '../support/index.js';

const file = (number, name = 'com') => `${day(number)}/${name}.txt.gz`;
const done = (...files) => files.map((name) => `${name}|done`);
const HISTORY = 'SELECT date, domain, change FROM changes ORDER BY 1, 2';

/** Fetches com on each of these days. */
async function days(place, numbers, options) {
  for (const number of numbers) {
    place.offer('com', number);
    await place.fetch(options);
  }
}

test('the command sums up a day, and with --quiet says nothing of a good one', async () => {
  const { czds, command, offer, rows } = await fetching();
  offer('com', 2);
  offer('net', 1);
  const first = await command(['--db', 'domains.db', '--nameservers']);
  expect(first.stdout).toMatch(/^Fetched 2 zones into czds\n {2}new +2 files.*\n {2}dated +2026-01-01 to 2026-01-02\n/);
  expect(first.stdout).toMatch(/Loaded 2 of 2 inputs into domains.db\n[\s\S]*domains +7 \(first load\)/);
  expect(rows('SELECT zone, date FROM zones ORDER BY 1')).toEqual([`com|${day(2)}`, `net|${day(1)}`]);
  expect(rows('SELECT count(*) FROM nameservers')).toEqual(['7']);
  offer('com', 3);
  czds.fail('GET com', faults.cut(9));
  expect(await command(['--db', 'domains.db', '--quiet'])).toEqual({ status: 0, stdout: '', stderr: '' });
  expect(rows(HISTORY)).toEqual([`${day(3)}|d0000004.com|added`]);
  expect((await command(['--db', 'domains.db'])).stdout).toMatch(/had +2 files[\s\S]*Nothing new to load/);
});

test('failures with one reason share a line, and the rest is loaded', async () => {
  const { czds, command, offer, loads } = await fetching();
  for (const apex of ['com', 'net', 'org']) offer(apex, 1);
  for (const apex of ['com', 'net']) czds.fail(`GET ${apex}`, faults.status(409));
  const { status, stdout, stderr } = await command(['--db', 'domains.db', '--quiet']);
  expect([status, stdout, stderr]).toEqual([
    1,
    '',
    expect.stringMatching(/^zoneload: com, net: there are new terms.*\n$/),
  ]);
  expect(loads()).toEqual(done(file(1, 'org')));
});

test("a failed download's detail is its message without the zone, and a failed load has none", async () => {
  const { czds, db, fetch, offer } = await fetching();
  offer('com', 2);
  await fetch({ db });
  offer('com', 1);
  offer('net', 1);
  czds.fail('GET net', faults.status(409));
  const [download, load] = (await fetch({ db })).failures;
  expect(download).toMatchObject({ zone: 'net', message: `net: ${download.detail}` });
  expect(load).toEqual({ zone: 'com', code: 'refused', message: expect.any(String) });
});

test.each([
  [{ date: day(1), db: 'x.db' }, /no --date/],
  [{ nameservers: true }, /--nameservers .* needs --db/],
  [{ keep: 0 }, /--keep needs/],
  [{ parallel: 99 }, /--parallel needs/],
  [{ timeout: Number.NaN }, /--timeout needs/],
  [{ zones: ['../com'] }, /not the name of a zone/],
  [{ db: 'x.db', workers: 0 }, /--workers needs/],
  [{ credentials: undefined }, /set CZDS_USERNAME/],
])('%j is refused before anything is done', async (options, message) => {
  const { czds, fetch, dir } = await fetching();
  await expect(fetch(options)).rejects.toMatchObject({ code: 'usage', message: expect.stringMatching(message) });
  expect([czds.requests, existsSync(dir)]).toEqual([[], false]);
});

test('a zone is loaded while another is still on its way, and an abort stops both', async () => {
  const { czds, db, dir, offer, loads } = await fetching();
  for (const apex of ['com', 'net']) offer(apex, 1);
  czds.fail('GET com', faults.stall(9));
  const controller = new AbortController();
  const running = fetchZones({ ...czds.options, dir, db, signal: controller.signal });
  await until(() => loads()[0] === `${file(1, 'net')}|done`);
  controller.abort();
  await expect(running).rejects.toMatchObject({ code: 'aborted' });
});

test('--strategy pages builds the database from all zones at once', async () => {
  const { czds, db, fetch, offer } = await fetching();
  for (const apex of ['com', 'net']) offer(apex, 1);
  czds.fail('GET com', faults.status(500));
  expect((await fetch({ db, strategy: 'pages' })).load).toMatchObject({ strategy: 'pages', domains: 6 });
});

describe('what is loaded', () => {
  test('is every day in order, once, into any database, wherever the folder has moved', async () => {
    const place = await fetching();
    const { czds, db, fetch, loads, path, rows } = place;
    await days(place, [1], { db });
    await days(place, [2, 3]);
    renameSync(place.dir, path('moved'));
    for (const target of [db, db, path('second.db')]) {
      expect(messages(await fetch({ dir: `${path('moved')}/./`, db: target }))).toEqual([]);
      expect(loads(target)).toEqual(done(file(1), file(2), file(3)));
    }
    expect([rows(HISTORY, path('second.db')), czds.count('GET com')]).toEqual([rows(HISTORY), 3]);
  });

  test('can be rebuilt from the folder with --date from-name, and is then not loaded again', async () => {
    const place = await fetching();
    const { czds, db, fetch, path, rows, run } = place;
    await days(place, [1, 2]);
    czds.publish('com', zone(numbered(3), 3), `${day(2)}T09:00:00Z`);
    czds.publish('net', zone(['a.org'], 1, 'org'), day(2));
    await fetch({ db });
    expect(place.loads()).toEqual(done(file(1), file(2), file(2, 'com_2')));
    expect(run(['czds', '--date', 'from-name', '--db', 'new.db', '--quiet'])).toMatchObject({ status: 0, stderr: '' });
    expect(rows(HISTORY, path('new.db'))).toEqual(rows(HISTORY));
    expect((await fetch({ db: path('new.db') })).load).toBeNull();
  });

  test('includes what waits while the service is down, but no file that was only given a later time, nor an older day', async () => {
    const { czds, db, fetch, offer, loads } = await fetching();
    const body = offer('com', 3);
    await fetch();
    czds.fail('sign-in', faults.status(401));
    expect((await fetch({ db })).failures).toMatchObject([{ zone: null }]);
    expect(loads()).toEqual(done(file(3)));
    czds.publish('com', body, `${day(3)}T09:00:00Z`);
    await fetch({ db });
    await fetch({ db });
    expect([loads(), czds.count('GET com')]).toEqual([done(file(3)), 2]);
    offer('com', 2);
    expect(messages(await fetch({ db }))).toEqual([expect.stringMatching(/older than/)]);
  });

  test('leaves out a refused file once a later one has passed, even with --force', async () => {
    const { db, fetch, offer, loads } = await fetching();
    offer('com', 1, 2000);
    await fetch();
    offer('com', 2, 10);
    for (const _ of [1, 2]) expect((await fetch({ db })).failures).toMatchObject([{ zone: 'com', code: 'refused' }]);
    offer('com', 3, 2001);
    expect(messages(await fetch({ db, force: true }))).toEqual([]);
    expect(loads()).toEqual([...done(file(1)), `${file(2)}|failed`, `${file(2)}|failed`, ...done(file(3))]);
  });

  test('is not loaded again after undo, prune or remove', async () => {
    const place = await fetching();
    const { db, fetch, loads, rows } = place;
    await days(place, [1]);
    await days(place, [2], { db });
    await undo({ db });
    expect(await fetch({ db, force: true })).toMatchObject({ load: null, failures: [] });
    await days(place, [3], { db });
    expect(loads()).toEqual([...done(file(1)), `${file(2)}|undone`, ...done(file(3))]);
    await prune({ db, before: day(3) });
    expect(await fetch({ db })).toMatchObject({ load: null, failures: [] });
    await remove('com', { db });
    expect(await fetch({ db })).toMatchObject({ load: null, failures: [] });
    await days(place, [4], { db });
    expect([rows('SELECT date FROM zones'), rows(HISTORY)]).toEqual([[day(4)], []]);
  });

  test('is each of many zones once, though they arrive during the load', async () => {
    const { db, fetch, offer, loads } = await fetching();
    const zones = Array.from({ length: 150 }, (_, i) => `z${i}`);
    for (const apex of zones) offer(apex, 1);
    expect((await fetch({ db })).load.inputs).toHaveLength(150);
    expect(loads().sort()).toEqual(done(...zones.map((apex) => file(1, apex))).sort());
  });

  test('waits for another load, and is left for the next run if that does not end', async () => {
    const { db, fetch, offer, files, loads } = await fetching();
    offer('com', 1);
    const unlock = lockForLoading(db);
    expect((await fetch({ db, retries: 0 })).failures).toMatchObject([{ code: 'locked' }]);
    expect(files()).toEqual([file(1)]);
    expect([messages(await fetch({ db, onNotice: unlock })), loads()]).toEqual([[], done(file(1))]);
  });
});

describe('after a kill in the middle of a load', () => {
  async function killed() {
    const place = await fetching();
    place.czds.publish('com', gzipSync(zone(numbered(60_000)), { level: 1 }), day(1));
    const child = place.start(['--db', 'domains.db', '--strategy', 'autocommit', '--batch-size', '500']);
    await until(() => place.loads()[0] === `${file(1)}|running`);
    child.kill('SIGKILL');
    await child.ended;
    return place;
  }

  test('that load is resumed before any other', async () => {
    const { czds, db, fetch, offer, loads, rows } = await killed();
    offer('aaa', 1);
    expect(messages(await fetch({ db }))).toEqual([]);
    expect([loads(), czds.count('GET com')]).toEqual([done(file(1), file(1, 'aaa')), 1]);
    expect(rows("SELECT count(*) FROM domains WHERE zone = 'com'")).toEqual(['60000']);
  });

  test('its day is not lost if another load has undone it', async () => {
    const { db, fetch, offer, loads, write } = await killed();
    await load(write('list.txt', 'a.org\n'), { db });
    offer('com', 2, 59_999);
    await fetch({ db });
    expect(loads().slice(2)).toEqual(done(file(1), file(2)));
  });
});

describe('--keep', () => {
  test("removes older days, but not the user's files, nor a zone's newest", async () => {
    const place = await fetching();
    const { czds, fetch, files, offer, write, path } = place;
    write(`czds/${file(2)}`, offer('com', 2));
    offer('net', 2);
    await days(place, [1, 2, 3, 4, 5, 6]);
    write(`czds/${file(3)}`, 'changed since');
    write(`czds/${file(4, 'org')}`, 'mine');
    expect((await fetch({ keep: 2 })).removed).toEqual([file(1), file(4)].map((name) => path(`czds/${name}`)));
    expect(files()).toEqual([file(2), file(2, 'net'), file(3), file(4, 'org'), file(5), file(6)]);
    expect(existsSync(path(`czds/${day(1)}`))).toBe(false);
    czds.withdraw('net');
    expect((await fetch({ keep: 2, zones: ['com'] })).removed).toEqual([]);
    expect((await fetch({ keep: 2 })).removed).toEqual([path(`czds/${file(2, 'net')}`)]);
  });

  test('spares what is not loaded, also in a run without --db', async () => {
    const { db, fetch, files, offer, path } = await fetching();
    offer('com', 1, 2000);
    await fetch();
    for (const [number, names, options] of [
      [2, 10, { db }],
      [3, 2000, {}],
      [4, 2000, {}],
    ]) {
      offer('com', number, names);
      await fetch({ ...options, keep: 1 });
    }
    expect(files()).toEqual([file(2), file(3), file(4)]);
    expect((await fetch({ db, keep: 1 })).spared).toEqual([path(`czds/${file(2)}`)]);
    expect(files()).toEqual([file(2), file(4)]);
  });

  test('removes nothing when the database cannot be used, and the day is still downloaded', async () => {
    const place = await fetching();
    await days(place, [1], { db: place.db });
    rmSync(place.db);
    place.write('domains.db', 'this is no database, though it is long enough for one');
    place.offer('com', 2);
    expect((await place.fetch({ db: place.db, keep: 1 })).failures).toMatchObject([{ code: 'database' }]);
    expect(place.files()).toEqual([file(1), file(2)]);
  });
});
