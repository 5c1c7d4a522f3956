import { readdirSync } from 'node:fs';
import Database from 'better-sqlite3';
import { expect, test } from 'vitest';
import { NameBatch } from '../../dist/names/batch.js';
import { diffNames } from '../../dist/names/diff.js';
import { ExternalSort } from '../../dist/names/external-sort.js';
import { jsonArray, jsonKeys, jsonObject } from '../../dist/names/json.js';
import { sortKeys, sortNames, sortNearlySorted } from '../../dist/names/sort.js';
import { scratch, seeded } from '../support/index.js';

const PIECES = ['a', 'b', '-', '.', '!', ',', '~', '\\"', '\\\\', 'long-shared-beginning'];
const someNames = ({ below, pick }, count) =>
  Array.from({ length: count }, () => Array.from({ length: 1 + below(7) }, () => pick(PIECES)).join(''));
const distinct = (names) => [...new Set(names)].sort();
/** The flag 8 has SQLite check every element. */
const asText = new Database(':memory:').prepare('SELECT json(@jsonb) WHERE json_valid(@jsonb, 8)').pluck();
const textOf = (jsonb) => asText.get({ jsonb });
const readBySqlite = (jsonb) => JSON.parse(textOf(jsonb));

test('sorting is byte order, without repeats', () => {
  for (const count of [0, 1, 2, 33, 500, 20_000]) {
    const names = someNames(seeded(count), count);
    expect(sortNames(NameBatch.of(['skipped', ...names]).slice(1)).names()).toEqual(distinct(names));
  }
});

test('a repeated name has its tags in order, each once', () => {
  const random = seeded(3);
  const names = Array.from({ length: 20_000 }, () => someNames(random, 1)[0].slice(0, random.pick([1, 2, 22])));
  const tags = names.map(() => random.below(random.pick([3, 2 ** 31])));
  const spell = (name, tag) => `${name} ${String(tag).padStart(10, '0')}`;
  const sorted = sortNames(NameBatch.of(names, tags));
  expect(sorted.names().map((name, i) => spell(name, sorted.tags[i]))).toEqual(
    distinct(names.map((name, i) => spell(name, tags[i]))),
  );
});

test.each([
  ['in order', (i) => i],
  ['in no order, with repeats', (i) => (i * 7919) % 1500],
])('keys are sorted and distinct when their numbers come %s', (_, numberAt) => {
  const { pick, below } = seeded(4);
  const pairs = Array.from({ length: 6000 }, (_, i) => [pick([0, 1, 2, below(3000), below(2 ** 31)]), numberAt(i)]);
  const plain = new Set(pairs.filter(([tag]) => tag > 1).map(([tag, number]) => tag * 2 ** 19 + number));
  expect(readBySqlite(jsonKeys(sortKeys(Uint32Array.from(pairs.flat()), 19)))).toEqual(
    [...plain].sort((a, b) => a - b),
  );
});

test('the tags of a repeated name are joined', () => {
  const sorted = sortNames(NameBatch.of(['b', 'a', 'b', 'b'], [1, 2, 4, 8]), (tags) => tags.reduce((a, b) => a | b));
  expect([sorted.names(), [...sorted.tags]]).toEqual([
    ['a', 'b'],
    [2, 13],
  ]);
});

test('insertion sorts what is nearly sorted, and gives up on the rest', () => {
  const random = seeded(1);
  const names = distinct(someNames(random, 5000));
  expect(sortNearlySorted(NameBatch.of([names.at(-1), ...names.slice(1), names[0]])).names.names()).toEqual(names);
  expect(sortNearlySorted(NameBatch.of(random.shuffle(names)))).toBeUndefined();
});

test.each([
  ['plain names', ['a.com', 'b.com']],
  ['escapes', ['a\\".com', 'b\\032.com']],
  ['entries of any length', ['', 'r'.repeat(70_000)]],
])('JSONB holds %s exactly', (_, names) => {
  const batch = NameBatch.of(['x', ...names], [1, 0, 4_000_000_000]).slice(1);
  expect(readBySqlite(jsonArray(batch))).toEqual(names);
  expect(readBySqlite(jsonObject(batch))).toEqual({ [names[0]]: 0, [names[1]]: 4_000_000_000 });
});

test('a JSONB array may take every nth name, or none', () => {
  const batch = NameBatch.of([...'xabcdefg']).slice(1);
  expect([3, 4, 7].map((stride) => readBySqlite(jsonArray(batch, stride)).join(''))).toEqual(['adg', 'ae', 'a']);
  expect(readBySqlite(jsonArray(NameBatch.EMPTY))).toEqual([]);
});

test('a diff equals the difference of sets', () => {
  for (let seed = 0; seed < 200; seed++) {
    const random = seeded(seed);
    const all = distinct(someNames(random, random.below(60)));
    const [stored, next] = [0, 1].map(
      () => new Map(all.filter(() => random.chance(0.8)).map((name) => [name, random.below(2)])),
    );
    const batch = NameBatch.of([...next.keys()], [...next.values()]);
    const { missing, changed } = diffNames(NameBatch.of([...stored.keys()]).bytes, [...stored.values()], batch);
    expect(missing).toEqual([...stored.keys()].filter((name) => !next.has(name)));
    expect(batch.pick(changed).names()).toEqual([...next.keys()].filter((name) => stored.get(name) !== next.get(name)));
  }
});

test('an external sort merges many runs, joins across them, and leaves no file', () => {
  const { dir } = scratch();
  const random = seeded(2);
  const sorter = new ExternalSort(dir, (tags) => Math.max(...tags), 40_000);
  const greatest = new Map();
  for (let batch = 0; batch < 200; batch++) {
    const names = Array.from({ length: 1000 }, () => `n${random.below(150_000)}.com`);
    const tags = names.map(() => random.below(9));
    for (const [index, name] of names.entries()) greatest.set(name, Math.max(greatest.get(name) ?? 0, tags[index]));
    sorter.add(NameBatch.of(names, tags));
  }
  expect(readdirSync(dir)).toEqual([]);
  const rounds = [...sorter.drain()];
  sorter.close();
  expect(rounds.length).toBeGreaterThan(2);
  const all = NameBatch.concat(rounds);
  expect(
    all
      .names()
      .map((name, index) => `${name} ${all.tags[index]}`)
      .join(),
  ).toBe(
    [...greatest.keys()]
      .sort()
      .map((name) => `${name} ${greatest.get(name)}`)
      .join(),
  );
});

test('numbers of every length are written as JavaScript writes them', () => {
  const random = seeded(3);
  const edges = Array.from({ length: 10 }, (_, power) => [10 ** power - 1, 10 ** power]).flat();
  const numbers = () => [...edges, ...Array.from({ length: 20_000 }, () => random.below(2 ** (1 + random.below(31))))];
  const [tags, highs] = [numbers(), random.shuffle(numbers())];
  const batch = NameBatch.of(
    tags.map(() => 'a'),
    tags,
  );
  const written = (high) => textOf(jsonObject(batch, high)).match(/\d+/g).join();
  expect(written()).toBe(tags.join());
  expect(written(Uint32Array.from(highs))).toBe(tags.map((tag, at) => (BigInt(highs[at]) << 31n) + BigInt(tag)).join());
});
