// A later day's index by nameserver is written part by part, as the load goes. The view `nameservers` reads through it.
import Database from 'better-sqlite3';
import { expect, test } from 'vitest';
import { undo } from '../../dist/index.js';
import { PART_BITS } from '../../dist/store/format/schema.js';
import { ns, numbered, scratch, seeded, soa } from '../support/index.js';
import { runUntilCommit } from '../support/kill.js';

const BATCH_SIZE = 40;
const names = numbered(900);
const textOf = (pairs, serial) => soa(serial) + pairs.map(([name, host]) => ns(name, host)).join('') + soa(serial);
const countIndexed = (s) => Number(s.rows('SELECT count(*) FROM zl_served')[0]);

/** A zone whose slots lie in three parts and mostly rise with its names, and a next day with every kind of change. */
async function threeParts(seed, nameservers) {
  const s = scratch();
  const { below, chance, shuffle } = seeded(seed);
  const hostsOf = (name) => ['a', 'b'].map((letter) => [name, `${letter}${below(9)}.net`]);
  const stored = names.filter(() => chance(0.95)).map(hostsOf);
  const parts = stored.map((_, i) => (chance(0.05) ? below(3) : Math.floor((3 * i) / stored.length)));
  for (const part of [0, 1, 2]) {
    // Slots are skipped, as if pruned, so that a few names reach the next part.
    if (part > 0)
      new Database(s.db)
        .exec(`UPDATE zl_zones SET slots = ${part << PART_BITS}; UPDATE zl_zone_loads SET slots = ${part << PART_BITS}`)
        .close();
    await s.load(textOf(stored.filter((_, i) => parts[i] <= part).flat(), 1), { nameservers });
  }
  const byName = new Map(stored.map((pairs) => [pairs[0][0], pairs]));
  const next = names.filter(() => chance(0.97)).flatMap((name) => (chance(0.8) && byName.get(name)) || hostsOf(name));
  const expectHosts = (pairs) => {
    const rows = pairs.map((pair) => pair.join('|')).sort();
    const hosts = JSON.stringify([...new Set(pairs.map(([, host]) => host))]);
    for (const where of ['true', `nameserver IN (SELECT value FROM json_each('${hosts}'))`])
      expect(s.rows(`SELECT domain, nameserver FROM nameservers WHERE ${where}`).sort()).toEqual(rows);
  };
  return { s, shuffle, next, expectHosts, before: nameservers ? stored.flat() : [] };
}

test.each([
  [1, true],
  [2, false],
])('the index outlasts a refusal, a kill, undo and any order (seed %i, had nameservers: %s)', async (seed, had) => {
  const { s, shuffle, next, expectHosts, before } = await threeParts(seed, had);
  const options = { nameservers: true, batchSize: BATCH_SIZE };
  const indexed = countIndexed(s);

  const unclosed = textOf(next, 2).slice(0, -soa(2).length);
  await expect(s.load(unclosed, options)).rejects.toMatchObject({ code: 'refused' });
  expectHosts(before);
  expect(countIndexed(s)).toBe(indexed);

  s.write('input.txt', textOf(next, 2));
  const args = ['input.txt', '--nameservers', '--batch-size', String(BATCH_SIZE)];
  expect(runUntilCommit(s, args, 20).signal).toBe('SIGKILL');
  expect(countIndexed(s)).toBeGreaterThan(indexed);
  expectHosts(before);
  expect(s.run(args).stderr).toMatch(/resuming/);
  expectHosts(next);

  const late = next.filter((_, i) => i % 40 === 0);
  for (const pairs of [[...next.filter((pair) => !late.includes(pair)), ...shuffle(late)], shuffle(next)]) {
    await undo({ db: s.db });
    expectHosts(before);
    await s.load(textOf(pairs, 2), options);
    expectHosts(next);
  }
});
