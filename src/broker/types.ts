// The options and results of the library's functions for RabbitMQ.
import type { ServiceOptions } from '../czds/types.js';
import type { LoadOptions } from '../load/types.js';
import type { ErrorCode } from '../shared/error-code.js';
import type { LoadedInput, LoadReport } from '../shared/report.js';

/** What every function that talks to RabbitMQ takes. */
export interface BrokerOptions {
  /** The broker's address, `amqp://` or `amqps://`. Default: the variable `AMQP_URL`. */
  amqp?: string;
  /** Aborting rejects with the code `aborted`. */
  signal?: AbortSignal;
  /** Called with things that a person watching should know, such as that the broker is away. */
  onNotice?: (message: string) => void;
}

/** The options of a load that a job may set. The others are the worker's to choose. */
export type JobLoadOptions = Omit<
  LoadOptions,
  'db' | 'tempDir' | 'allowInclude' | 'signal' | 'onProgress' | 'onNotice'
>;

export interface SubmitOptions extends BrokerOptions, JobLoadOptions {
  /** The path of the file of shards. New zones are recorded in it. */
  shards: string;
  /** The zone that the source holds, or the zones to take from a folder or to put for `{zone}` in the source. */
  zone?: string | readonly string[];
  /** Resolve only when every job has been loaded or is dead. */
  wait?: boolean;
}

export interface SubmittedJob {
  id: string;
  shard: string;
  zone: string;
  source: string;
  /** `queued` unless it was waited for. `repeated`: it was loaded, but its worker stopped before it could report. */
  status: 'queued' | 'done' | 'repeated' | 'dead';
}

export interface Submission {
  jobs: SubmittedJob[];
  /** Files of a folder that were not queued, since nothing tells their zone. */
  unknown: string[];
  /** With `wait`: what the workers told of the jobs that are `done` or `dead`, as if one load had done them all. */
  report?: LoadReport;
}

export interface JobsOptions extends BrokerOptions {
  /** The path of the file of shards. */
  shards: string;
  /** Only this shard. */
  shard?: string;
}

export interface DeadJobsOptions extends JobsOptions {
  /** Default: all. */
  ids?: readonly string[];
}

export interface DeadJob {
  id: string;
  shard: string;
  /** These three are null if the job cannot be read. */
  zone: string | null;
  date: string | null;
  source: string | null;
  error: { code: ErrorCode; message: string };
}

export interface WorkerStatus {
  host: string;
  pid: number;
  db: string;
  /** The jobs that it has begun and not ended. */
  loading: { id: string; zone: string; date: string | null }[];
  /** The passing failure that holds it up, if any. */
  retrying: string | null;
}

export interface ShardJobs {
  shard: string;
  /** `silent`: a worker is connected, but did not answer in time. */
  state: 'up' | 'silent' | 'down';
  worker: WorkerStatus | null;
  /** Jobs that have not been begun. */
  waiting: number;
  dead: DeadJob[];
}

/** Each option does what the flag of the same name does. Those of `ServiceOptions` are for downloads. */
export interface WorkerOptions extends BrokerOptions, Omit<ServiceOptions, 'signal'> {
  shard: string;
  /** Default `domains.db`. */
  db?: string;
  /** The folder that jobs' paths lie in. */
  inbox: string;
  /** Hosts that jobs' URLs may name: `example.com` for any port, or `example.com:8443`. */
  allowHosts?: readonly string[];
  /** Where unsorted input is sorted. Default: the database's folder. */
  tempDir?: string;
  /** Make this database the shard's, although the shard has had another, or a later state of this one. */
  takeOver?: boolean;
  /** Called each time that the worker starts to take jobs. */
  onReady?: () => void;
  /** Called when a job has ended, before it is acknowledged. */
  onJob?: (job: EndedJob) => void;
}

/** `repeated`: it was delivered again, and had been loaded. A job that cannot be read has no id or zone. */
export type EndedJob =
  | { status: 'done'; id: string; zone: string; input: LoadedInput }
  | { status: 'repeated'; id: string; zone: string }
  | { status: 'dead'; id: string | null; zone: string | null; error: { code: ErrorCode; message: string } };

/** Each option does what the flag of the same name does. */
export interface PublishOptions extends BrokerOptions {
  /** Default `domains.db`. */
  db?: string;
  /** Default `zoneload.changes`. */
  exchange?: string;
  /** Send only the changes that match one of these patterns. */
  topics?: string | readonly string[];
  /** A durable queue, declared if it is missing, to bind to all that is sent. */
  queue?: string;
  /** The day that a first run starts with, as YYYY-MM-DD. Default: the latest. */
  since?: string;
  /** Keep going until `signal` is aborted. */
  follow?: boolean;
  /** The path of the file that keeps the cursor. Default: beside the database, one for each exchange and set of topics. */
  cursor?: string;
}

export interface PublishReport {
  exchange: string;
  /** Messages that the broker confirmed and a queue took. */
  sent: number;
  /** Changes that were passed over, since the queues that are bound want only others. */
  unrouted: number;
  /** The path of the file that keeps the cursor. */
  cursor: string;
  seconds: number;
}

export interface OpenShardsOptions extends BrokerOptions {
  /** How many seconds a shard has for each page of an answer, up to 300. Default 30. */
  timeout?: number;
}
