// The three repairs, each as a plan that only reads, and the work that carries it out.

import { ZoneloadError } from '../../shared/errors.js';
import { undoUnfinished } from '../cleanup/unfinished.js';
import type { Monitor } from '../file/connection.js';
import { openForWriting } from '../file/target.js';
import { UNFINISHED } from '../format/schema.js';
import { Reader } from '../read/reader.js';
import { failUnfinished, settleLoads } from '../write/loads.js';
import { carryOutPrune, planPrune } from './prune.js';
import { carryOutRemove, planRemove } from './remove.js';
import type { Plan, PruneReport, RemoveReport, UndoChoice, UndoReport } from './types.js';
import { carryOutUndo, planUndo } from './undo.js';

export type RepairRequest =
  ({ kind: 'undo' } & UndoChoice) | { kind: 'remove'; zone: string } | { kind: 'prune'; before: string };

export type RepairPlan =
  | ({ kind: 'undo' } & Plan<UndoReport>)
  | ({ kind: 'remove' } & Plan<RemoveReport>)
  | ({ kind: 'prune'; hasWork: boolean } & Plan<PruneReport>);

/** It changes nothing, and does not migrate. */
export function planRepair(path: string, request: RepairRequest): RepairPlan {
  const reader = new Reader(path);
  try {
    return reader.answerOnce(() => {
      const plan = planOf(reader, request);
      const unfinished = reader.value(`SELECT source FROM zl_loads WHERE ${UNFINISHED}`);
      if (unfinished !== undefined)
        plan.warnings.push(
          `the load of ${unfinished} has not finished. If it has stopped, it is given up, and cannot be resumed`,
        );
      return plan;
    });
  } finally {
    reader.close();
  }
}

/** Under the loader's lock. Throws if the plan that was agreed to no longer holds. */
export function carryOutRepair(path: string, request: RepairRequest, agreed: RepairPlan, monitor: Monitor): void {
  const { connection, close } = openForWriting(path, monitor, { mustExist: true });
  try {
    const plan = planRepair(path, request);
    const outdated = `${path} has been loaded or repaired meanwhile, so nothing was done. Try again`;
    if (JSON.stringify(plan) !== JSON.stringify(agreed)) throw new ZoneloadError('locked', outdated);
    failUnfinished(connection);
    undoUnfinished(connection);
    settleLoads(connection);
    if (plan.kind === 'undo') carryOutUndo(connection, plan);
    else if (plan.kind === 'remove') carryOutRemove(connection, plan);
    else carryOutPrune(connection, plan);
    connection.commit();
  } finally {
    close(true);
  }
}

function planOf(reader: Reader, request: RepairRequest): RepairPlan {
  if (request.kind === 'undo') return { kind: 'undo', ...planUndo(reader, request) };
  if (request.kind === 'remove') return { kind: 'remove', ...planRemove(reader, request.zone) };
  return { kind: 'prune', ...planPrune(reader, request.before) };
}
