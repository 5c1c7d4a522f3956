import { readFileSync } from 'node:fs';
import { describe, expect, onTestFinished, test } from 'vitest';
import { Downloads } from '../../dist/broker/worker/downloads.js';
import { Outage } from '../../dist/download/retry.js';
import { downloadUrl } from '../../dist/download/url.js';
import { faults, listen } from '../support/czds.js';
import { speedUpClock } from '../support/fast-clock.cjs';
import { fetching, messages, upon } from '../support/fetching.js';
import { scratch } from '../support/index.js';

/** `run` gives the report, and the minutes that the fetch took by its own clock. */
async function offering(count) {
  const place = await fetching();
  for (let i = 0; i < count; i++) place.offer(`z${i}`, 1);
  const run = async (options) => {
    const report = await place.fetch(options);
    return { failed: messages(report), files: report.files.length, minutes: report.seconds / 60 };
  };
  return { ...place, run };
}

const OUTAGES = [
  ['503', faults.status(503)],
  ['hanging up', (response) => response.destroy()],
  ['a redirect to another host', faults.status(302, { Location: 'http://127.0.0.1:1/maintenance' })],
  [
    'a redirect to a page',
    (response, right) =>
      (right.what.endsWith('/notice') ? faults.page(200) : faults.status(307, { Location: '/notice' }))(response),
  ],
  ['a page with a date', faults.page(200, { 'Last-Modified': 'Thu, 01 Jan 2026 00:00:00 GMT' })],
  ['an HTML 403', faults.page(403)],
];

describe.each(OUTAGES)('14 minutes of %s', (_, fault) => {
  test('are ridden out from the start', async () => {
    const { czds, run } = await offering(2);
    czds.signIns = 8;
    czds.goDown(840, fault);
    expect(await run()).toMatchObject({ failed: [], files: 2 });
    expect(czds.requests.filter(({ what }) => what === 'sign-in').at(-9).at).toBeLessThan(performance.now() - 300_000);
  });

  test('are ridden out in the middle, with the other zones waiting', async () => {
    const { czds, run } = await offering(8);
    upon(czds, 'GET z1', () => czds.goDown(840, fault));
    expect(await run({ parallel: 2 })).toMatchObject({ failed: [], files: 8 });
    expect(czds.count('GET z7')).toBe(1);
  });
});

test.each([1, 3, 30])('an outage of the files alone is ridden out, with %i zones', async (count) => {
  const { czds, run } = await offering(count);
  czds.goDown(600, faults.status(503), /^GET z/);
  expect(await run()).toMatchObject({ failed: [], files: count });
});

test.each([
  [{}, 15],
  [{ maxOutage: 2 }, 2],
])('with %j, a service that stays down is given %i minutes', async (options, limit) => {
  const { czds, run } = await offering(30);
  upon(czds, 'list', () => czds.goDown(9999));
  const { failed, minutes } = await run(options);
  expect(failed).toEqual(Array(30).fill(expect.stringMatching(/status 503.*Run the same command later$/)));
  expect([minutes > limit, minutes < limit + 5, czds.count('GET z29')]).toEqual([true, true, 0]);
});

test("one zone's trouble is no outage, and it gets a second round at the end", async () => {
  const { czds, run } = await offering(6);
  czds.fail('GET z0', ...Array(5).fill(faults.status(500)));
  czds.goDown(9999, faults.status(503), / z1$/);
  const { failed, minutes } = await run();
  expect([failed, minutes < 2]).toEqual([[expect.stringMatching(/^z1: /)], true]);
});

test('nor is it an outage if the zone that is asked about next is dead too', async () => {
  const { czds, run } = await offering(4);
  czds.goDown(9999, faults.status(503), / z[03]$/);
  const { files, minutes } = await run({ parallel: 1 });
  expect([files, minutes < 2]).toEqual([2, true]);
});

test('a worker waits for the service, with any number of retries from 4, but not for one dead zone', async () => {
  const { czds, dir } = await offering(2);
  const downloads = new Downloads(dir, { ...czds.options, retries: 4 }, () => {});
  onTestFinished(() => downloads.close());
  const open = (zone) => downloads.open({ source: `czds:${zone}`, zone, options: {} }, null);
  upon(czds, 'list', () => czds.goDown(840));
  expect((await open('z0')).path).toMatch(/z0.txt.gz$/);
  czds.goDown(9999, faults.status(503), / z1$/);
  const start = performance.now();
  await expect(open('z1')).rejects.toThrow(/503.*Retry the job later/);
  expect(performance.now() - start).toBeLessThan(120_000);
});

test('each outage in one long download is given its own time', async () => {
  const { czds, fetch, offer } = await fetching({ ranges: true });
  offer('com', 1, 500);
  const cutAndGoDown = (...reply) => faults.cut(300)(...reply) && czds.goDown(600);
  czds.fail('GET com', cutAndGoDown, cutAndGoDown);
  expect(messages(await fetch())).toEqual([]);
});

test('a service that has moved for good is no outage', async () => {
  const { czds, run } = await offering(1);
  czds.goDown(9999, faults.status(301, { Location: 'http://127.0.0.1:1/api/authenticate' }));
  expect([(await run()).failed, czds.requests.length]).toEqual([[expect.stringMatching(/not trusted/)], 1]);
});

test("the sign-in's limit is waited out, though refused tries count against it", async () => {
  const { czds, run } = await offering(1);
  czds.signIns = 8;
  for (let runs = 0; runs < 8; runs++) await run();
  const { failed, minutes } = await run();
  expect([failed, minutes > 4, minutes < 8]).toEqual([[], true, true]);
});

test.each([
  [1, 11],
  [99, 0],
])('after %i failed sign-ins for a new token, %i more zones are fetched', async (failures, later) => {
  const { czds, run } = await offering(13);
  upon(czds, 'GET z0', () => {
    czds.expireTokens();
    czds.fail('sign-in', ...Array(failures).fill(faults.status(503)));
  });
  expect((await run({ retries: 0, parallel: 1 })).files).toBe(1 + later);
  expect(czds.count('sign-in')).toBeLessThanOrEqual(4);
});

test("a URL's download rides out an outage, and asks for the rest after a cut", async () => {
  onTestFinished(speedUpClock());
  const ranges = [];
  const modified = { 'Last-Modified': 'Thu, 01 Jan 2026 00:00:00 GMT' };
  const { url, close } = await listen(({ headers }, response) => {
    if (ranges.push(headers.range) === 1)
      response.writeHead(200, { ...modified, 'Content-Length': 12 }).write('a.com\n', () => response.socket.end());
    else if (ranges.length < 9) response.writeHead(503).end();
    else response.writeHead(206, { ...modified, 'Content-Range': 'bytes 6-11/12' }).end('b.com\n');
  });
  onTestFinished(close);
  const path = scratch().path('file');
  await downloadUrl(new URL(url), path, { retries: 1, outage: new Outage(1, 15), allow: () => true });
  expect([readFileSync(path, 'utf8'), ranges.at(-1)]).toEqual(['a.com\nb.com\n', 'bytes=6-']);
});
