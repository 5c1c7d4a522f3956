import type { RemoveOptions, RemoveReport } from '../../index.js';
import { remove } from '../../repair/repair.js';
import { plural } from '../../shared/text.js';
import type { Help } from '../command.js';
import { REPAIR_FLAGS, type RepairFlags, runRepair, spaceAdvice } from '../repairing.js';

export const help: Help = {
  arguments: '<zone>',
  summary: 'delete a zone with its history',
  group: 'Repair',
  examples: ['remove net', 'remove net --yes'],
  options: REPAIR_FLAGS,
};

export function run(zone: string, flags: RepairFlags<RemoveOptions>): Promise<number> {
  return runRepair((options) => remove(zone, options), flags, plan, spaceAdvice);
}

function plan({ zone, domains, changes, loads }: RemoveReport): string[] {
  return [
    `Delete the zone ${zone} for good: ${plural(domains, 'domain')}, and ${plural(changes, 'change')} in ${plural(loads, 'load')}`,
  ];
}
