import { expect, test } from 'vitest';
import { ZoneloadError } from '../../dist/index.js';
import { ChunkPool, readChunks } from '../../dist/input/chunks.js';
import { ByteSource } from '../../dist/input/source.js';
import { ParseStream } from '../../dist/load/parse-stream.js';
import { planFor } from '../../dist/load/planning.js';
import { NameBatch } from '../../dist/names/batch.js';
import { joinPacked } from '../../dist/names/records.js';
import { parseChunk } from '../../dist/parse/chunk.js';
import { makePlan } from '../../dist/parse/plan.js';
import { ns, numbered, seeded, soa } from '../support/index.js';
import { messyZone } from '../support/messy-zone.js';

/** Multiplies the number of random cases. */
const ROUNDS = Number(process.env.PARSER_ROUNDS ?? 1);

async function* inPieces(bytes, size) {
  for (let at = 0; at < bytes.length; at += size) yield bytes.subarray(at, at + size);
}
const sourceOf = (bytes, size = 1 << 16) => ByteSource.from(inPieces(bytes, size), async () => {});

/** Allocating a buffer costs far more than parsing a small text, so all pools share them. */
const spare = [];
const poolOf = (chunkBytes) => ({
  chunkBytes,
  take: () => Buffer.from(spare.pop() ?? new SharedArrayBuffer(4 << 20)),
  release: (chunk) => spare.push(chunk.buffer),
});

/** Planning costs more than parsing a small text, and each text is parsed several times in a row. */
let planned = {};
function planOnce(text, options) {
  if (planned.text !== text) planned = { text, plan: planFor(sourceOf(Buffer.from(text)), options) };
  return planned.plan;
}

/** All that the parsers say about a text, in a form that does not depend on how it was cut. */
async function parse(
  text,
  { chunkBytes = 1 << 20, generalOnly = false, keepRecords = false, hostSeed = 7, ...options } = {},
) {
  const source = sourceOf(Buffer.from(text));
  const outcome = { names: new Set(), rejects: [], records: new Map(), counts: [0, 0, 0] };
  try {
    const plan = await planOnce(text, options);
    await source.skip(plan.offset);
    const pool = { chunks: poolOf(chunkBytes), window: 3, parse: async (task) => parseChunk(task) };
    const task = () => ({ plan, hostSeed, keepRecords, generated: 0, generalOnly });
    for await (const { result, line } of new ParseStream({ pool, task }, { name: 'text' }, plan).results(source)) {
      for (const { names, sets } of result.found) {
        const batch = NameBatch.unpack(names);
        for (const [index, name] of batch.names().entries()) {
          outcome.names.add(name);
          const hosts = sets
            ? sets.text.toString('latin1', ...sets.offsets.slice(batch.tags[index], batch.tags[index] + 2))
            : '';
          for (const host of hosts.split(' ').filter(Boolean)) outcome.names.add(`${name} ${host}`);
        }
      }
      outcome.rejects.push(...result.rejects.map((reject) => `${line + reject.line} ${reject.reason} ${reject.text}`));
      for (const entry of result.entries.flatMap((entries) => NameBatch.unpack(entries).names())) {
        const [owner, packed] = entry.split(/ (?=[A-Z][\w-]*![A-Z])(.*)/);
        if (!outcome.records.has(owner)) outcome.records.set(owner, []);
        outcome.records.get(owner).push(packed);
      }
      outcome.counts = [result.lines, result.records, result.names].map(
        (count, index) => count + outcome.counts[index],
      );
    }
  } catch (error) {
    if (!(error instanceof ZoneloadError)) throw error;
    return { error: error.message };
  }
  for (const [owner, packed] of outcome.records) outcome.records.set(owner, joinPacked(['', ...packed]));
  return { ...outcome, names: [...outcome.names].sort() };
}

test('the fast path and the general parser agree on zones', async () => {
  const heads = [undefined, 'com. 1 IN SOA a h 1 1 1 1 1\n', '. 1 IN SOA a. h. 1 1 1 1 1\n', 'a.com. NS x.\n$TTL 1\n'];
  let names = 0;
  for (let seed = 0; seed < 240 * ROUNDS; seed++) {
    const random = seeded(seed);
    const text = messyZone(random, seed % 4 === 3 ? 8 : 150, heads[seed % 4]);
    const options = {
      select: random.pick(['delegations', 'owners']),
      hostSeed: random.pick([null, 7]),
      keepRecords: seed % 3 === 0,
    };
    const fast = await parse(text, options);
    expect(fast, `seed ${seed}`).toEqual(await parse(text, { ...options, generalOnly: true }));
    names += fast.names?.length ?? 0;
  }
  expect(names).toBeGreaterThan(6000);
});

test('they agree on every byte in every field', async () => {
  const fields = ['ab.com.', '60', 'in', 'ns', 'ns1.host.'];
  const text = [Buffer.from('$ORIGIN com.\n')];
  for (let byte = 0; byte < 256; byte++) {
    for (const field of byte === 0x28 ? [] : fields.keys()) {
      const line = fields.map((value, at) =>
        at === field ? value[0] + String.fromCharCode(byte) + value.slice(1) : value,
      );
      text.push(
        Buffer.from(
          `${fields.join('\t')}\n${line.join('\t')}\n${line.join('\t').replace('\tns\t', '\tds\t')}\n`,
          'latin1',
        ),
      );
    }
  }
  const fast = await parse(Buffer.concat(text), { select: 'owners' });
  expect(fast.rejects.length).toBeGreaterThan(1000);
  expect(fast).toEqual(await parse(Buffer.concat(text), { select: 'owners', generalOnly: true }));
});

test('they agree on sets of nameservers that are alike, long, repeated or interrupted', async () => {
  const random = seeded(1);
  const hosts = [
    'a.',
    'ab.',
    'a.b.',
    'b.',
    'ns1.aaaaaXbbbbbbbbcccccccc.d.',
    'ns1.aaaaa1bbbbbbbbcccccccc.d.',
    'ns1.aaaaa2bbbbbbbbcccccccc.d.',
  ];
  const text = ['$ORIGIN com.\n'];
  for (let i = 0; i < 4000; i++) {
    const many = random.chance(0.01);
    for (let left = 1 + random.below(many ? 200 : 3); left > 0; left--) {
      const middle = random.pick([...Array(12).fill('60\tin\tns'), '61\tin\tns', '60\tin\tds']);
      text.push(`d${i}.com.\t${middle}\t${many ? `h${random.below(300)}.` : random.pick(hosts)}\n`);
    }
  }
  const fast = await parse(text.join(''));
  expect(fast.names.length).toBeGreaterThan(10_000);
  expect(fast).toEqual(await parse(text.join(''), { generalOnly: true }));
});

test("a set's text is its hosts in order, each once, and each text has one number", () => {
  const random = seeded(2);
  const alike = [
    'a',
    'a-b',
    'a.b',
    'ab',
    'ns1.sixteen-letters',
    'ns1.sixteen-letters-1',
    'ns1.sixteen-lettXrs',
    'n'.repeat(40),
  ];
  // There are more sets than one batch can number.
  const hosts = Array.from({ length: 45_000 }, (_, i) =>
    Array.from({ length: 1 + random.below(4) }, (_, at) =>
      at === 0 && i % 5 ? `h${i}` : random.pick(alike).toLowerCase(),
    ).reverse(),
  );
  const names = numbered(hosts.length);
  const bytes = Buffer.from(soa() + names.flatMap((name, i) => hosts[i].map((host) => ns(name, host))).join(''));
  const plan = makePlan(bytes, true, {});
  const { found } = parseChunk({ bytes, plan, context: plan.context, hostSeed: 7, keepRecords: false, generated: 0 });
  const seen = new Map();
  for (const { names: packed, sets } of found) {
    const texts = Array.from(sets.offsets.subarray(1), (end, i) => sets.text.toString('latin1', sets.offsets[i], end));
    expect(new Set(texts).size).toBe(texts.length);
    for (const [i, name] of NameBatch.unpack(packed).names().entries())
      seen.set(name, seen.has(name) ? null : texts[packed.tags[i]]);
  }
  expect(found.length).toBe(2);
  // The name at the edge between the batches may be in both.
  const wrong = names.filter((name, i) => seen.get(name) !== `${[...new Set(hosts[i])].sort().join(' ')} `);
  expect(wrong.map((name) => seen.get(name))).toEqual(wrong.length > 0 ? [null] : []);
});

test('they agree on the records that they keep, with any one byte changed', async () => {
  const lines = [
    'a.com. 60 IN MX 1  m.x.\t',
    'b 07 DS 1 2\tAB',
    '\tRRSIG NS 1 2 3 4 5 6 com. x=',
    'c in cname d.e.',
    'd 5 NS h',
  ];
  const text = ['$ORIGIN com.\n$TTL 9\n'];
  for (const [index, line] of lines.entries()) {
    for (let at = 0; at < line.length; at++) {
      for (let byte = 0; byte < 256; byte++) {
        const changed = [...line].with(at, String.fromCharCode(byte)).join('');
        if (byte !== 0x28) text.push(`$ORIGIN z${index}-${at}-${byte}.com.\nx NS y\n${changed}\r\n`);
      }
    }
  }
  const bytes = Buffer.from(text.join(''), 'latin1');
  const fast = await parse(bytes, { keepRecords: true });
  expect(fast.records.get('b.z1-2-49.com')).toBe('DS!IN!1 2 AB!17');
  expect(fast).toEqual(await parse(bytes, { keepRecords: true, generalOnly: true }));
});

test('they agree on any one byte changed in a run of regular NS lines, and on names of every length', async () => {
  const line = (owner, host = 'ns1.host.') => `${owner}.com.\t60\tin\tns\t${host}\n`;
  const text = ['$ORIGIN com.\n'];
  for (let at = 0; at < line('ab').length - 1; at++) {
    for (let byte = 0; byte < 256; byte++) {
      const changed = (owner) => [...line(owner)].with(at, String.fromCharCode(byte)).join('');
      // As a domain's first line, and as its second. A blank owner then shows which owner the run left.
      if (byte !== 0x28)
        text.push(line('x'), line('y'), changed('ab'), line('x'), line('cd'), changed('cd'), ' NS z\n');
    }
  }
  for (let length = 1; length < 70; length++) {
    const name = 'n'.repeat(length);
    text.push(line('x'), line(name), line(name, `${name}.`), line(`a.${name}`, `${name}..`), line(`${name}.`));
  }
  const bytes = Buffer.from(text.join(''), 'latin1');
  const fast = await parse(bytes, { hostSeed: null, chunkBytes: 600_000 });
  expect(fast.names.length).toBeGreaterThan(200);
  expect(fast.rejects.length).toBeGreaterThan(1000);
  expect(fast).toEqual(await parse(bytes, { hostSeed: null, chunkBytes: 600_000, generalOnly: true }));
});

test('they agree on a run of NS lines whose TTLs and blanks differ', async () => {
  const ttls = ['', '0', '60', '172800', '999999999', '9999999999', '1'.repeat(17), '60\t60', '1h', '6x'];
  const middles = ttls.flatMap((ttl) =>
    ['\t', ' ', '\t\t'].flatMap((blank) => ['\tin\tns\t', ' NS ', 'NS '].map((rest) => blank + ttl + rest)),
  );
  const text = middles.flatMap((first, i) =>
    middles.map((next, j) => `a${i}-${j}.com.${first}h.\nb${i}-${j}.com.${next}h.\nb${i}-${j}.com.${next}g.\n`),
  );
  const fast = await parse(soa() + text.join(''));
  expect(fast.names.length).toBeGreaterThan(10_000);
  expect(fast).toEqual(await parse(soa() + text.join(''), { generalOnly: true }));
});

test.each([undefined, 'owners'])('they agree on runs that other lines break into (select: %s)', async (select) => {
  const { below, pick, chance } = seeded(5);
  const others = ['ds\t1 8 2 AA', 'rrsig\tDS 8 2 3 4 5 6 com. x=', 'nsec3\t1 1 0 - a NS', 'a\t192.0.2.1'];
  const text = Array.from({ length: 6000 * ROUNDS }, (_, i) => {
    const owner = chance(0.1) ? '' : `d${(i >> 2) + below(2)}.${chance(0.01) ? 'net' : 'com'}.`;
    const data = chance(0.3) ? pick(others) : `ns\th${below(4)}.net.`;
    return `${owner}\t${pick(['172800', '172800', '60', '007', '4294967296'])}\tin\t${data}\n${chance(0.05) ? '\n' : ''}`;
  }).join('');
  const fast = await parse(soa() + text, { select });
  expect(fast.names.length).toBeGreaterThan(1000);
  expect(fast).toEqual(await parse(soa() + text, { select, generalOnly: true }));
});

test('they agree on lists', async () => {
  const cells = [
    'a.com',
    'B.COM.',
    'shop',
    'com',
    'com.',
    'x.net',
    '1.2.3.4',
    'a.b1',
    'a..com',
    '*.a.com',
    'bücher.com',
    '"q.com"',
    ' c.com',
    '',
    '#',
    'http://u.com/',
  ];
  for (let seed = 0; seed < 120 * ROUNDS; seed++) {
    const { pick } = seeded(seed);
    const separator = pick([' ', ',', '\t', ';']);
    const rest = () =>
      pick(['', ' ', '\r', `${separator}x`, `${separator}x`, `${separator}"x\ny.com"`, ',z', ' # note']);
    const text = `${`first.com${separator}x\n`.repeat(60)}${Array.from({ length: 40 }, () => `${pick(cells)}${rest()}\n`).join('')}`;
    const options = { origin: pick([undefined, 'com', '.']), hostSeed: null };
    const fast = await parse(text, options);
    expect(fast.names).toContain('first.com');
    expect(fast, `seed ${seed}`).toEqual(await parse(text, { ...options, generalOnly: true }));
  }
});

test('cutting the input at any byte changes nothing', async () => {
  for (let seed = 0; seed < 6; seed++) {
    const text = messyZone(seeded(seed), 14, seed < 4 ? undefined : '$ORIGIN com.\n@ SOA a h 1 1 1 1 5\n');
    const options = { keepRecords: seed % 2 === 1 };
    const whole = await parse(text, options);
    expect(whole.names.length).toBeGreaterThan(0);
    for (let chunkBytes = 1; chunkBytes <= text.length; chunkBytes++) {
      expect(await parse(text, { ...options, chunkBytes }), `seed ${seed}, cut at ${chunkBytes}`).toEqual(whole);
    }
  }
});

test('chunks hold whole lines, and together are the input', async () => {
  const text = Buffer.from(`${messyZone(seeded(1), 300)}no newline`);
  const chunks = [];
  for await (const chunk of readChunks(sourceOf(text, 13), new ChunkPool(100))) chunks.push(Buffer.from(chunk));
  expect(Buffer.concat(chunks)).toEqual(text);
  expect(chunks.slice(0, -1).every((chunk) => chunk.at(-1) === 0x0a)).toBe(true);
});

test('mutated input gives a result or one of our errors, the same from both parsers', async () => {
  const seen = new Set();
  for (let seed = 0; seed < 800 * ROUNDS; seed++) {
    const random = seeded(seed);
    const bytes = Buffer.from(seed % 3 ? messyZone(random, 12) : 'Rank,Domain\n1,"a.com"\n2,b.com\n3,ü.de\n');
    for (let count = 1 + random.below(6); count > 0; count--) {
      bytes[random.below(bytes.length)] = random.chance(0.5)
        ? random.below(256)
        : random.pick([...Buffer.from('()"\\;$.\n\t@')]);
    }
    const options = { keepRecords: random.chance(0.3), chunkBytes: 20 + random.below(500) };
    const outcome = await parse(bytes, options);
    expect(outcome, `seed ${seed}`).toEqual(await parse(bytes, { ...options, generalOnly: true }));
    seen.add(outcome.error ? 'error' : 'result');
  }
  expect([...seen].sort()).toEqual(['error', 'result']);
});
