// The questions' options and rows. A type that only one question uses may be in that question's file instead.
// Rows have the column names of the database's views, as the commands' output does.

export interface Scope {
  /** Only this zone. It is an error if the zone is not loaded. */
  zone?: string;
  /** At most this many results. */
  limit?: number;
}

export type { Problem } from '../shared/problem.js';

export interface StatusOptions extends Scope {
  /** Also lists the zones that are more days old than this, by the clock. */
  maxAge?: number;
}

export interface Domain {
  domain: string;
  zone: string;
  /** The date of the load that first had it. */
  first_seen: string;
}

export interface AsOf {
  /** Answer as the database stood at the end of this day (YYYY-MM-DD). It is an error if nothing is known of it. */
  asOf?: string;
}

/** Days are YYYY-MM-DD, and both ends count. */
export interface Span {
  /** Or `latest`: the newest day that has a finished load, in any zone. */
  since?: string;
  until?: string;
}

/** A name must pass all that are given. */
export interface Filters {
  /** Text that the name holds, or a glob for the whole name. Of several, any will do. */
  keyword?: string | readonly string[];
  /** The opposite of `keyword`: a name that matches any of these is left out. */
  exclude?: string | readonly string[];
  /** Take the text, the keywords and the exclusions as JavaScript regular expressions, ignoring case. */
  regex?: boolean;
  /** Bounds on the length of the first label, as it is stored. */
  minLength?: number;
  maxLength?: number;
  /** The first label, as it is stored, has none. */
  noDigits?: boolean;
  noHyphens?: boolean;
  /** The first label is one of these words. They may be a word list's lines as they are. */
  words?: Iterable<string>;
}

export interface SearchOptions extends Scope, Filters, AsOf {}

export interface ExportOptions extends Scope, AsOf {
  ids?: boolean;
  /** It is an error if no zone keeps them. */
  nameservers?: boolean;
}

export interface ExportedDomain extends Domain {
  /** With `ids`: as in the view `domains`. */
  id?: number;
  /** With `nameservers`: null in a zone that keeps none. */
  nameservers?: string[] | null;
}

export interface LookupOptions extends Scope, AsOf {}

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

export interface NamedLookAlike extends LookAlike {
  /** The name that it looks like, as it was asked. */
  name: string;
}

export interface ServedDomain extends Domain {
  nameservers: string[];
}

export interface Nameserver {
  nameserver: string;
  domains: number;
}

/** With neither `since` nor `until`, the changes are those of each zone's last load. */
export interface ChangeSelection extends Scope, Span, Filters {
  kind?: Change['change'];
  /** Adds `old_nameservers` and `nameservers` to each change. */
  nameservers?: boolean;
  /** The domain had or has a nameserver of this name, or below it. Of several, any will do. */
  ns?: string | readonly string[];
  /** It has such a nameserver, and had none. */
  cameTo?: string | readonly string[];
  /** It had such a nameserver, and has none. */
  left?: string | readonly string[];
  /** Leaves out a domain whose nameservers all lie at or below these. A dropped one is judged by those that it had. */
  excludeNs?: string | readonly string[];
  /** Only added names that the zone never had before. */
  new?: boolean;
  /** Only added names that it had before. */
  returned?: boolean;
  /** Adds `first_seen` to each change. */
  firstSeen?: boolean;
  /** The name was first seen at least this many days before the change. */
  minAge?: number;
}

/** A selection with no more than one keyword. */
export interface ChangesOptions extends ChangeSelection {
  keyword?: string;
}

export interface Change {
  date: string;
  zone: string;
  domain: string;
  change: 'added' | 'dropped' | 'moved';
  load_id: number;
  /** With the option `nameservers`, and always in a history. Each is null where none are stored. */
  old_nameservers?: string[] | null;
  nameservers?: string[] | null;
  /** With the option `firstSeen`. */
  first_seen?: string;
}

export interface HistoryEvent extends Required<Omit<Change, 'change' | 'first_seen'>> {
  /** `baseline`: the name was in the zone's first load, or in the earliest that `prune` has left. */
  change: 'baseline' | Change['change'];
}

export interface DailyOptions extends Scope, Span {}

/** A day that has a load. A zone's first load adds to the total alone. */
export interface Day {
  date: string;
  added: number;
  dropped: number;
  moved: number;
  /** The domains at the end of the day. */
  total: number;
}

export interface OpenOptions {
  /** @internal This process has no other connection to the file, which may therefore be read directly. */
  ownsProcess?: boolean;
  /** @internal Only a few names will be looked up, so SQLite's cache is of no use. */
  fewSeeks?: boolean;
  /** @internal The SQL of `query` sees only this zone. */
  sqlZone?: string;
  /** Is told of each option that a question does not know, and so ignores. */
  onNotice?: (message: string) => void;
}

export interface StatsOptions extends Scope, AsOf {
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

/** A list for `?` placeholders, or an object for those with names. */
export type SqlValues = readonly SqlValue[] | Readonly<Record<string, SqlValue>>;

export interface SqlResult {
  columns: string[];
  rows: IterableIterator<SqlValue[]>;
}
