// The first, large indexes of nameservers go through a private file. They must come out as plain SQL would make them.
import { readdirSync } from 'node:fs';
import Database from 'better-sqlite3';
import { expect, onTestFinished, test, vi } from 'vitest';
import { writeZone } from '../../dist/generate/zone.js';
import { load } from '../../dist/index.js';
import { NameBatch } from '../../dist/names/batch.js';
import { BlockingThread } from '../../dist/shared/thread.js';
import { openForWriting } from '../../dist/store/file/target.js';
import { PART_BITS, servedKey } from '../../dist/store/format/schema.js';
import { HostSets } from '../../dist/store/write/host-sets.js';
import { ServedIndex } from '../../dist/store/write/served.js';
import { Staging } from '../../dist/store/write/staging.js';
import { ns, numbered, scratch, soa, zone } from '../support/index.js';

const sideFiles = (s) => readdirSync(s.dir).filter((name) => name.includes('-build'));

function expectWhole(s) {
  const differing = (table, plain) =>
    `SELECT (SELECT count(*) FROM ${table}) - (SELECT count(*) FROM (${plain})), count(*) FROM (${plain} EXCEPT SELECT * FROM ${table})`;
  expect(s.rows(differing('zl_served', `SELECT zone_id, ${servedKey('slot', 'state')} FROM zl_names`))).toEqual([
    '0|0',
  ]);
  expect(s.rows(differing('zl_host_sets', 'SELECT host, set_id FROM zl_set_hosts'))).toEqual(['0|0']);
  expect([s.rows('PRAGMA integrity_check(zl_host_sets)'), sideFiles(s)]).toEqual([['ok'], []]);
}

async function writing(s) {
  await s.load(zone(['a.net'], 1, 'net'));
  const { connection, close } = openForWriting(s.db, { isStopping: () => false, notice() {}, advance() {} });
  onTestFinished(() => close(true));
  return connection;
}

test('a first load has whole indexes, and finds its sets again', async () => {
  const s = scratch();
  writeZone(s.path('zone'), { domains: 110_000 });
  await load(s.path('zone'), { db: s.db, nameservers: true });
  expectWhole(s);
  expect((await load(s.path('zone'), { db: s.db })).inputs[0].moved).toBe(0);
});

test.each(['bulk', 'pages'])(
  'so has one with %s whose sets are joined one by one from scattered lines',
  async (strategy) => {
    const s = scratch();
    const names = numbered(6000);
    const lines = ['a', 'b'].flatMap((host) => names.map((name) => ns(name, `${host}.${name}`)));
    await s.load(soa() + lines.join(''), { nameservers: true, strategy });
    expectWhole(s);
    expect(s.rows('SELECT count(*) FROM nameservers')).toEqual(['12000']);
  },
);

test('sets that are staged, but too few to need their digests stored yet, are found again', async () => {
  const s = scratch();
  const lines = numbered(3000).flatMap((name) => [...'abcdefgh'].map((host) => ns(name, `${host}.${name}`)));
  const file = s.write('zone', soa() + lines.join(''));
  await load(file, { db: s.db, nameservers: true });
  expectWhole(s);
  const digests = 'SELECT count(*) FROM zl_set_digests UNION ALL SELECT count(DISTINCT set_id) FROM zl_set_hosts';
  const [stored, sets] = s.rows(digests).map(Number);
  expect([stored, sets < 4096]).toEqual([sets, true]);
  expect((await load(file, { db: s.db })).inputs[0].moved).toBe(0);
});

test('a load that stops with a whole part staged writes it when it resumes, even if it stops again', async () => {
  const s = scratch();
  await s.load(zone(['a.net'], 1, 'net'));
  const lines = Array.from({ length: 2 ** PART_BITS + 60_000 }, (_, i) => `${1e6 + i}.com. NS h${i % 7}.\n`);
  const file = s.write('zone', soa() + lines.join(''));
  const sql = (text) => new Database(s.db).exec(text).close();
  // The second stop comes midway through writing them again. A half-written index would pass for a whole one.
  for (const when of ['true', 'EXISTS (SELECT 1 FROM zl_served)']) {
    sql(`CREATE TRIGGER stop BEFORE INSERT ON zl_parts WHEN new.part = 1 AND ${when}
      BEGIN SELECT RAISE(FAIL, 'stopped'); END`);
    await expect(load(file, { db: s.db, nameservers: true })).rejects.toThrow(/stopped/);
    const counts = `SELECT count(*) > ${2 ** PART_BITS} FROM zl_names UNION ALL SELECT count(*) FROM zl_served`;
    expect(s.rows(counts)).toEqual(['1', '0']);
    sql('DROP TRIGGER stop');
  }
  expect((await load(file, { db: s.db, nameservers: true })).inputs[0].resumed).toBe(true);
  expect(s.rows('SELECT count(*) FROM zl_served').map(Number)).toEqual([lines.length]);
});

test('staged rows may come in any order, and are copied once they reach their limit', async () => {
  const s = scratch();
  const connection = await writing(s);
  const served = new ServedIndex(connection, {}, s.dir, { least: 2, most: 5 });
  const write = (...slots) => {
    served.add(1, Uint32Array.from(slots), new Uint32Array(slots.length).fill(2));
    served.flush();
    served.afterBatch();
    return [connection.value(`SELECT group_concat(key - ${2 << PART_BITS}) FROM zl_served`), sideFiles(s).length];
  };
  expect([write(5, 6), write(1, 6), write(7), write(2, 3)]).toEqual([
    [null, 1],
    [null, 1],
    ['1,5,6,7', 0],
    ['1,2,3,5,6,7', 0],
  ]);
});

test('once the staging thread has failed, nothing is copied, and its file goes', async () => {
  const s = scratch();
  const connection = await writing(s);
  const staging = Staging.open(connection, 'zl_host_sets', s.path('no-such-folder'));
  const hosts = numbered(200_000);
  staging.addSets({
    hosts: NameBatch.of(
      hosts,
      hosts.map((_, index) => index + 2),
    ),
    digests: NameBatch.EMPTY,
  });
  for (const call of ['copy', 'writeSets', 'copy'])
    expect(() => staging[call]('zl_host_sets')).toThrow(/cannot sort the input in .*no-such-folder/);
  staging.close();
  expect([connection.value('SELECT count(*) FROM zl_host_sets'), sideFiles(s)]).toEqual([0, []]);
});

test('a run that is stopped while it takes up the sets of an unfinished load leaves no staged file', async () => {
  const s = scratch();
  const connection = await writing(s);
  connection.run('INSERT INTO zl_set_hosts SELECT key + 2, value FROM json_each(?)', JSON.stringify(numbered(20_000)));
  connection.monitor.isStopping = () => sideFiles(s).length > 0;
  expect(() => new HostSets(connection, s.dir, {})).toThrow('the load was stopped');
  expect(sideFiles(s)).toEqual([]);
});

test('the writer does not wait for ever on a thread that never starts', () => {
  vi.useFakeTimers({ toFake: ['performance'] });
  onTestFinished(() => vi.useRealTimers());
  const thread = new BlockingThread('missing');
  vi.advanceTimersByTime(60_000);
  expect(() => thread.call('open', null)).toThrow('a thread did not start');
  thread.end('close');
});
