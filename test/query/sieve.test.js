// The scan of the file's own pages, with its sieve, against the plain test of each name that the views show.
import { copyFileSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import Database from 'better-sqlite3';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { load, openDatabase } from '../../dist/index.js';
import { compileFilters } from '../../dist/query/filter/filters.js';
import { scanFilter } from '../../dist/query/filter/scan-filter.js';
import { NS } from '../../dist/query/nameservers.js';
import { matches } from '../../dist/query/pattern.js';
import { namesOf } from '../../dist/store/read/name-page.js';
import { Reader } from '../../dist/store/read/reader.js';
import { scanZones } from '../../dist/store/read/scan.js';
import { ns, scratch, seeded, soa } from '../support/index.js';

const DAYS = ['2026-01-01', '2026-01-02', '2026-01-03'];
const ZONES = { 'co.uk': 300, com: 5000, net: 40 };
const PIECES = ['a', 'b', 'n', 'k', 'ab', 'bank', 'shop', 'e', 'oo', '1', '24', '-', '_'];
const ODD_PIECES = ['\\.', '\\\\', '\\032', '\\200', '[a]', '*', '{2}', 'q'.repeat(18)];
const IDN = ['xn--bcher-kva', 'xn--mnchen-3ya', 'xn--80ak6aa92e'];
const ATOMS =
  String.raw`a b n k A bank shop oo 1 - . \. \\ \d \D \w \W \s [ab] [^a-e] [\d-] [\]a] [] [^] \x61 \u0062 \- ü
  ^ $ \b \B \1 \141 \cA \k { } ] com xn--`.split(/\s+/);
const QUANTIFIERS = ['*', '+', '?', '{2}', '{0}', '{1,3}', '{2,}', '+?', '{,2}'];
const GLOB_PIECES = [...PIECES, '*', '*', '?', '[ab]', '[!a]', '[a]', '[[:digit:]]', '.com', '\\', 'ü', 'B'];

const dir = mkdtempSync(join(tmpdir(), 'zoneload-test-'));
const file = join(dir, 'domains.db');
/** For each day, the rows of the views. */
const days = [];
const several = ({ below }, most, make) => Array.from({ length: 1 + below(most) }, make);

beforeAll(async () => {
  const random = seeded(1);
  const { below, pick, chance } = random;
  const label = () => several(random, 4, () => pick(chance(0.03) ? ODD_PIECES : PIECES)).join('');
  const longest = Array(3).fill('\\200'.repeat(60)).join('.');
  const name = () => (chance(0.02) ? `${pick(IDN)}.${label()}` : label());
  const pools = Object.entries(ZONES).map(([apex, count]) => [apex, Array.from({ length: count }, name)]);
  pools.at(-1)[1].push(...PIECES.map((piece) => `${longest}.${piece}`));
  for (const [day, date] of DAYS.entries()) {
    const inputs = pools.map(([apex, names]) => {
      const lines = [...new Set(names)].map((own, index) => {
        const provider = index % 6 === day % 2 ? 'big.example' : index % 97 === 0 ? 'small.example' : 'notbig.example';
        const host = index % 50 === 0 ? provider : `ns${below(1e6)}.${provider}`;
        return chance(0.9) ? ns(`${own}.${apex}`, host) : '';
      });
      writeFileSync(join(dir, apex), soa(day + 1, apex) + lines.join('') + soa(day + 1, apex));
      return join(dir, apex);
    });
    await load(inputs, { db: file, date, nameservers: true, force: true });
    const db = new Database(file, { readonly: true });
    const sql = `SELECT domain, zone, first_seen, (SELECT nameserver FROM nameservers n WHERE n.domain = d.domain) AS host
      FROM domains d ORDER BY zone, domain`;
    days.push(db.prepare(sql).all());
    db.close();
  }
});
afterAll(() => rmSync(dir, { recursive: true, force: true }));

function regexOf(random, depth = 0) {
  const { pick, chance } = random;
  const group = () => `(${pick(['', '', '?:', '?=', '?!', '?<=', '?<!'])}${regexOf(random, depth + 1)})`;
  const term = () => {
    const atom = depth < 2 && chance(0.2) ? group() : pick(ATOMS);
    // The engine may take for ever over a repeat of what can match in several ways.
    return atom + (chance(0.3) ? pick(/[*+|,?]/.test(atom) ? ['?', '{0}'] : QUANTIFIERS) : '');
  };
  const source = several(random, chance(0.3) ? 3 : 1, () => several(random, 4, term).join('')).join('|');
  try {
    return new RegExp(source) && source;
  } catch {
    return regexOf(random, depth);
  }
}

function filtersOf(random) {
  const { below, pick, chance } = random;
  const regex = chance(0.5);
  const text = () => (regex ? regexOf(random) : several(random, 4, () => pick(GLOB_PIECES)).join(''));
  const maybe = (share, value) => (chance(share) ? value : undefined);
  return {
    regex,
    keyword: maybe(0.85, several(random, pick([1, 1, 3, regex ? 2 : 40]), text)),
    exclude: maybe(0.3, several(random, 3, text)),
    minLength: maybe(0.15, pick([below(9), 31, 32, 33])),
    maxLength: maybe(0.15, pick([below(12), 32, 40, Number.POSITIVE_INFINITY])),
    noDigits: chance(0.15),
    noHyphens: chance(0.15),
  };
}

const lineOf = ({ domain, zone, first_seen }) => `${domain} ${zone} ${first_seen}`;
const isOn = (provider) => (row) => row.host === provider || row.host.endsWith(`.${provider}`);

function open(path = file) {
  const reader = new Reader(path, true);
  const db = openDatabase(path, { ownsProcess: true });
  onTestFinished(() => {
    db.close();
    reader.close();
  });
  return { db, reader };
}

function expectSearches(db, seed, count) {
  const random = seeded(seed);
  let found = 0;
  for (let round = 0; round < count; round++) {
    const filters = filtersOf(random);
    const day = random.chance(0.2) ? random.below(2) : 2;
    const pattern = compileFilters(filters);
    // The longest names would keep some expressions busy for minutes.
    const zone = filters.regex ? 'com' : undefined;
    const all = days[day].filter((row) => row.zone === (zone ?? row.zone));
    const start = random.chance(0.2) ? random.below(all.length) : -1;
    const expected = all.slice(start + 1).filter(({ domain }) => matches(pattern, domain));
    const options = { ...filters, zone, asOf: DAYS[day], after: all[start] };
    expect([...db.search('', options)].map(lineOf).join('\n'), JSON.stringify(options)).toBe(
      expected.map(lineOf).join('\n'),
    );
    if (start < 0) expect(db.count('', options), JSON.stringify(options)).toBe(expected.length);
    if (expected.length > 0) found++;
  }
  expect(found).toBeGreaterThan(count / 4);
}

function expectProviders(db) {
  for (const provider of ['big.example', 'small.example', 'example', days[2][7].host, 'ig.example']) {
    const found = [...db.ns(provider)].map((row) => `${lineOf(row)} ${row.nameservers}`);
    const expected = days[2].filter(isOn(provider));
    expect(found.sort()).toEqual(expected.map((row) => `${lineOf(row)} ${row.host}`).sort());
    expect([...db.servedPages(provider, {})].flatMap(namesOf).sort()).toEqual(expected.map((row) => row.domain).sort());
  }
}

test('any filters find what the plain tests do, now and in the past', () => {
  expect(days[2].some(({ domain }) => domain.length > 700)).toBe(true);
  expectSearches(open().db, 2, Number(process.env.MODEL_SEEDS ?? 3) * 50);
});

test.each([
  { keyword: 'ba+nk[aeiou]{2}', regex: true },
  { keyword: String.raw`^[^aeiou]+\.com$`, regex: true },
  { keyword: ['bank1', 'shop-', '*oo?.net'], exclude: ['ab', '*k.com'] },
  { keyword: '(a|n|k?)+oo(b|1e)*-', regex: true },
  { maxLength: 3, noDigits: true, noHyphens: true },
])('the scan itself leaves out every name that fails %j', (filters) => {
  const { reader } = open();
  const options = { ...scanFilter(filters).narrowing, numbers: 'none' };
  const pages = [...reader.answer(() => scanZones(reader, reader.zones(), options))];
  const expected = days[2].map(({ domain }) => domain).filter((name) => matches(compileFilters(filters), name));
  expect(expected.length).toBeGreaterThan(0);
  expect(pages.flatMap(namesOf)).toEqual(expected);
});

test('an expression that is too large for an automaton is left to the engine', () => {
  const expected = days[2].filter(({ domain }) => domain.includes('ab'));
  expect(open().db.count('(a{1,200}){1,200}b', { regex: true })).toBe(expected.length);
});

test('keywords that outgrow the automaton are tested as strings', () => {
  const random = seeded(5);
  const globs = Array.from({ length: 300 }, () => `*${several(random, 3, () => random.pick(PIECES)).join('*')}*z*`);
  const filters = { keyword: [...globs, '*bank*'] };
  const { db, reader } = open();
  const options = { ...scanFilter(filters).narrowing, numbers: 'none' };
  expect([...reader.answer(() => scanZones(reader, reader.zones(), options))].at(-1).isSifted).toBe(false);
  expect(db.count('', filters)).toBe(days[2].filter(({ domain }) => domain.includes('bank')).length);
});

test('ns finds large and small providers, and pages through them in order at any state', () => {
  const { db, reader } = open();
  expectProviders(db);
  const loads = reader.prepare(
    'SELECT z.name, load_id FROM zl_zone_loads t JOIN (SELECT id, name FROM zl_zones) z ON z.id = t.zone_id WHERE t.date = ? ORDER BY 1',
  );
  for (const [day, date] of DAYS.entries()) {
    for (const host of ['big.example', 'small.example']) {
      const rows = [];
      const options = { host, versions: loads.raw().all(date), limit: 200, wanted: 200 };
      for (let page = [0]; page.length > 0; rows.push(...page))
        page = [...NS.answer(reader, { ...options, after: rows.at(-1) })];
      expect(rows.map(lineOf)).toEqual(days[day].filter(isOn(host)).map(lineOf));
    }
  }
});

test.each([
  ['in WAL mode', 'PRAGMA journal_mode = WAL'],
  [
    'with a pending load',
    `UPDATE zl_zones SET pending = 99 WHERE name = 'com';
     INSERT INTO zl_changes SELECT 99, zone_id, domain, -99, state FROM zl_names
       WHERE slot % 3 = 0 AND state > 0 AND zone_id = (SELECT id FROM zl_zones WHERE name = 'com');
     UPDATE zl_names SET state = -99 WHERE (zone_id, domain) IN (SELECT zone_id, domain FROM zl_changes WHERE load_id = 99)`,
  ],
])('the answers are the same %s', (_, sql) => {
  const { db: copy } = scratch();
  copyFileSync(file, copy);
  const writer = new Database(copy);
  onTestFinished(() => writer.close());
  writer.exec(sql);
  const { db } = open(copy);
  expectSearches(db, 3, 30);
  expectProviders(db);
});
