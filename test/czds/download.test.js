import { readdirSync, readFileSync, rmSync, statSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { describe, expect, onTestFinished, test } from 'vitest';
import { CzdsClient } from '../../dist/czds/client.js';
import { downloadZone } from '../../dist/czds/single.js';
import { faults } from '../support/czds.js';
import { day, fetching, messages } from '../support/fetching.js';
import { ns, numbered, soa, until, zone } from '../support/index.js';

const text = zone(numbered(3000));
const packed = gzipSync(text);
const html = '<!DOCTYPE html><html><body>Back soon</body></html>';
const flipped = (at) => Buffer.from(packed.map((byte, index) => (index === at ? byte ^ 1 : byte)));
const saved = ({ path }) => readFileSync(path(`czds/${day(1)}/com.txt.gz`));
const parts = ({ path }) => readdirSync(path('czds/.zoneload')).filter((name) => name.endsWith('.part'));

async function offering(options, body = packed) {
  const place = await fetching(options);
  place.czds.publish('com', body, day(1));
  return place;
}

test('a file is named by its link and dated by Last-Modified in UTC, and is not downloaded twice', async () => {
  const { czds, command, fetch, files, path } = await fetching();
  czds.publish('com', packed, '2026-01-02T23:59:59Z');
  czds.fail('GET com', faults.altered({ 'Content-Disposition': 'attachment;filename=../../out.txt.gz' }));
  expect((await command([], { env: { TZ: 'Asia/Tokyo' } })).status).toBe(0);
  const file = path('czds/2026-01-02/com.txt.gz');
  expect((await fetch()).files).toEqual([
    { zone: 'com', date: day(2), path: file, bytes: packed.length, downloaded: false },
  ]);
  expect([files(), readdirSync(path('.'))]).toEqual([['2026-01-02/com.txt.gz'], ['czds']]);
  expect(statSync(file).mtime).toEqual(new Date('2026-01-02T23:59:59Z'));
  expect(czds.count('GET com')).toBe(1);
});

describe('a bad reply', () => {
  test.each([
    ['a cut', faults.cut(1000), /was cut/],
    ['a stall', faults.stall(1000), /stalled for 0.3 s/],
    ['no answer', faults.silence(), /stalled for 1.2 s/],
    ['a hang-up', (response) => response.destroy(), /connection to .* failed/],
    ['cut gzip data', faults.altered({}, packed.subarray(0, -5)), /truncated/],
    [
      'a wrong checksum',
      faults.altered({}, flipped(packed.length - 6)),
      /corrupt \(incorrect data check\)(?!.*Download)/,
    ],
    ['bytes after the gzip data', faults.altered({}, Buffer.concat([packed, Buffer.from('junk')])), /corrupt/],
    ['an HTML page', faults.altered({}, html), /HTML page/],
    [
      'an undated HTML page',
      faults.altered({ 'Last-Modified': undefined, 'Content-Type': 'text/html' }, html),
      /HTML page/,
    ],
    ['a gzipped HTML page', faults.altered({}, gzipSync(html)), /HTML page/],
    ['a zone inside a gzipped HTML page', faults.altered({}, gzipSync(`<html><pre>\n${text}`)), /HTML page/],
    ['plain text', faults.altered({}, text), /not gzip/],
    ['nothing', faults.altered({}, Buffer.alloc(0)), /empty/],
    ['another zone', faults.altered({}, gzipSync(zone(['a.net'], 1, 'net'))), /another zone, net.*com.refused$/],
    ['a list of names', faults.altered({}, gzipSync('a.com\nb.com\n')), /SOA/],
    ['the tail of a zone', faults.altered({}, gzipSync(ns('a.com') + soa())), /SOA/],
    ['no date', faults.altered({ 'Last-Modified': undefined }), /Last-Modified/],
    [
      'a future date',
      faults.altered({ 'Last-Modified': 'Fri, 01 Jan 2100 00:00:00 GMT' }),
      /2100-01-01, in the future/,
    ],
  ])('%s gets no name', async (name, fault, message) => {
    const place = await offering();
    place.czds.fail('GET com', fault);
    const report = await place.fetch({ retries: 0, timeout: /stall|no answer/.test(name) ? 0.3 : 30 });
    expect(messages(report)).toEqual([expect.stringMatching(message)]);
    expect([place.files(), parts(place).length]).toEqual([[], /^a (cut|stall)$/.test(name) ? 1 : 0]);
  });

  test('is tried again after longer and longer waits, and only so often', async () => {
    const { czds, fetch, offer, files } = await offering();
    offer('net', 1);
    offer('org', 1);
    czds.fail('GET com', ...Array(9).fill(faults.cut(100)));
    czds.fail('GET net', faults.altered({}, html), faults.status(502));
    const report = await fetch({ retries: 2 });
    expect(messages(report)).toEqual(['com: the download was cut (3 tries). Run the same command later']);
    const [first, second, third] = czds.requests.filter(({ what }) => what === 'GET com').map(({ at }) => at);
    expect([czds.count('GET com'), second - first > 390, third - second > 790]).toEqual([3, true, true]);
    expect(files()).toEqual([`${day(1)}/net.txt.gz`, `${day(1)}/org.txt.gz`]);
  });

  test('without a length, that ends between two gzip members, is found out', async () => {
    const first = gzipSync(soa() + ns('a.com'));
    const whole = Buffer.concat([first, gzipSync(ns('b.com') + soa())]);
    const place = await offering({}, whole);
    place.czds.fail('GET com', ...[first, whole].map((body) => faults.altered({ 'Content-Length': undefined }, body)));
    expect(messages(await place.fetch())).toEqual([]);
    expect(saved(place)).toEqual(whole);
  });

  test('is found in a large file too', async () => {
    const large = gzipSync(`; made up\n${zone(numbered(150_000))}`, { level: 0 });
    const place = await offering({}, large);
    place.czds.fail('GET com', faults.altered({}, Buffer.from(large).fill('#', 5_000_000, 5_000_001)));
    expect(messages(await place.fetch())).toEqual([]);
    expect([saved(place).equals(large), place.czds.count('GET com')]).toEqual([true, 2]);
  });
});

describe('a file that is bad on the server', () => {
  test.each([
    ['damaged', flipped(500), 2, /corrupt/],
    ['of another zone', gzipSync(zone(['a.net'], 1, 'net')), 1, /another zone/],
  ])('and %s is asked for again only on request, or when it has changed', async (_, body, downloads, reason) => {
    const { czds, fetch, path } = await offering({}, body);
    const failing = async (options) => {
      expect(messages(await fetch(options))).toEqual([expect.stringMatching(reason)]);
      return czds.count('GET com') - downloads;
    };
    expect([await failing(), await failing(), await failing({ force: true })]).toEqual([0, 0, 1]);
    rmSync(path('czds/.zoneload/com.refused'));
    expect([await failing(), await failing()]).toEqual([2, 2]);
    czds.publish('com', packed, `${day(1)}T02:00:00Z`);
    expect((await fetch()).files).toMatchObject([{ downloaded: true }]);
  });
});

test('a reply may take longer to begin than the timeout', async () => {
  const { czds, fetch } = await offering();
  czds.fail('GET com', (...reply) => setTimeout(faults.altered({}), 600, ...reply));
  expect(messages(await fetch({ retries: 0, timeout: 0.5 }))).toEqual([]);
});

describe('after a cut', () => {
  const ranges = ({ czds }) =>
    czds.requests.filter(({ what }) => what === 'GET com').map(({ headers }) => headers.range);

  test('the rest is asked for, and tries that get well ahead are not counted', async () => {
    const place = await offering({ ranges: true });
    place.czds.fail('GET com', ...Array(3).fill(faults.cut(1000)));
    expect(messages(await place.fetch({ retries: 1 }))).toEqual([]);
    expect(ranges(place)).toEqual([undefined, 'bytes=1000-', 'bytes=2000-', 'bytes=3000-']);
    expect(saved(place)).toEqual(packed);
  });

  test('a file that gains a fifth of the rest each time is finished', async () => {
    const place = await offering({ ranges: true });
    const fifth = (response, right) => faults.cut(Math.ceil(right.body.length / 5))(response, right);
    place.czds.fail('GET com', ...Array(25).fill(fifth));
    expect([messages(await place.fetch({ retries: 1 })), saved(place)]).toEqual([[], packed]);
  });

  test('a trickle runs out of tries, and the next run goes on with what has come', async () => {
    const place = await offering({ ranges: true });
    place.czds.fail('GET com', faults.cut(3000), faults.cut(1), faults.status(503));
    expect(messages(await place.fetch({ retries: 2 }))).toEqual([expect.stringMatching(/3 tries/)]);
    expect(messages(await place.fetch())).toEqual([]);
    expect([ranges(place).at(-1), saved(place), parts(place)]).toEqual(['bytes=3001-', packed, []]);
  });

  test('the part of a file that has been replaced is given up', async () => {
    const place = await offering({ ranges: true });
    place.czds.fail('GET com', faults.cut(3000));
    await place.fetch({ retries: 0 });
    const next = place.offer('com', 2);
    expect([(await place.fetch()).files[0].bytes, parts(place)]).toEqual([next.length, []]);
  });

  test.each([
    ['the whole file', faults.altered({}), false],
    ['another range', faults.altered({ 'Content-Range': `bytes 999-${packed.length - 1}/${packed.length}` }), true],
    ['a part of a newer file', faults.altered({ 'Last-Modified': 'Fri, 02 Jan 2026 01:00:00 GMT' }), true],
    ['416', faults.status(416), true],
  ])('an answer of %s starts it again', async (_, fault, honoured) => {
    const place = await offering({ ranges: honoured });
    place.czds.fail('GET com', faults.cut(1000), fault);
    expect(messages(await place.fetch({ retries: 1 }))).toEqual([]);
    expect(ranges(place)).toEqual([undefined, 'bytes=1000-', ...(honoured ? [undefined] : [])]);
    expect(saved(place)).toEqual(packed);
  });

  test.each([
    ['SIGKILL', null],
    ['SIGINT', 130],
  ])('by %s, the next run goes on', async (signal, status) => {
    const place = await offering({ ranges: true });
    place.czds.fail('GET com', faults.stall(1000));
    const child = place.start([]);
    await until(() => statSync(place.path(`czds/.zoneload/${parts(place)[0]}`)).size === 1000);
    await expect(place.fetch()).rejects.toMatchObject({
      code: 'locked',
      message: expect.stringMatching(/another fetch/),
    });
    child.kill(signal);
    expect([(await child.ended).status, place.files()]).toEqual([status, []]);
    expect(messages(await place.fetch())).toEqual([]);
    expect([ranges(place), saved(place), parts(place)]).toEqual([[undefined, 'bytes=1000-'], packed, []]);
  });
});

test('a full disk fails the zone that does not fit, at once, and leaves no part of it', async () => {
  const place = await offering({}, gzipSync(zone(numbered(30_000)), { level: 0 }));
  place.offer('net', 1);
  const { status, stderr } = await place.command([], { shell: 'ulimit -f 400' });
  expect([status, stderr]).toEqual([
    1,
    expect.stringMatching(/^zoneload: com: cannot write in czds: .*Make room.*\n$/),
  ]);
  expect([place.files(), parts(place), place.czds.count('GET com')]).toEqual([[`${day(1)}/net.txt.gz`], [], 1]);
  expect((await place.command()).status).toBe(0);
});

test.each([
  ['whole', packed, 0],
  ['damaged', flipped(500), 1],
])('a %s download that a kill left unchecked is checked first', async (_, body, downloads) => {
  const place = await offering();
  place.write(`czds/.zoneload/com_${Date.parse(`${day(1)}T01:00:00Z`)}_${packed.length}.part`, body);
  expect(messages(await place.fetch())).toEqual([]);
  expect([saved(place), parts(place), place.czds.count('GET com')]).toEqual([packed, [], downloads]);
});

test('a part that a kill left is removed if nothing tells its length', async () => {
  const place = await offering();
  place.write(`czds/.zoneload/com_${Date.parse(day(1))}_.part`, packed.subarray(0, 99));
  await place.fetch();
  expect([saved(place), parts(place)]).toEqual([packed, []]);
});

test('a whole download that a kill left is kept, though its zone has expired since', async () => {
  const place = await fetching();
  place.write(`czds/.zoneload/com_${Date.parse(day(1))}_${packed.length}.part`, packed);
  await place.fetch();
  expect(saved(place)).toEqual(packed);
});

describe('a file that is there', () => {
  test('is downloaded again if it has been cut', async () => {
    const place = await offering();
    await place.fetch();
    place.write(`czds/${day(1)}/com.txt.gz`, packed.subarray(0, 99));
    await place.fetch();
    expect([place.files(), saved(place)]).toEqual([[`${day(1)}/com.txt.gz`], packed]);
  });

  test("is never replaced if it is the user's", async () => {
    const place = await offering();
    place.write(`czds/${day(1)}/com.txt.gz`, 'mine');
    expect((await place.fetch()).files[0].path).toMatch(/com_2.txt.gz$/);
    expect(String(saved(place))).toBe('mine');
  });

  test.each([
    ['is not allowed', faults.status(405)],
    ['is hung up on', (response) => response.destroy()],
  ])('is recognised by a GET where HEAD %s', async (_, fault) => {
    const { czds, fetch } = await offering();
    await fetch();
    czds.fail('HEAD com', ...Array(9).fill(fault));
    expect((await fetch()).files).toMatchObject([{ downloaded: false }]);
  });
});

test('only a few downloads run at once', async () => {
  const { czds, fetch, offer } = await fetching();
  const held = [];
  const zones = ['a', 'b', 'c', 'd', 'e'];
  for (const apex of zones) {
    offer(apex, 1);
    czds.fail(`GET ${apex}`, (...reply) => held.push(reply));
  }
  let seen;
  const running = fetch({ parallel: 3, onProgress: (progress) => (seen = progress) });
  await until(() => held.length === 3 && seen.zones === 5);
  expect(seen.downloads.map(({ zone }) => zone)).toEqual(['a', 'b', 'c']);
  for (const index of zones.keys()) {
    await until(() => held[index]);
    faults.altered({})(...held[index]);
  }
  expect((await running).files).toHaveLength(5);
  expect(seen).toMatchObject({ finished: 5, downloads: [] });
});

test('a client downloads single zones with one sign-in', async () => {
  const { czds, dir, path } = await offering();
  const client = new CzdsClient(czds.options);
  onTestFinished(() => client.close());
  expect(await downloadZone(client, '.COM', dir)).toMatchObject([
    { date: day(1), path: path(`czds/${day(1)}/com.txt.gz`) },
  ]);
  await expect(downloadZone(client, 'net', dir)).rejects.toThrow(/not offered/);
  expect(czds.count('sign-in')).toBe(1);
});
