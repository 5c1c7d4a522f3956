import type { EndedJob, WorkerOptions } from '../../broker/types.js';
import { LOAD_OPTIONS } from '../../load/options.js';
import { formatNumber, plural, printable } from '../../shared/text.js';
import type { Help } from '../command.js';
import { collect, FLAGS } from '../flags.js';
import { interruptibly } from '../status.js';
import { printIfRead, warn } from '../terminal.js';

export const help: Help = {
  summary: "load a shard's jobs, and answer questions about it",
  group: 'Sharing',
  examples: [
    'worker --shard a --db a.db --inbox /srv/zones',
    'worker --shard b --inbox . --allow-host files.example.com',
  ],
  options: {
    shard: { value: 'name', required: true, help: 'the shard, as the file of shards names it' },
    db: { ...FLAGS.db, help: "the shard's database, made if it is missing" },
    inbox: { value: 'dir', required: true, help: "the folder that jobs' paths must lie in" },
    amqp: FLAGS.amqp,
    allowHost: {
      value: 'host',
      parse: collect,
      help: "a host, or host:port, that jobs' URLs may name; may be repeated",
    },
    tempDir: LOAD_OPTIONS.tempDir,
    takeOver: { help: "make this database the shard's, in place of one that is lost" },
    retries: { type: 'count', help: 'how often a failed download is tried again (default: 7)' },
    credentials: { type: 'file', help: 'for czds: jobs (default: CZDS_USERNAME and CZDS_PASSWORD)' },
    authUrl: { value: 'url', help: "replaces the address of CZDS's sign-in" },
    apiUrl: { value: 'url', help: "replaces the address of CZDS's downloads" },
    quiet: FLAGS.quiet,
  },
};

export async function run(flags: WorkerOptions & { allowHost?: string[]; quiet?: boolean }): Promise<void> {
  const { runWorker } = await import('../../broker/worker/worker.js');
  const log = (line: string): void => {
    if (!flags.quiet) printIfRead(`${printable(line)}\n`);
  };
  const onJob = (job: EndedJob): void => {
    if (job.status === 'dead') warn(`${job.id === null ? 'a job' : `job ${job.id}`} is dead: ${job.error.message}`);
    else if (job.status === 'repeated') log(`Passed over job ${job.id} for ${job.zone}, which had been loaded`);
    else {
      const { date, domains, baseline, added, dropped } = job.input;
      const changes = baseline ? 'first load' : `${formatNumber(added)} added, ${formatNumber(dropped)} dropped`;
      log(`Loaded ${job.zone} of ${date}: ${plural(domains, 'domain')} (${changes})`);
    }
  };
  const onReady = (): void => log(`Ready for the jobs of the shard ${flags.shard}`);
  await interruptibly(
    () => 'An unfinished job resumes when the worker is started again',
    (signal) => runWorker({ ...flags, allowHosts: flags.allowHost, signal, onNotice: warn, onReady, onJob }),
  );
}
