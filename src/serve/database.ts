// The backend that reads a database.

import { FeedLog } from '../feed/log.js';
import { status } from '../query/status.js';
import { ZoneloadError } from '../shared/errors.js';
import { whenUnlocked } from '../shared/waiting.js';
import { BRIEFLY } from '../store/read/lease.js';
import { latestDay, latestLoad } from '../store/read/log.js';
import type { Backend, Health } from './backend.js';
import { Api } from './http/api.js';
import type { Report } from './http/respond.js';
import { LogSource } from './socket/log-source.js';

export async function openDatabaseBackend(db: string, timeLimitMs: number, report: Report): Promise<Backend> {
  const log = new FeedLog(db);
  await whenUnlocked(() => log.head(), BRIEFLY);
  const source = new LogSource(log, report);
  const api = new Api(log.lease, timeLimitMs);
  const read = (): Health =>
    log.lease.peek((reader) => ({
      status: 'ok',
      latest_load: latestLoad(reader) ?? null,
      latest_day: latestDay(reader) ?? null,
      problems: status(reader).length,
    }));
  return {
    replays: true,
    follow: (client) => source.follow(client),
    answer: (name, parameters, response) => api.answer(name, parameters, response),
    health: () =>
      whenUnlocked(read, BRIEFLY).catch((error) => {
        if (!(error instanceof ZoneloadError)) throw error;
        return { status: 'unavailable', error: { code: error.code, message: error.message } };
      }),
    async close() {
      source.close();
      api.close();
      log.close();
    },
  };
}
