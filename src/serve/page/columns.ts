// How each column of the API's rows is shown. One that is not listed here is shown as text.
import type { Change, Lookup, Nameserver } from '../../query/types.js';
import type { Sighting } from '../../query/watch/types.js';
import { type Child, h } from './dom.js';
import { hostChanges, hostLink, nameLink } from './names.js';
import { badge, type Column, count, day, table } from './parts.js';

type Row = Change & Sighting & Nameserver & Omit<Lookup, 'domain'> & { score: number; nameserver_domain: string };
type Choice = { first?: string[]; omit?: string[] };

const meter = (score: number): Child => h('progress', { max: 100, value: score, 'aria-hidden': 'true' });

/** In the order in which they are shown. */
export const COLUMNS: Record<string, Column<Row>> = {
  domain: { title: 'Domain', class: 'line', cell: ({ domain }) => nameLink(domain) },
  change: { title: 'Change', cell: ({ change }) => badge(change) },
  status: { title: 'Status', cell: ({ status }) => badge(status) },
  brand: { title: 'Brand', cell: ({ brand }) => h('bdi', {}, brand) },
  kind: { title: 'Kind', cell: ({ kind }) => badge(kind) },
  score: { title: 'Score', cell: ({ score }) => [meter(score), String(score)] },
  nameserver: { title: 'Nameserver', cell: ({ nameserver }) => hostLink(nameserver) },
  nameserver_domain: { title: 'Missing domain', class: 'titled', cell: (row) => nameLink(row.nameserver_domain) },
  domains: { title: 'Domains', class: 'number', cell: ({ domains }) => count(domains) },
  zone: { title: 'Zone', class: 'extra', cell: ({ zone }) => zone },
  date: { title: 'Date', cell: ({ date }) => day(date) },
  first_seen: { title: 'First seen', class: 'titled', cell: (row) => day(row.first_seen) },
  dropped: { title: 'Dropped', class: 'titled', cell: ({ dropped }) => day(dropped) },
  nameservers: {
    title: 'Nameservers',
    class: 'line',
    cell: (row) => hostChanges(row.old_nameservers, row.nameservers),
  },
};
const UNSHOWN = ['load_id', 'old_nameservers', 'type', 'topic', 'cursor'];

/** A table of the columns in which any row has a value. */
export function rowsTable(rows: object[], { first = [], omit = [] }: Choice = {}): HTMLElement {
  const cells = rows.flatMap(Object.entries);
  const filled = new Set(cells.flatMap(([key, value]) => (value === null ? [] : key)));
  if (filled.has('old_nameservers')) filled.add('nameservers');
  const keys = [...new Set([...first, ...Object.keys(COLUMNS), ...filled])];
  const shown = keys.filter((key) => filled.has(key) && !UNSHOWN.includes(key) && !omit.includes(key));
  const columns = shown.map((key) => COLUMNS[key] ?? textColumn(key));
  return table(columns, rows as Row[]);
}

/** Leaves the nameservers only on moves, where they are the news. */
export function withoutOtherHosts<Of extends Partial<Change>>(row: Of): Of {
  return row.change === 'moved' ? row : { ...row, nameservers: null, old_nameservers: null };
}

function textColumn(key: string): Column<Row> {
  const cell = (row: Row): Child => [row[key as keyof Row] ?? []].flat().join(' ');
  return { title: key.replaceAll('_', ' '), class: 'titled', cell };
}
