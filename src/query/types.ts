// Rows have the column names of the database's views, as the commands' output does.

export interface Scope {
  /** Only this zone. It is an error if the zone is not loaded. */
  zone?: string;
  /** At most this many results. */
  limit?: number;
}

export interface Domain {
  domain: string;
  zone: string;
  /** The date of the load that first had it. */
  first_seen: string;
}

export interface SearchOptions extends Scope {
  /** Take the text as a JavaScript regular expression, ignoring case. */
  regex?: boolean;
  /** Bounds on the length of the first label, as it is stored. */
  minLength?: number;
  maxLength?: number;
}

export interface RandomOptions extends Pick<Scope, 'zone'> {
  /** The same seed gives the same sample of the same database. */
  seed?: number | string;
}

export interface Lookup {
  /** As it was asked. */
  name: string;
  /** In its stored form, or null if it is not a name. */
  domain: string | null;
  /** `absent` does not mean available. `unloaded`: the database has no zone that could hold the name. */
  status: 'present' | 'dropped' | 'absent' | 'unloaded' | 'invalid';
  zone: string | null;
  first_seen: string | null;
  /** The date of the load that dropped it, while it stays dropped. */
  dropped: string | null;
  /** Null unless it is present in a zone that keeps nameservers. */
  nameservers: string[] | null;
}

export interface LookAlike extends Domain {
  kind: 'other-zone' | 'homoglyph' | 'digit' | 'hyphen' | 'swap' | 'typo';
}

export interface ServedDomain extends Domain {
  nameservers: string[];
}

export interface Nameserver {
  nameserver: string;
  domains: number;
}

export interface ChangesOptions extends Scope {
  /** All changes dated on or after this day (YYYY-MM-DD). Without it, those of each zone's last load. */
  since?: string;
  kind?: Change['change'];
  /** Text that the name holds, or a glob, as for `search`. */
  keyword?: string;
}

export interface Change {
  date: string;
  zone: string;
  domain: string;
  change: 'added' | 'dropped' | 'moved';
  load_id: number;
}

export interface StatsOptions extends Scope {
  /** Adds `detail`, which reads every name. */
  detail?: boolean;
}

export interface Stats {
  domains: number;
  bytes: number;
  /** The largest first. `limit` cuts this list, and not `zoneCount`. */
  zones: {
    zone: string;
    domains: number;
    serial: number | null;
    date: string;
    nameservers: boolean;
    records: boolean;
  }[];
  zoneCount: number;
  /** The five latest, or with `zone` the one that it was last loaded by. */
  loads: {
    id: number;
    source: string;
    status: string;
    date: string;
    lines: number;
    added: number;
    dropped: number;
    rejected: number;
    seconds: number;
  }[];
  detail?: {
    /** By the length of the first label. */
    lengths: { length: number; domains: number }[];
    /** How many domains have an `xn--` first label. */
    idn: number;
    /** The top ten, or null if no zone keeps nameservers. */
    nameservers: Nameserver[] | null;
  };
}

/** An integer is a bigint only where a number could not hold it exactly. */
export type SqlValue = string | number | bigint | Uint8Array | null;

export interface SqlResult {
  columns: string[];
  rows: IterableIterator<SqlValue[]>;
}
