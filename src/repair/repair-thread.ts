// A repair has a thread of its own, so that its caller can go on, and can stop it.

import { answerCalls, emit } from '../shared/thread.js';
import { carryOutRepair, type RepairPlan, type RepairRequest } from '../store/erase/repairs.js';
import { explainWriting } from '../store/file/explain.js';

export interface RepairJob {
  path: string;
  request: RepairRequest;
  plan: RepairPlan;
  /** Set to 1 to stop at the next step. */
  stop: Int32Array;
}

export type RepairCalls = { repair: typeof repair };

function repair({ path, request, plan, stop }: RepairJob): void {
  try {
    carryOutRepair(path, request, plan, { isStopping: () => Atomics.load(stop, 0) !== 0, notice: emit });
  } catch (error) {
    throw explainWriting(error, path);
  }
}

answerCalls<RepairCalls>({ repair }, 'repair');
