import { spawn } from 'node:child_process';
import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { fetchZones } from '../../dist/index.js';
import { faults, startCzds } from './czds.js';
import { speedUpClock } from './fast-clock.cjs';
import { executable, numbered, root, scratch, zone } from './index.js';

export const day = (number) => `2026-01-${String(number).padStart(2, '0')}`;

/** A scratch folder and a stand-in, with ways to fetch into the one from the other. Both give both URLs, and a fast clock. */
export async function fetching(standIn) {
  onTestFinished(speedUpClock());
  const place = scratch();
  const czds = await startCzds(standIn);
  onTestFinished(czds.close);
  czds.signIns = Number.POSITIVE_INFINITY;
  const dir = place.path('czds');
  /** `shell` is a command to run first, such as a ulimit. */
  const start = (args, { env, shell = ':' } = {}) => {
    const node = [process.execPath, '--require', join(root, 'test/support/fast-clock.cjs')];
    const line = [...node, executable, 'fetch', '--dir', 'czds', ...czds.flags, ...args];
    const child = spawn('sh', ['-c', `${shell}; exec "$@"`, 'sh', ...line], {
      cwd: place.dir,
      env: { ...czds.env, ...env },
    });
    const output = { stdout: '', stderr: '' };
    for (const stream of ['stdout', 'stderr']) child[stream].on('data', (text) => (output[stream] += text));
    child.ended = new Promise((resolve) => child.on('close', (status) => resolve({ ...output, status })));
    onTestFinished(() => child.kill('SIGKILL'));
    return child;
  };
  return {
    ...place,
    czds,
    dir,
    start,
    command: (args = [], options) => start(args, options).ended,
    /** Resolves to the report, whether or not zones failed. */
    fetch: (options) =>
      fetchZones({ dir, ...czds.options, ...options }).catch((error) => error.fetchReport ?? Promise.reject(error)),
    /** Offers the zone as of that day of January, with this many names. */
    offer: (apex, number, names = 2 + number) =>
      czds.publish(apex, zone(numbered(names, apex), number, apex), day(number)),
    /** Every file under its final name. */
    files: () =>
      (existsSync(dir) ? readdirSync(dir, { recursive: true }) : []).filter((name) => /^[^.].*\./.test(name)).sort(),
    /** The file, with its day's folder, and the status of each load. */
    loads: (file) =>
      place.rows('SELECT source, status FROM loads ORDER BY id', file).map((row) => row.split('/').slice(-2).join('/')),
  };
}

/** The next request of this kind is answered rightly, after `action`. */
export const upon = (czds, what, action) =>
  czds.fail(what, (...reply) => {
    action();
    faults.altered({})(...reply);
  });

export const messages = (report) => report.failures.map(({ message }) => message).sort();
