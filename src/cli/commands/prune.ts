import type { PruneOptions, PruneReport } from '../../index.js';
import { prune } from '../../repair/repair.js';
import { plural } from '../../shared/text.js';
import type { Help } from '../command.js';
import { REPAIR_FLAGS, type RepairFlags, runRepair, spaceAdvice } from '../repairing.js';

export const help: Help = {
  summary: 'delete the history before a day',
  description: 'Delete the changes dated before a day, and the dropped names and nameservers that only they need.',
  group: 'Repair',
  examples: ['prune --before 2026-01-01', 'prune --before 2026-01-01 --yes'],
  options: { before: { type: 'day', required: true, help: 'the first day to keep' }, ...REPAIR_FLAGS },
};

export function run(flags: RepairFlags<PruneOptions>): Promise<number> {
  return runRepair(prune, flags, plan, spaceAdvice);
}

function plan({ before, changes, loads, zones }: PruneReport): string[] {
  if (loads === 0) return [`There is no history left from before ${before}`];
  return [
    `Delete for good the ${plural(changes, 'change')} from before ${before}, of ${plural(loads, 'load')} in ${plural(zones, 'zone')}`,
    '  Nothing from before that day can be undone or asked afterwards. The present stays as it is.',
  ];
}
