// Ends a run: makes its report, saves what the next must know, and removes old files.
import { resolve } from 'node:path';
import { ZoneloadError } from '../shared/errors.js';
import type { LoadReport } from '../shared/report.js';
import { sum } from '../shared/sum.js';
import type { Downloads } from './downloads.js';
import { removeOld } from './keep.js';
import type { Loader } from './loader.js';
import { findUnchanged, warningsOf, writeNotes } from './trouble.js';
import type { DatedZone, FetchReport } from './types.js';

export function finish(downloads: Downloads, loader: Loader | undefined, expiring: DatedZone[]): FetchReport {
  const { settings } = downloads;
  // Only the last try of each file counts.
  const results = [...(loader?.backlog.results.values() ?? [])];
  const inputs = results.map(({ input }) => input);
  const failedLoads = results.flatMap(({ zone, input }) => (input.status === 'failed' ? { zone, ...input.error } : []));
  const report: FetchReport = {
    dir: settings.dir,
    files: [...downloads.files.values()].sort((a, b) => (a.zone < b.zone ? -1 : 1)),
    failures: [...downloads.failures, ...failedLoads, ...(loader?.failure ? [loader.failure] : [])],
    warnings: [],
    expired: downloads.gone.filter(settings.wants),
    expiring: expiring.filter(({ zone }) => downloads.chosen?.has(zone)),
    unchanged: [],
    load: joined(loader?.reports ?? [], inputs),
    removed: [],
    spared: [],
    seconds: 0,
  };
  tidy(downloads, loader, report);
  return { ...report, warnings: [...warningsOf(report, loader?.backlog)] };
}

/** Each step is tried even if the one before has failed: on a full disk, removal is what helps. */
function tidy(downloads: Downloads, loader: Loader | undefined, report: FetchReport): void {
  const { keep, db } = downloads.settings;
  const { archive } = downloads.intake;
  const { ledger } = archive;
  const newestDays = ledger.newestDays();
  const steps = [
    () => ledger.note('gone', downloads.gone),
    () => db && ledger.note('db', resolve(db)),
    () => loader && ledger.note('refused', [...loader.backlog.refusals]),
    () => Object.assign(report, { unchanged: findUnchanged(report.files, newestDays, ledger) }),
    () => keep && removeOld(archive, keep, downloads.settings, report),
    () => db && !loader?.failure && writeNotes(db, downloads, report, newestDays),
  ];
  for (const step of steps) {
    try {
      step();
    } catch (cause) {
      const error = archive.explain(cause);
      if (!(error instanceof ZoneloadError)) throw error;
      // What another load keeps from being done now, the next run does.
      const { code, message } = error;
      if (code !== 'locked' && !report.failures.some(({ detail }) => detail === message))
        report.failures.push({ zone: null, code, message, detail: message });
    }
  }
}

function joined(reports: LoadReport[], inputs: LoadReport['inputs']): LoadReport | null {
  if (inputs.length === 0) return null;
  const seconds = Math.round(sum(reports, 'seconds') * 1000) / 1000;
  const rows = reports.reduce((all, report) => all + report.rowsPerSecond * report.seconds, 0);
  return {
    ...reports[reports.length - 1],
    strategy: reports[0].strategy,
    inputs,
    lines: sum(reports, 'lines'),
    duplicates: sum(reports, 'duplicates'),
    rejected: sum(reports, 'rejected'),
    seconds,
    rowsPerSecond: Math.round(rows / Math.max(seconds, 0.001)),
  };
}
