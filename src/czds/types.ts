import type { LoadOptions, LoadProgress } from '../load/types.js';
import type { ErrorCode } from '../shared/error-code.js';
import type { ZoneloadError } from '../shared/errors.js';
import type { LoadReport } from '../shared/report.js';

export interface CzdsCredentials {
  username: string;
  password: string;
}

/** How the service is reached. */
export interface ServiceOptions {
  /** Or the path of a file that has them. Default: `CZDS_USERNAME` and `CZDS_PASSWORD` in the environment. */
  credentials?: CzdsCredentials | string;
  /** Replaces `https://account-api.icann.org`. It needs `apiUrl` too. */
  authUrl?: string;
  /** Replaces `https://czds-api.icann.org`. It needs `authUrl` too. */
  apiUrl?: string;
  /** How often a cut, a stall or a busy server is tried again. Default 4. */
  retries?: number;
  /** The minutes to wait while the whole service is down. Default 15, or 0 if `retries` is below its default. */
  maxOutage?: number;
  /** The seconds of silence that make a stall. Default 30. A reply may take four times as long to begin. */
  timeout?: number;
  /** Aborting rejects with the code `aborted`. The same call then goes on. */
  signal?: AbortSignal;
}

/** Each option does what the flag of the same name does. Those of a load need `db`, except `force`. */
export interface FetchOptions extends ServiceOptions, Omit<LoadOptions, 'db' | 'date' | 'onProgress'> {
  /** Files are kept as `dir/YYYY-MM-DD/ZONE.txt.gz`. */
  dir: string;
  /** Default: the `tlds` of the file of credentials, else all that the account may have. An empty list means the same. */
  zones?: readonly string[];
  /** Zones to leave out. */
  exclude?: string | readonly string[];
  /** Without it, nothing is loaded. */
  db?: string;
  /** How many days of files to keep. Default: all. */
  keep?: number;
  /** Downloads at once. Default 4. */
  parallel?: number;
  /** Called about ten times a second, and once at the end. */
  onProgress?: (progress: FetchProgress) => void;
}

export interface FetchProgress {
  /** The zones that are wanted, and how many of them need no more downloading. */
  zones: number;
  finished: number;
  /** Received in this run. */
  bytes: number;
  downloads: { zone: string; bytes: number; totalBytes: number | null }[];
  /** The load that is running, if one is. */
  load: LoadProgress | null;
  seconds: number;
}

export interface FetchedFile {
  zone: string;
  /** Of its `Last-Modified`, in UTC. */
  date: string;
  path: string;
  bytes: number;
  /** False if the folder had it already. */
  downloaded: boolean;
}

export interface FetchFailure {
  /** Null if it is not one zone's, as with a wrong password. */
  zone: string | null;
  code: ErrorCode;
  message: string;
  /** What went wrong, without the zone's name. A file that failed to load has none, and is among the inputs of `load`. */
  detail?: string;
}

export interface DatedZone {
  zone: string;
  /** YYYY-MM-DD, in UTC. */
  date: string;
}

export interface FetchReport {
  dir: string;
  /** The file that the service offers now, for each zone that did not fail to download, in name order. */
  files: FetchedFile[];
  /** Of downloads and of loads. */
  failures: FetchFailure[];
  /** What a person should hear of, beside the failures and the warnings of the loads. */
  warnings: string[];
  /** The wanted zones that have had files, and that the service no longer offers. */
  expired: string[];
  /** Those whose access ends within 30 days, with that day, soonest first. Empty if the service did not say. */
  expiring: DatedZone[];
  /** Those whose file has stopped changing, with its day. */
  unchanged: DatedZone[];
  /** This run's loads as one report, or null if there were none. */
  load: LoadReport | null;
  /** The paths that `keep` removed. */
  removed: string[];
  /** Those that it left, though they are old enough, since the database does not hold them. */
  spared: string[];
  seconds: number;
}

/** What `fetchZones` rejects with. */
export interface FetchError extends ZoneloadError {
  /** What became of every zone, unless the run could not start or was aborted. */
  fetchReport?: FetchReport;
}
