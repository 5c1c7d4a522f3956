import { checkOptions } from '../../load/settings.js';
import { DEFAULT_DB } from '../../shared/defaults.js';
import { whenUnlocked } from '../../shared/waiting.js';
import { lockState } from '../../store/file/state-lock.js';
import { brokerAddress } from '../address.js';
import { stayConnected } from '../connection.js';
import { declareQueues } from '../jobs/queues.js';
import { Sender } from '../sender.js';
import { checkShardName } from '../shards.js';
import type { WorkerOptions } from '../types.js';
import { claim, clearClaim, STANDBY_POLL_MS } from './claim.js';
import { ShardDatabase } from './database.js';
import { allowing } from './hosts.js';
import { checkInbox } from './inbox.js';
import type { Runner } from './runner.js';
import { takeJobs } from './take-jobs.js';

/**
 * Loads a shard's jobs into its database, and answers questions about it, until `signal` is aborted. It waits for a
 * broker that is away, and as a standby while another worker is active. It rejects with the code `refused` if the
 * shard's history lies in another database.
 */
export async function runWorker(options: WorkerOptions): Promise<never> {
  const { db = DEFAULT_DB, shard, tempDir, signal, onNotice = () => {} } = options;
  checkShardName(shard);
  brokerAddress(options.amqp);
  allowing(options.allowHosts ?? []);
  checkInbox(options.inbox);
  await checkOptions({ db, tempDir });
  const database = await ShardDatabase.open(db, onNotice, signal);
  const standBy = (): void => onNotice(`the shard ${shard} has another worker. Waiting as a standby`);
  // The broker lets a standby in once this worker's connection is lost, while its load may still be going.
  const lock = (): (() => void) => lockState(`${database.path}-worker`, `${database.path} has another worker`);
  const unlock = await whenUnlocked(lock, { everyMs: STANDBY_POLL_MS, signal, onWait: standBy });
  let runner: Runner | undefined;
  let { takeOver } = options;
  try {
    runner = new (await import('./runner.js')).Runner(database, options);
    return await stayConnected({ ...options, name: `worker ${shard}`, patient: true }, async (link) => {
      const sender = await Sender.open(link);
      await declareQueues(sender.channel, shard);
      if (takeOver) await clearClaim(sender, shard);
      await claim(sender, shard, database, standBy);
      takeOver = false;
      return takeJobs(sender, runner as Runner, options);
    });
  } finally {
    await runner?.close();
    unlock();
  }
}
