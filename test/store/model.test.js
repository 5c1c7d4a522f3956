// Random sequences of snapshots, additions, failures and resumes, against a plain model of what readers should see.
import Database from 'better-sqlite3';
import { expect, test } from 'vitest';
import { load, openDatabase } from '../../dist/index.js';
import { ns, scratch, seeded, soa } from '../support/index.js';

class Model {
  zones = new Map();
  changes = [];

  apply({ apex, date, domains, snapshot, isList, options }) {
    const baseline = !this.zones.has(apex);
    if (baseline) this.zones.set(apex, { names: new Map(), firstSeen: new Map(), records: new Set() });
    const zone = this.zones.get(apex);
    const log = (domain, change) => baseline || this.changes.push(`${date}|${apex}|${domain}|${change}`);
    zone.keepsHosts ||= options.nameservers;
    zone.keepsRecords ||= options.records;
    if (snapshot) zone.records.clear();
    for (const domain of snapshot ? [...zone.names.keys()] : []) {
      if (!domains.has(domain) && zone.names.delete(domain)) log(domain, 'dropped');
    }
    for (const [domain, hosts] of domains) {
      const before = zone.names.get(domain);
      const given = zone.keepsHosts && !isList ? hosts : [];
      const after = [...new Set([...(snapshot && !isList ? [] : (before ?? [])), ...given])].sort();
      if (!before) log(domain, 'added');
      else if (before.length > 0 && String(before) !== String(after)) log(domain, 'moved');
      zone.names.set(domain, after);
      if (!zone.firstSeen.has(domain)) zone.firstSeen.set(domain, date);
      if (zone.keepsRecords && !isList) for (const host of hosts) zone.records.add(`${domain}|${host}.`);
    }
  }

  expected() {
    const zones = [...this.zones];
    const perName = (row) =>
      zones.flatMap(([apex, zone]) => [...zone.names].flatMap(([name, hosts]) => row(apex, zone, name, hosts)));
    return {
      'SELECT domain, zone, first_seen FROM domains': perName(
        (apex, zone, name) => `${name}|${apex}|${zone.firstSeen.get(name)}`,
      ),
      'SELECT domain, nameserver FROM nameservers': perName((_, __, name, hosts) =>
        hosts.map((host) => `${name}|${host}`),
      ),
      "SELECT domain FROM nameservers WHERE nameserver = 'h1.example'": perName((_, __, name, hosts) =>
        hosts.includes('h1.example') ? name : [],
      ),
      'SELECT date, zone, domain, change FROM changes': this.changes,
      'SELECT zone, domains FROM zones': zones.map(([apex, zone]) => `${apex}|${zone.names.size}`),
      "SELECT name, data FROM records WHERE type = 'NS'": zones.flatMap(([, zone]) => [...zone.records]),
    };
  }
}

const ORDERS = {
  bytes: (lines) => lines.toSorted(),
  dnssec: (lines) =>
    lines
      .map((line) => line.replace('.', '\0'))
      .sort()
      .map((line) => line.replace('\0', '.')),
  shuffled: (lines, random) => random.shuffle(lines),
  reversed: (lines) => lines.toSorted().reverse(),
  twoRuns: (lines) => [0, 1].flatMap((half) => lines.toSorted().filter((_, index) => index % 2 === half)),
  stragglers: (lines, random) =>
    lines
      .toSorted()
      .map((line, index) => [random.chance(0.03) ? random.below(lines.length) : index, line])
      .sort(([a], [b]) => a - b)
      .map(([, line]) => line),
};

function makeStep(random, day, size) {
  const { pick, chance, below } = random;
  const apex = pick(['com', 'com', 'net']);
  const snapshot = chance(0.7);
  const isList = chance(0.2);
  const share = snapshot ? pick([0.98, 0.98, 0.6, 0.1]) : 0.2;
  const domains = new Map();
  for (let i = 0; i < size + day * 20; i++) {
    const label = `n${i >> 2}${['', '-a', '-a-b', i % 40 === 3 && !isList ? '\\"\\.' : 'z'][i & 3]}`;
    const first = chance(0.05) ? below(9) : i % 9;
    if (chance(share))
      domains.set(
        `${label}.${apex}`,
        Array.from({ length: 1 + (first % 3) }, (_, k) => `h${first + k}.example`),
      );
  }
  const lines = [...domains].flatMap(([name, hosts]) => (isList ? `${name}\n` : hosts.map((host) => ns(name, host))));
  const body = pick(Object.values(ORDERS))(lines, random).join('');
  const date = `2026-01-${String(day).padStart(2, '0')}`;
  const options = {
    date,
    mode: snapshot ? 'snapshot' : 'add',
    force: true,
    nameservers: chance(0.25),
    records: chance(0.08),
    strategy: pick(['bulk', 'bulk', 'prepared', 'multi-row', 'autocommit']),
    batchSize: pick([20, 100, 400, 50_000]),
  };
  return {
    apex,
    date,
    domains,
    snapshot,
    isList,
    options,
    text: isList || (!snapshot && chance(0.5)) ? body : soa(day, apex) + body,
  };
}

/** Makes the writer fail at its nth write of a kind, which stops a load at a place that a seed can choose. */
function failAfter(path, event, count) {
  const db = new Database(path);
  db.exec(`CREATE TABLE fuse (n); INSERT INTO fuse VALUES (${count});
    CREATE TRIGGER blow BEFORE ${event} BEGIN UPDATE fuse SET n = n - 1; SELECT RAISE(FAIL, 'blown') FROM fuse WHERE n < 0; END`);
  db.close();
  return () => new Database(path).exec('DROP TRIGGER blow; DROP TABLE fuse').close();
}

const FUSES = [
  ['UPDATE OF progress ON zl_loads', 8],
  ['INSERT ON zl_names', 600],
  ['INSERT ON zl_anchors', 12],
  ['UPDATE ON zl_names', 60],
  ['UPDATE OF load_id ON zl_zones', 1],
];

test.each(Array.from({ length: Number(process.env.MODEL_SEEDS ?? 8) }, (_, seed) => seed))(
  'sequence %i',
  async (seed) => {
    const s = scratch();
    const random = seeded(seed);
    const model = new Model();
    const ids = new Map();
    const check = (when) => {
      for (const [sql, rows] of Object.entries(model.expected()))
        expect(s.rows(sql).sort().join('\n'), `${when}: ${sql}`).toBe(rows.toSorted().join('\n'));
      for (const [domain, id] of s.rows('SELECT domain, id FROM domains').map((row) => row.split('|'))) {
        if ((ids.get(domain) ?? id) !== id) expect.fail(`${when}: the id of ${domain} changed`);
        ids.set(domain, id);
      }
      expect(new Set(ids.values()).size).toBe(ids.size);
      const db = openDatabase(s.db);
      const all = [...db.export()].map(({ domain }) => domain).sort();
      expect(all.join()).toBe(s.domains().join());
      expect(all).toEqual(expect.arrayContaining([...db.random(2)].map(({ domain }) => domain)));
      db.close();
    };
    const size = random.pick([300, 1500, 9000]);
    for (let day = 1; day <= 10; day++) {
      const step = makeStep(random, day, size);
      const file = s.write(`day${day}.txt`, step.text);
      const run = () => load(file, { db: s.db, ...step.options });
      const fate = day === 1 ? 'done' : random.pick(['done', 'untrusted', 'resumed', 'resumed', 'left']);
      if (fate === 'untrusted') {
        s.write(`day${day}.txt`, `${step.text}${'x'.repeat(2 ** 20)}.\n`);
        await expect(run()).rejects.toMatchObject({ code: 'input' });
        check(`day ${day}, failed`);
        continue;
      }
      let finished = false;
      for (let stops = fate === 'done' ? 0 : 2; stops > 0 && !finished; stops--) {
        const [event, most] = random.pick(FUSES);
        const mend = failAfter(s.db, event, random.below(most));
        await run().catch((error) => expect(error.message).toMatch(/blown/));
        mend();
        finished = s.rows(`SELECT 1 FROM loads WHERE date = '${step.date}' AND status = 'done'`).length > 0;
        if (!finished) check(`day ${day}, stopped`);
      }
      if (!finished && fate === 'left') continue;
      if (!finished) await run();
      model.apply(step);
      check(`day ${day}`);
    }
    expect(s.rows('PRAGMA integrity_check')).toEqual(['ok']);
    // Every slot has exactly one name, and one anchor that covers it.
    expect(
      s.rows(`SELECT count(*) = max(slot) AND count(DISTINCT slot) = max(slot)
    AND max(slot) = (SELECT sum(count) FROM zl_anchors a WHERE a.zone_id = n.zone_id) FROM zl_names n
    WHERE zone_id IN (SELECT id FROM zl_zones WHERE pending IS NULL) GROUP BY zone_id`),
    ).not.toContain('0');
  },
);
