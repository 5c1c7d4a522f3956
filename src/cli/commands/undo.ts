import type { UndoneZone, UndoOptions, UndoReport } from '../../index.js';
import { undo } from '../../repair/repair.js';
import { plural } from '../../shared/text.js';
import type { Help } from '../command.js';
import { REPAIR_FLAGS, type RepairFlags, runRepair } from '../repairing.js';
import { changesOf, someOf } from '../summary.js';

/** A plan of more lines is summed up. */
const MAX_LINES = 12;

export const help: Help = {
  summary: 'take back the last finished load',
  description:
    'Take back the last finished load, or others that are still the last of their zones. It can be repeated.',
  group: 'Repair',
  examples: ['undo', 'undo --zone com --dry-run', 'undo --date 2026-01-02 --yes', 'undo --after 2026-01-01'],
  options: {
    zone: { value: 'name', help: 'the last load of this zone' },
    load: { type: 'count', value: 'id', help: 'the load with this id' },
    date: { type: 'day', help: 'every load dated this day' },
    after: { type: 'day', help: 'every load dated later than this day' },
    ...REPAIR_FLAGS,
  },
};

export function run(flags: RepairFlags<UndoOptions>): Promise<number> {
  return runRepair(undo, flags, plan);
}

function plan({ loads }: UndoReport): string[] {
  const titleOf = ({ id, source, date }: UndoReport['loads'][number]): string =>
    `Undo load ${id}, of ${source}, dated ${date}`;
  const lines = loads.flatMap((load) => [titleOf(load), ...load.zones.map(describe)]);
  if (lines.length <= MAX_LINES) return lines;
  const steps = loads.flatMap((load) => load.zones);
  // A zone's earliest load is undone last, and leaves the state that it ends in.
  const zones = [...new Map(steps.map((step) => [step.zone, step])).values()];
  const gone = zones.filter(({ restored }) => !restored).map(({ zone }) => zone);
  const days = zones.flatMap(({ restored }) => restored?.date ?? []);
  const names = zones.map(({ zone }) => zone);
  const dates = loads.map(({ date }) => date);
  return [
    loads.length === 1 ? titleOf(loads[0]) : `Undo ${plural(loads.length, 'load')}, dated ${spanOf(dates)}`,
    `  take back ${changesOf(steps).join(', ')}, in ${plural(zones.length, 'zone')}: ${someOf(names, 5)}`,
    days.length > 0 ? `  return ${plural(days.length, 'zone')} to ${spanOf(days)}` : [],
    gone.length > 0 ? `  remove ${plural(gone.length, 'zone')} that had no earlier load: ${someOf(gone, 5)}` : [],
    '  --json lists each load and zone',
  ].flat();
}

function describe(step: UndoneZone): string {
  const { zone, added, restored } = step;
  if (!restored) return `  ${zone}: this was its first load, so the zone goes, with its ${plural(added, 'domain')}`;
  return `  ${zone}: take back ${changesOf([step]).join(', ')}; return to ${restored.date}, with ${plural(restored.domains, 'domain')}`;
}

function spanOf(days: string[]): string {
  const sorted = [...new Set(days)].sort();
  return sorted.length === 1 ? sorted[0] : `between ${sorted[0]} and ${sorted.at(-1)}`;
}
