import { spawnSync } from 'node:child_process';
import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import { expect, test } from 'vitest';
import * as library from '../../dist/index.js';
import { ns, numbered, root, scratch, seeded, soa, zone } from '../support/index.js';
import { keepThreads } from '../support/warm-threads.cjs';

// These tests are of the pipeline itself, so its threads start and end as they do for a user.
keepThreads(false);

const { load, ZoneloadError } = library;

test('the library exports only what it means to keep', () => {
  expect(Object.keys(library).sort()).toEqual(
    'ZoneloadError dailyChart discardJobs fetchZones follow listJobs load openDatabase openShards prune publish remove retryJobs runWorker serve submit undo watchNames'.split(
      ' ',
    ),
  );
});

test.each([
  ['autocommit', 1000, 1],
  ['prepared', 7, 2],
  ['multi-row', 250, 3],
  ['bulk', 1, 2],
  ['pages', 100, 1],
])('%s, in batches of %i with %i workers, stores each domain once', async (strategy, batchSize, workers) => {
  const s = scratch();
  const names = numbered(900);
  const input = await s.load(zone([...names, ...seeded(1).shuffle(names)]), { strategy, batchSize, workers });
  expect(input).toMatchObject({ lines: 1802, domains: 900, added: 900, duplicates: 900, baseline: true });
  expect(s.domains()).toEqual(names);
  expect(s.rows('SELECT count(DISTINCT id) FROM domains')).toEqual(['900']);
});

test('unsorted input larger than memory allows is sorted in the folder given, leaving nothing', async () => {
  const s = scratch();
  s.write('spill/kept', '');
  const names = numbered(600_000);
  const text = names.map((_, i) => names[(i * 7919) % names.length]).join('\n');
  expect(await s.load(text, { tempDir: s.path('spill') })).toMatchObject({ domains: 600_000 });
  expect(s.domains().join()).toBe(names.join());
  expect(readdirSync(s.path('spill'))).toEqual(['kept']);
});

test('one input that fails does not stop the rest', async () => {
  const s = scratch();
  const files = [
    s.write('1.txt', zone(['a.com'], 5)),
    s.write('2.txt', zone(['b.com'], 4)),
    s.path('gone.txt'),
    s.write('4.txt', 'a.net'),
  ];
  const error = await load(files, { db: s.db }).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(ZoneloadError);
  expect(error.message).toMatch(/^2 of 4 inputs failed.*2\.txt/);
  expect(error.report.inputs.map((input) => input.error?.code ?? input.status)).toEqual([
    'done',
    'refused',
    'input',
    'done',
  ]);
  expect(s.domains()).toEqual(['a.com', 'a.net']);
});

test('a missing file makes no database', async () => {
  const s = scratch();
  await expect(load(s.path('gone.txt'), { db: s.db })).rejects.toThrow(/gone.txt: no such file/);
  expect(existsSync(s.db)).toBe(false);
});

test('a stream is loaded, and progress ends at the totals', async () => {
  const s = scratch();
  const seen = [];
  const text = zone(['a.com', 'b.com']);
  await load(Readable.from([text.slice(0, 9), Buffer.from(text.slice(9))]), {
    db: s.db,
    onProgress: (progress) => seen.push(progress),
  });
  expect(seen.at(-1)).toMatchObject({ source: 'stream', bytes: text.length, totalBytes: null, domains: 2 });
});

async function* endless() {
  yield soa(2) +
    numbered(50_000)
      .map((name) => ns(name))
      .join('');
  await new Promise(() => {});
}

test('an abort stops a load that is waiting for input', async () => {
  const s = scratch();
  await s.load(zone(['a.com']));
  const controller = new AbortController();
  const onProgress = ({ domains }) => domains > 0 && controller.abort();
  await expect(
    load(endless(), { db: s.db, batchSize: 500, signal: controller.signal, onProgress }),
  ).rejects.toMatchObject({ code: 'aborted' });
  expect([s.domains(), s.rows('SELECT status FROM loads')]).toEqual([['a.com'], ['done', 'interrupted']]);
});

test('an error in a callback ends the load, and frees the database', async () => {
  const s = scratch();
  const onProgress = () => {
    throw new RangeError('mine');
  };
  await expect(load(endless(), { db: s.db, onProgress })).rejects.toThrow(RangeError);
  expect(await s.load(zone(['a.com']))).toMatchObject({ domains: 1 });
});

test.each([
  { date: '2026-02-30' },
  { batchSize: 0 },
  { workers: 1.5 },
  { origin: 'a..b' },
  { encoding: 'klingon' },
  { mode: 'x' },
  { db: '' },
])('%j is wrong usage', async (options) => {
  await expect(scratch().load('a.com', options)).rejects.toMatchObject({ code: 'usage' });
});

test('a misspelt option gives a notice, and the load goes on', async () => {
  const notices = [];
  const options = {
    nameserver: true,
    batch_size: 5,
    colour: undefined,
    xyz: 1,
    onNotice: (text) => notices.push(text),
  };
  expect(await scratch().load('a.com', options)).toMatchObject({ domains: 1 });
  expect(notices).toEqual([
    'load() has no option "nameserver", so it is ignored. Did you mean "nameservers"?',
    'load() has no option "batch_size", so it is ignored. Did you mean "batchSize"?',
    'load() has no option "xyz", so it is ignored',
  ]);
});

test('the result of a load needs no narrowing, and programs that narrow it still compile', () => {
  const s = scratch();
  s.write(
    'program.mts',
    `import { type FailedInput, type LoadedInput, type LoadReport, load, type ZoneloadError }
       from ${JSON.stringify(join(root, 'dist/index.js'))};
     let report = await load('com.txt');
     const [first] = report.inputs;
     const counts: number[] = [first.added, first.zones.length, ...report.inputs.map(({ dropped }) => dropped)];
     // @ts-expect-error
     first.addedd.toFixed();
     // @ts-expect-error
     first.error;

     const message: string = first.status === 'failed' ? first.error.message : first.zones[0];
     if (first.status !== 'failed') first satisfies LoadedInput;
     if ('error' in first) first.error.code;
     else first.added;
     switch (first.status) {
       case 'done': case 'skipped': case 'failed': break;
       default: first satisfies never;
     }
     const failed: FailedInput[] = report.inputs.filter((input): input is FailedInput => input.status === 'failed');
     const loaded: LoadedInput[] = report.inputs.filter((input): input is LoadedInput => input.status !== 'failed');
     report satisfies LoadReport;
     interface Retried extends FailedInput { tries: number }
     declare const error: ZoneloadError;
     // @ts-expect-error
     error.report?.inputs[0].added;
     if (error.report) report = error.report;`,
  );
  const flags = '--noEmit --strict --skipLibCheck --module nodenext --target es2022 program.mts'.split(' ');
  const tsc = join(root, 'node_modules/typescript/bin/tsc');
  const { status, stdout } = spawnSync(process.execPath, [tsc, ...flags], { cwd: s.dir, encoding: 'utf8' });
  expect([status, stdout]).toEqual([0, '']);
});
