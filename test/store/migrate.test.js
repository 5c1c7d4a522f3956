import { readFileSync } from 'node:fs';
import Database from 'better-sqlite3';
import { expect, test } from 'vitest';
import { load, prune, undo } from '../../dist/index.js';
import { Statements } from '../../dist/store/file/statements.js';
import { inferZoneLoads } from '../../dist/store/format/format1.js';
import { DAYS, FURTHER_DAY, rowsOf, unpack } from '../released/fixtures.js';
import { numbered, scratch, seeded, zone } from '../support/index.js';
import { runUntilCommit } from '../support/kill.js';

const further = (s) => [s.write('further.txt', FURTHER_DAY.text), '--date', FURTHER_DAY.date];
const schemaOf = (s, db) => s.rows("SELECT name, iif(type = 'table', '', sql) FROM sqlite_schema ORDER BY 1", db);

test('a migrated database has the tables, indexes and views of a new one', async () => {
  const s = scratch();
  unpack('three-days', s.db);
  for (const db of [s.db, s.path('new.db')]) s.run([...further(s), '--db', db]);
  expect(schemaOf(s)).toEqual(schemaOf(s, s.path('new.db')));
});

test.each([1, 2, 3])('a kill at commit %i of the first write leaves the release’s rows', (commit) => {
  const s = scratch();
  const { before, after } = unpack('three-days', s.db);
  expect(runUntilCommit(s, further(s), commit).signal).toBe('SIGKILL');
  const [{ loads: _, ...now }, expected] = [
    rowsOf(s.rows),
    s.rows('SELECT max(date) FROM zones')[0] < '2026-01-04' ? before : after,
  ];
  expect(expected).toMatchObject(now);
  expect(s.run(further(s)).status).toBe(0);
  expect(rowsOf(s.rows).nameservers).toEqual(after.nameservers);
});

test('undo takes back loads of format 1, and first says what it cannot restore', async () => {
  const s = scratch();
  unpack('three-days', s.db);
  const bytes = readFileSync(s.db);
  const { warnings } = await undo({ db: s.db, zone: 'com', dryRun: true });
  expect(warnings).toEqual([expect.stringMatching(/earlier records of com/), expect.stringMatching(/serial/)]);
  expect(readFileSync(s.db).equals(bytes)).toBe(true);
  const views = (db) =>
    [
      'id, domain, first_seen FROM domains',
      '* FROM nameservers',
      'date, domain, change FROM changes',
      'domains, date FROM zones',
    ].map((query) => s.rows(`SELECT ${query} WHERE zone = 'com'`, db).sort());
  const expected = [];
  for (const day of [1, 2]) {
    await load(s.write('day', DAYS[day - 1]), { db: s.path('new.db'), date: `2026-01-0${day}`, nameservers: true });
    expected.unshift(views(s.path('new.db')));
  }
  for (const state of expected) {
    await undo({ db: s.db, zone: 'com' });
    expect(views(s.db)).toEqual(state);
    expect(s.rows("SELECT * FROM records WHERE zone = 'com'")).toEqual([]);
  }
});

test('undo loses no nameservers where format 1 leaves it in doubt since when they were kept', async () => {
  const s = scratch();
  await s.load(zone(['a.com']), { nameservers: true });
  await s.load('b.com\n');
  new Database(s.db).exec('UPDATE zl_zone_loads SET inferred = 1, nameservers = 0 WHERE load_id = 1').close();
  await undo({ db: s.db });
  expect(s.rows('SELECT * FROM nameservers')).toEqual(['a.com|com|ns1.example.net']);
});

test('records of format 1 stay through a list, and are joined by an addition', async () => {
  const s = scratch();
  const { before } = unpack('three-days', s.db);
  await s.load('extra.com\n');
  await prune({ db: s.db, before: '2026-01-03' });
  expect(rowsOf(s.rows).records).toEqual(before.records);
  await s.load('more.com. 5 NS x.\n');
  expect(rowsOf(s.rows).records).toEqual([...before.records, 'more.com|com|5|IN|NS|x.'].sort());
  expect(s.rows('SELECT * FROM zl_records WHERE zone_id = 1')).toEqual([]);
});

test("a user's own table keeps a name that a new view would have", () => {
  const s = scratch();
  unpack('plain', s.db);
  new Database(s.db).exec("CREATE TABLE Random_Domains (x); INSERT INTO random_domains VALUES ('mine')").close();
  expect(s.run(further(s))).toMatchObject({
    status: 0,
    stderr: expect.stringContaining('has its own "random_domains"'),
  });
  expect(s.rows('SELECT * FROM random_domains')).toEqual(['mine']);
});

test.each([1, 2, 3])('what is worked out from the log is what format 2 records, seed %i', async (seed) => {
  const s = scratch();
  const random = seeded(seed);
  const apexes = ['com', 'net', 'org', 'xyz', 'app'];
  const namesOf = (apex) => numbered(random.pick([1, 1, 3, 5]), apex);
  const inputs = Array.from({ length: 30 }, (_, index) => {
    const apex = random.pick(apexes);
    const isList = random.chance(0.15);
    const text = isList
      ? [apex, random.pick(apexes)].map((each) => `n${index}.${each}\n`).join('')
      : zone(random.chance(0.15) ? [] : namesOf(apex), 1, apex);
    return s.write(
      `202601${String(1 + (index >> 2)).padStart(2, '0')}/${index + 10}/${isList ? 'list' : apex}-${index}.txt`,
      text,
    );
  });
  await load(inputs, { db: s.db, date: 'from-name' });
  const db = new Database(s.db);
  // Format 1 logged no zone's first load, not even that of a new ending in a daily list.
  db.exec(`DELETE FROM zl_changes WHERE (load_id, zone_id) IN (SELECT load_id, zone_id FROM zl_zone_loads WHERE previous = 0);
    UPDATE zl_zone_loads SET added = 0 WHERE previous = 0`);
  const facts = (rows) =>
    rows.map((row) =>
      ['zone_id', 'load_id', 'previous', 'zone_date', 'added', 'dropped', 'domains', 'slots']
        .map((key) => row[key])
        .join(),
    );
  expect(facts(inferZoneLoads(new Statements(db)))).toEqual(
    facts(db.prepare('SELECT * FROM zl_zone_loads ORDER BY zone_id, load_id').all()),
  );
  db.close();
});
