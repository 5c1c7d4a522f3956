// A released database opens whole.
import { readdirSync, readFileSync } from 'node:fs';
import Database from 'better-sqlite3';
import { describe, expect, test } from 'vitest';
import { load, openDatabase, undo } from '../../dist/index.js';
import { fileInput } from '../../dist/input/file-input.js';
import { lines, scratch } from '../support/index.js';
import { runUnprivileged, whileReadOnly } from '../support/unprivileged.js';
import { FIXTURES, FIXTURES_2, FURTHER_DAY, QUERIES, rowsOf, unpack, VIEWS } from './fixtures.js';

const namesIn = (rows) => rows.domains.map((row) => row.split('|')[1]).sort();

function expectRows(s, rows) {
  const db = openDatabase(s.db);
  try {
    const ask = (sql) =>
      [...db.query(sql).rows].map((row) => row.join('|').replace(s.path('further.txt'), 'further.txt'));
    expect(rowsOf(ask)).toEqual(rows);
    const drawn = ask(`SELECT ${VIEWS.random_domain} FROM random_domain`);
    expect(drawn.filter((row) => rows.domains.includes(row))).toHaveLength(Math.min(rows.domains.length, 1));
    expect([...db.export()].map(({ domain }) => domain).sort()).toEqual(namesIn(rows));
    expect([...db.changes({ until: FURTHER_DAY.date })]).toHaveLength(rows.changes.length);
    expect(db.stats().domains).toBe(rows.domains.length);
  } finally {
    db.close();
  }
}

async function loadFurtherDay(s) {
  const report = await load(s.write('further.txt', FURTHER_DAY.text), { db: s.db, date: FURTHER_DAY.date });
  expect(report.inputs[0].warnings).toEqual([]);
}

describe.each([...FIXTURES, ...FIXTURES_2])('%s', (name) => {
  test('answers as it is, and takes a further day as the release did', async () => {
    const s = scratch();
    const { before, after } = unpack(name, s.db);
    const bytes = readFileSync(s.db);
    expectRows(s, before);
    expect(readFileSync(s.db).equals(bytes)).toBe(true);
    await loadFurtherDay(s);
    expect(readdirSync(s.dir)).toEqual(['domains.db', 'further.txt']);
    expectRows(s, after);
    expect(s.rows('PRAGMA integrity_check')).toEqual(['ok']);
  });

  test('answers from a read-only folder', () => {
    const s = scratch();
    const { before } = unpack(name, s.db);
    const everyView = Object.entries(QUERIES)
      .map(([view, sql]) => {
        const cells = VIEWS[view].split(', ');
        return `SELECT * FROM (WITH v (${cells}) AS (${sql}) SELECT json_array('${view}', ${cells}) FROM v)`;
      })
      .join(' UNION ALL ');
    const [viewed, exported] = whileReadOnly(s.dir, () =>
      [['query', everyView], ['export']].map((args) => runUnprivileged(s.dir, args)),
    );
    const note = name.endsWith('killed') ? expect.stringMatching(/^[^\n]*a later load has not finished.*\n$/) : '';
    expect([viewed.stderr, exported.stderr]).toEqual([note, note]);
    const rows = lines(viewed.stdout).map((row) => JSON.parse(row).join('|'));
    const recorded = Object.entries(before).flatMap(([view, all]) => all.map((row) => `${view}|${row}`));
    expect(rows.sort()).toEqual(recorded.sort());
    expect(lines(exported.stdout).sort()).toEqual(namesIn(before));
  });
});

test.each(['own-tables', 'format2-own-tables'])(
  "in %s, a user's own table, and view over domains, go on working",
  async (name) => {
    const s = scratch();
    unpack(name, s.db);
    expect(s.rows('SELECT * FROM taken')).toEqual(['tea.com|ours|2026-01-01']);
    await loadFurtherDay(s);
    expect(s.rows('SELECT * FROM taken ORDER BY 1')).toEqual([
      'icedtea.com|idea|2026-01-04',
      'tea.com|ours|2026-01-01',
    ]);
    expect(s.rows('SELECT count(*) FROM watched')).toEqual(['3']);
  },
);

test('a build that was killed is cleared', async () => {
  const s = scratch();
  const { after } = unpack('killed-build', s.db);
  expect(readdirSync(s.dir)).toContain('domains.db-build');
  await loadFurtherDay(s);
  expect(readdirSync(s.dir)).toEqual(['domains.db', 'further.txt']);
  expectRows(s, after);
});

test('failures in a run that the release left unfinished are told again, with the name of the input once', async () => {
  const s = scratch();
  unpack('format2-plain', s.db);
  const files = ['bad', 'refused'].map((name) => s.write(name, FURTHER_DAY.text));
  const failures = [
    { code: 'input', message: `${files[0]}, line 2: a bad line` },
    { code: 'refused', message: 'an old snapshot' },
  ];
  // The release's fingerprint has its switches in this order.
  const switches = 'octalEscapes nameservers records noNameservers noRecords strict force allowInclude'.split(' ');
  const options = Object.fromEntries(switches.map((name) => [name, false]));
  const db = new Database(s.db);
  const insert = db.prepare(
    "INSERT INTO zl_loads (source, status, date, fingerprint, progress) VALUES (?, 'failed', '2026-01-04', ?, ?)",
  );
  for (const [i, file] of files.entries())
    insert.run(file, JSON.stringify([2, fileInput(file).identity, options]), JSON.stringify({ failure: failures[i] }));
  db.close();
  const { report } = await load(files, { db: s.db }).catch((error) => error);
  expect(report.inputs.map(({ error }) => error)).toEqual([
    failures[0],
    { code: 'refused', message: `${files[1]}: an old snapshot` },
  ]);
});

test.each(['format2-undone', 'format2-pruned', 'format2-migrated'])(
  'a further day can be taken back from %s',
  async (name) => {
    const s = scratch();
    const { before } = unpack(name, s.db);
    await loadFurtherDay(s);
    await undo({ db: s.db });
    // Records that were stored in format 1 have no way back.
    for (const view of [
      'domains',
      'changes',
      'zones',
      'nameservers',
      ...(name.endsWith('migrated') ? [] : ['records']),
    ])
      expect(s.rows(QUERIES[view]).sort(), view).toEqual(before[view]);
  },
);
